/*
 * typos.c: a VALUE may be any text, so a mistyped condition is often a valid one that
 * compares bytes, as 'bytes>1mb' is. This finds such comparisons, and words a hint.
 */
#include <strings.h>

#include "expr/condition/comparison.h"
#include "value/ascii.h"

static int
shown(struct span text)
{
	return (int)(text.end - text.start);
}

static const char *
skip_while(const char *at, const char *end, bool (*is_wanted)(char))
{
	while (at < end && is_wanted(*at))
		at++;
	return at;
}

static bool
is_in_name(char byte)
{
	return ascii_is_alphanumeric(byte) || byte == '_' || byte == '.';
}

static bool
is_in_number(char byte)
{
	return ascii_is_digit(byte) || byte == '.';
}

/* What follows the word, in any case, if the text starts with it; else NULL. */
static const char *
skip_word(const char *at, const char *end, const char *word)
{
	size_t length = strlen(word);

	return (size_t)(end - at) >= length && strncasecmp(at, word, length) == 0 ? at + length
	                                                                          : NULL;
}

/* Whether the value holds a joiner, however it is spelled, and then a name and an operator. */
static bool
holds_comparison(struct span value)
{
	static const char *const joiners[] = { " and ", " or ", "&&", "||" };

	for (const char *at = value.start; at < value.end; at++) {
		for (size_t i = 0; i < COUNT_OF(joiners); i++) {
			const char *name = skip_word(at, value.end, joiners[i]), *sign;

			if (name == NULL)
				continue;
			name = skip_while(name, value.end, condition_is_blank);
			sign = skip_while(skip_while(name, value.end, is_in_name), value.end,
			                  condition_is_blank);
			if (name < sign && sign < value.end &&
			    (strchr("=!<>~", *sign) != NULL ||
			     skip_word(sign, value.end, "in ") != NULL ||
			     skip_word(sign, value.end, "not in ") != NULL))
				return true;
		}
	}
	return false;
}

/* 1mb, 2 s */
static bool
has_unknown_unit(struct span value)
{
	const char *number_end = skip_while(value.start, value.end, is_in_number);
	const char *unit = skip_while(number_end, value.end, condition_is_blank);

	return number_end > value.start && unit < value.end &&
	       skip_while(unit, value.end, ascii_is_letter) == value.end;
}

static bool
looks_like_list(struct span value)
{
	return *value.start == '@' ||
	       memchr(value.start, ',', (size_t)(value.end - value.start)) != NULL ||
	       condition_list_is_pattern(value);
}

void
condition_note_typo(struct condition *condition, const char *text, struct span name,
                    const struct comparison *comparison)
{
	struct span value = comparison->value;
	struct buffer *hint = &condition->typo_hint;
	bool by_bytes = comparison->kind == COMPARE_BYTES && !condition_is_quoted(value);
	bool orders = comparison->accepted != ORDER_EQUAL &&
	              comparison->accepted != (ORDER_LESS | ORDER_GREATER);

	if (hint->length > 0 || value.start == value.end)
		return;
	condition->typo_may_match = comparison->accepted != ORDER_EQUAL;
	if (comparison->kind == COMPARE_REGEX && condition_is_quoted(value) &&
	    !condition->typo_may_match)
		buffer_printf(hint, "after ~, quotes are part of the regex; try '%.*s~%.*s'",
		              field_shown(name), name.start, shown(value) - 2, value.start + 1);
	else if (by_bytes && holds_comparison(value))
		buffer_printf(hint,
		              "all of '%.*s' is one value; 'and' and 'or' join only in lower case, "
		              "between blanks, and before a field that exists",
		              shown(value), value.start);
	else if (by_bytes && orders && has_unknown_unit(value))
		buffer_printf(
		    hint,
		    "'%.*s' is compared as text; write a size as 1K, 1.5MB or 2GiB, and a "
		    "duration as 250ms or 1m30s",
		    shown(value), value.start);
	else if (by_bytes && comparison->accepted == ORDER_EQUAL && looks_like_list(value))
		buffer_printf(hint,
		              "= compares with one value; for a list, try --where '%.*s in %s'",
		              (int)(name.end - text), text, value.start);
}

void
condition_hint(const struct condition *condition, bool matched, struct buffer *hint)
{
	if (!matched || condition->typo_may_match)
		buffer_add_span(hint, buffer_span(&condition->typo_hint));
}
