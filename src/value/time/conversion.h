/* conversion.h: the syntax of one conversion of strftime and strptime, such as %d, %-d or %3f. */
#ifndef VALUE_TIME_CONVERSION_H
#define VALUE_TIME_CONVERSION_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include "value/ascii.h"

/* The %, two flags, a width of three digits, a modifier and the letter. */
enum { CONVERSION_LONGEST = 8 };

struct conversion {
	const char *start, *end;
	char letter;  /* NUL if the text ends before it */
	size_t width; /* 0 if it has none */
	bool colon;   /* as in %:z */
};

/* `start` is at a %. */
static inline struct conversion
conversion_scan(const char *start, const char *end)
{
	struct conversion conversion = { .start = start };
	const char *at = start + 1;

	for (int i = 0; i < 2 && at < end && *at != '\0' && strchr("_-0^#", *at) != NULL; i++)
		at++;
	for (int i = 0; i < 3 && at < end && ascii_is_digit(*at); i++)
		conversion.width = conversion.width * 10 + (size_t)(*at++ - '0');
	conversion.colon = end - at >= 2 && at[0] == ':' && at[1] == 'z';
	if (conversion.colon || (at < end && (*at == 'E' || *at == 'O')))
		at++;
	if (at < end)
		conversion.letter = *at++;
	conversion.end = at;
	return conversion;
}

#endif
