#include "cli/values.h"

#include <err.h>
#include <inttypes.h>
#include <libutil.h>
#include <strings.h>

#include "value/number/quantity.h"

static bool
reject(const struct argument *argument, const char *expected)
{
	warnx("invalid argument '%s' for %s: expected %s", argument->value,
	      command_spell(argument).text, expected);
	return false;
}

/* Numbers out of range come out as the nearest in it. */
static bool
read_integer(const char *text, intmax_t *number)
{
	char *end;

	*number = strtoimax(text, &end, 10);
	return end != text && *end == '\0';
}

bool
value_as_count(const struct argument *argument, uint64_t least, uint64_t *count)
{
	intmax_t number;

	if (!read_integer(argument->value, &number) || number < 0 || (uint64_t)number < least)
		return reject(argument, least > 0 ? "a number above 0" : "a number, 0 or more");
	*count = (uint64_t)number;
	return true;
}

bool
value_as_limit(const struct argument *argument, uint64_t *limit)
{
	intmax_t number;

	if (!read_integer(argument->value, &number))
		return reject(argument, "a number");
	*limit = number < 0 || number == INTMAX_MAX ? UNLIMITED : (uint64_t)number;
	return true;
}

/* Scripts from before sizes had one grammar may have 64k or 10m, in which a letter's case is free.
 */
static bool
read_size_in_any_case(const char *text, uint64_t *bytes)
{
	/* expand_number would also take signs, octal, and text after the unit. */
	return *text >= '1' && *text <= '9' && strlen(text + strspn(text, "0123456789")) == 1 &&
	       expand_number(text, bytes) == 0;
}

bool
value_as_size(const struct argument *argument, size_t *size)
{
	const char *text = argument->value;
	struct quantity quantity;
	enum quantity_kind kind = quantity_parse(&quantity, text, strchr(text, '\0'));
	uint64_t bytes = 0;

	if (kind == QUANTITY_SIZE || (kind == QUANTITY_NUMBER && quantity.value.billionths == 0))
		bytes = (uint64_t)MAX(quantity.value.whole, 0);
	else if (!read_size_in_any_case(text, &bytes))
		bytes = 0;
	*size = (size_t)MIN(bytes, SIZE_MAX);
	return bytes > 0 || reject(argument, "a size such as 4096, 64K, 1.5M or 2GiB");
}

bool
value_as_duration(const struct argument *argument, struct decimal *seconds)
{
	return quantity_parse_duration(seconds, argument->value) ||
	       reject(argument, "a duration such as 300ms, 2s or 1m30s");
}

bool
value_as_milliseconds(const struct argument *argument, uint64_t *milliseconds)
{
	enum { MILLION = 1000000 };
	struct decimal seconds;

	if (!value_as_duration(argument, &seconds))
		return false;
	*milliseconds = (uint64_t)MIN(seconds.whole, INT32_MAX) * 1000 +
	                (uint64_t)(seconds.billionths + MILLION - 1) / MILLION;
	return *milliseconds > 0 || reject(argument, "a duration above 0");
}

bool
value_as_whole_seconds(const struct argument *argument, int64_t *whole)
{
	const int64_t longest = INT64_C(10000000) * 24 * 60 * 60;
	struct decimal seconds;

	if (!value_as_duration(argument, &seconds))
		return false;
	*whole = seconds.whole;
	return (seconds.whole > 0 && seconds.whole <= longest && seconds.billionths == 0) ||
	       reject(argument, "whole seconds, from 1s to 10000000d");
}

static bool
reject_choice(const struct argument *argument)
{
	struct buffer expected = { 0 };
	const char *before = "one of ";

	for (const char *const *choice = option_specs[argument->id].choices; *choice != NULL;
	     choice++) {
		if (**choice != '\0') {
			buffer_printf(&expected, "%s%s", before, *choice);
			before = ", ";
		}
	}
	reject(argument, expected.data);
	buffer_free(&expected);
	return false;
}

bool
value_as_choice(const struct argument *argument, size_t *index)
{
	const char *const *choices = option_specs[argument->id].choices;
	size_t length = strlen(argument->value), candidates = 0;
	bool may_abbreviate = argument->id == OPT_DIRECTORIES; /* as in grep */

	for (size_t i = 0; length > 0 && choices[i] != NULL; i++) {
		if (strncmp(choices[i], argument->value, length) == 0 &&
		    (may_abbreviate || choices[i][length] == '\0')) {
			*index = i;
			candidates++;
		}
	}
	return candidates == 1 || reject_choice(argument);
}

bool
value_as_color_choice(const struct argument *argument, enum color_choice *when)
{
	static const char *const words[][3] = {
		[COLORS_AUTO] = { "auto", "tty", "if-tty" },
		[COLORS_ALWAYS] = { "always", "yes", "force" },
		[COLORS_NEVER] = { "never", "no", "none" },
	};
	const char *value = argument->value != NULL ? argument->value : "auto";

	for (*when = 0; *when < COUNT_OF(words); ++*when)
		for (size_t i = 0; i < COUNT_OF(words[0]); i++)
			if (strcasecmp(value, words[*when][i]) == 0)
				return true;
	return reject_choice(argument);
}

bool
value_as_level(const struct argument *argument, enum level *level)
{
	struct span text = span_of_string(argument->value);
	struct nearest nearest = level_nearest(text);

	*level = level_of_word(text);
	if (*level == LEVEL_NONE)
		warnx("unknown level '%s' for --level%s", argument->value,
		      nearest_advice(&nearest));
	return *level != LEVEL_NONE;
}
