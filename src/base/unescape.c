#include "base/unescape.h"

#include <assert.h>
#include <ctype.h>
#include <stdint.h>
#include <string.h>

static struct unescaped
read_number(const char *at, const char *end, unsigned base, size_t most_digits)
{
	static const char digits[] = "0123456789abcdef";
	size_t length = 2;
	unsigned value = 0;

	for (; length < 2 + most_digits && at + length < end; length++) {
		const char *digit = memchr(digits, tolower((uint8_t)at[length]), base);

		if (digit == NULL)
			break;
		value = value * base + (unsigned)(digit - digits);
	}
	if (length == 2)
		return (struct unescaped){ UNESCAPE_NO_DIGITS, at[1], length };
	return (struct unescaped){ UNESCAPE_BYTE, (char)value, length };
}

static struct unescaped
read_control(const char *at, const char *end)
{
	if (end - at == 2)
		return (struct unescaped){ UNESCAPE_NO_CONTROL, 'c', 2 };

	int letter = (uint8_t)at[2];
	char control =
	    (char)((letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter) ^ 0x40);

	if (letter != '\\')
		return (struct unescaped){ UNESCAPE_BYTE, control, 3 };
	if (end - at == 3 || at[3] != '\\')
		return (struct unescaped){ UNESCAPE_BAD_CONTROL, 'c', 3 };
	return (struct unescaped){ UNESCAPE_BYTE, control, 4 };
}

struct unescaped
unescape(const char *at, const char *end, const char *letters)
{
	static const char names[] = "afnrtv", bytes[] = "\a\f\n\r\t\v";

	assert(end - at >= 2 && *at == '\\');

	char letter = at[1];

	if (letter == '\0' || strchr(letters, letter) == NULL)
		return (struct unescaped){ UNESCAPE_OTHER, letter, 2 };
	if (letter == 'c')
		return read_control(at, end);
	if (letter == 'x')
		return read_number(at, end, 16, 2);
	if (letter == 'd' || letter == 'o')
		return read_number(at, end, letter == 'd' ? 10 : 8, 3);

	const char *name = strchr(names, letter);

	assert(name != NULL);
	return (struct unescaped){ UNESCAPE_BYTE, bytes[name - names], 2 };
}
