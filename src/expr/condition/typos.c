/*
 * typos.c: a VALUE may be any text, so a mistyped condition is often a valid one that
 * compares bytes, as 'bytes>1mb' is. This finds such comparisons, and words a warning for
 * each. Where the value may well be meant as it is, it only words a hint.
 */
#include "expr/condition/comparison.h"
#include "expr/condition/resemble.h"

static int
shown(struct span text)
{
	return (int)(text.end - text.start);
}

static const char NETWORK_ADVICE[] = "write a network as 10.0.0.0/8 or 2001:db8::/32";
static const char BRACKET_ADVICE[] = "a list needs no brackets";
static const char PARENTHESIS_ADVICE[] = "its ) closes no (";

static void
advise_list(struct buffer *out, const char *text, struct span name,
            const struct comparison *comparison)
{
	bool is_equal = comparison->accepted == ORDER_EQUAL;

	buffer_printf(out, "%s compares with one value; for a list, try --where '%.*s %s %s'",
	              is_equal ? "=" : "!=", (int)(name.end - text), text,
	              is_equal ? "in" : "not in", comparison->value.start);
}

/* Each of these gives the end of a warning, or NULL if nothing looks mistyped. */

static const char *
advice_on_joining(const struct comparison *comparison)
{
	bool is_regex = comparison->kind == COMPARE_REGEX;

	if (resembles_joined_comparisons(comparison->value, is_regex))
		return "'and' and 'or' join only in lower case, between blanks, and before a field "
		       "that exists";
	if (!is_regex && resembles_unjoined_comparisons(comparison->value))
		return "put 'and' or 'or' between comparisons";
	if (!is_regex && resembles_alternatives(comparison->value))
		return "for one of several, write a list, as in 'status in 500,503'";
	return NULL;
}

static const char *
advice_on_item(struct span name, struct span item)
{
	if (span_length(item) > 2 && ((*item.start == '(' && item.end[-1] == ')') ||
	                              (*item.start == '[' && item.end[-1] == ']')))
		return BRACKET_ADVICE;
	if (resembles_network(name, item))
		return NETWORK_ADVICE;
	if (resembles_range(name, item))
		return "write a range as 400..599";
	return resembles_number_and_parenthesis(item) ? PARENTHESIS_ADVICE : NULL;
}

static const char *
advice_on_text(struct span name, const struct comparison *comparison)
{
	struct span value = comparison->value;

	if (resembles_number_and_parenthesis(value))
		return PARENTHESIS_ADVICE;
	if (comparison_is_equality(comparison))
		return memchr(value.start, '/', span_length(value)) != NULL &&
		               resembles_network(name, value)
		           ? "write a network after 'in', as 10.0.0.0/8 or 2001:db8::/32"
		           : NULL;
	if (resembles_quantity(value))
		return "write a size as 1K, 1.5MB or 2GiB, and a duration as 250ms or 1m30s";
	return resembles_grouped_number(value) ? "write a number without commas, as 1000 or 1.5"
	                                       : NULL;
}

static void
warn_of_items(struct buffer *out, struct span name, const struct comparison *comparison)
{
	struct span item;

	for (size_t i = 0; (item = condition_list_plain_item(comparison->list, i)).start != NULL;
	     i++) {
		const char *advice = i == 0 && resembles_set(comparison->value)
		                         ? BRACKET_ADVICE
		                         : advice_on_item(name, item);

		if (advice != NULL) {
			buffer_printf(out, "the item '%.*s' is compared as text; %s", shown(item),
			              item.start, advice);
			return;
		}
	}
}

static void
add_warning(struct buffer *out, const char *text, struct span name,
            const struct comparison *comparison)
{
	struct span value = comparison->value;
	const char *advice = advice_on_joining(comparison);

	if (advice != NULL)
		buffer_printf(out, "all of '%.*s' is one value; %s", shown(value), value.start,
		              advice);
	else if (comparison->kind == COMPARE_LIST)
		warn_of_items(out, name, comparison);
	else if (comparison->kind != COMPARE_BYTES)
		return;
	else if (comparison_is_equality(comparison) && resembles_list(name, value))
		advise_list(out, text, name, comparison);
	else if ((advice = advice_on_text(name, comparison)) != NULL)
		buffer_printf(out, "'%.*s' is compared as text; %s", shown(value), value.start,
		              advice);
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
