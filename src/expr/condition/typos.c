/*
 * typos.c: a VALUE may be any text, so a mistyped condition is often a valid one that
 * compares bytes, as 'bytes>1mb' is. This finds such comparisons, and words a warning for
 * each. Where the value may well be meant as it is, it only words a hint.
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
	return ascii_is_alphanumeric(byte) || byte == '_' || byte == '.' || byte == '-' ||
	       byte == '@';
}

static bool
is_blank_or_opening(char byte)
{
	return condition_is_blank(byte) || byte == '(';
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
	size_t open = 0; /* parentheses, inside which a regex may well have such words */

	for (const char *at = value.start; at < value.end; at++) {
		open += (size_t)((*at == '(') - (*at == ')' && open > 0));
		for (size_t i = 0; i < COUNT_OF(joiners); i++) {
			const char *name = skip_word(at, value.end, joiners[i]), *sign;

			if (name == NULL || open > 0)
				continue;
			name = skip_while(name, value.end, is_blank_or_opening);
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

/* Such as 500,503, which 1,200 may not be. */
static bool
is_list_of_numbers(struct span value)
{
	const char *comma = skip_while(value.start, value.end, ascii_is_digit);
	const char *second = skip_while(comma + (comma < value.end), value.end, condition_is_blank);

	return comma < value.end && *comma == ',' && comma - value.start > 2 &&
	       skip_while(second, value.end, ascii_is_digit) - second > 1;
}

static void
advise_list(struct buffer *out, const char *text, struct span name,
            const struct comparison *comparison)
{
	bool is_equal = comparison->accepted == ORDER_EQUAL;

	buffer_printf(out, "%s compares with one value; for a list, try --where '%.*s %s %s'",
	              is_equal ? "=" : "!=", (int)(name.end - text), text,
	              is_equal ? "in" : "not in", comparison->value.start);
}

static void
add_warning(struct buffer *out, const char *text, struct span name,
            const struct comparison *comparison)
{
	struct span value = comparison->value, item = { 0 };
	enum comparison_kind kind = comparison->kind;
	bool orders = comparison->accepted != ORDER_EQUAL &&
	              comparison->accepted != (ORDER_LESS | ORDER_GREATER);
	bool is_quoted =
	    kind == COMPARE_LIST ? strpbrk(value.start, "\"'") != NULL : condition_is_quoted(value);

	if (kind == COMPARE_LIST)
		item = condition_list_likely_typo(comparison->list);
	if (!is_quoted && holds_comparison(value))
		buffer_printf(out,
		              "all of '%.*s' is one value; 'and' and 'or' join only in lower case, "
		              "between blanks, and before a field that exists",
		              shown(value), value.start);
	else if (item.start != NULL)
		buffer_printf(out, "the item '%.*s' is compared as text; %s", shown(item),
		              item.start,
		              *item.start == '(' || *item.start == '['
		                  ? "a list needs no brackets"
		                  : "write a network as 10.0.0.0/8 or 2001:db8::/32");
	else if (kind == COMPARE_BYTES && !is_quoted && orders && has_unknown_unit(value))
		buffer_printf(
		    out,
		    "'%.*s' is compared as text; write a size as 1K, 1.5MB or 2GiB, and a "
		    "duration as 250ms or 1m30s",
		    shown(value), value.start);
	else if (kind == COMPARE_BYTES && !orders &&
	         (condition_list_is_pattern(value) || is_list_of_numbers(value)))
		advise_list(out, text, name, comparison);
}

void
condition_note_typo(struct condition *condition, const char *text, struct span name,
                    const struct comparison *comparison)
{
	struct span value = comparison->value;
	size_t before = condition->warnings.length;

	if (value.start == value.end)
		return;
	add_warning(&condition->warnings, text, name, comparison);
	if (condition->warnings.length > before)
		buffer_add_byte(&condition->warnings, '\0');
	else if (condition->hint.length > 0 || comparison->accepted != ORDER_EQUAL)
		return;
	else if (comparison->kind == COMPARE_REGEX && condition_is_quoted(value))
		buffer_printf(&condition->hint,
		              "after ~, quotes are part of the regex; try '%.*s~%.*s'",
		              field_shown(name), name.start, shown(value) - 2, value.start + 1);
	else if (comparison->kind == COMPARE_BYTES &&
	         (*value.start == '@' || memchr(value.start, ',', span_length(value)) != NULL))
		advise_list(&condition->hint, text, name, comparison);
}

struct span
condition_warnings(const struct condition *condition)
{
	return buffer_span(&condition->warnings);
}

struct span
condition_hint(const struct condition *condition)
{
	return buffer_span(&condition->hint);
}
