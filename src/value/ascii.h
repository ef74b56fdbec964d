/* ascii.h: digits and letters, whatever the locale, and without a call. */
#ifndef VALUE_ASCII_H
#define VALUE_ASCII_H

#include <stdbool.h>

static inline bool
ascii_is_digit(char byte)
{
	return byte >= '0' && byte <= '9';
}

static inline bool
ascii_is_letter(char byte)
{
	return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

static inline bool
ascii_is_alphanumeric(char byte)
{
	return ascii_is_digit(byte) || ascii_is_letter(byte);
}

static inline bool
ascii_is_upper(char byte)
{
	return byte >= 'A' && byte <= 'Z';
}

static inline char
ascii_lower(char byte)
{
	return (char)(ascii_is_upper(byte) ? byte | 0x20 : byte);
}

/* Whether the byte is in the string. NUL never is. */
static inline bool
ascii_is_among(char byte, const char *bytes)
{
	for (; *bytes != '\0'; bytes++)
		if (*bytes == byte)
			return true;
	return false;
}

#endif
