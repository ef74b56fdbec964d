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

#endif
