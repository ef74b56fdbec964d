#include "expr/condition/required.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "expr/condition/comparison.h"
#include "value/ascii.h"

enum { MOST_ITEMS = 200 }; /* A longer list is looked up faster than it is searched for. */

struct speller {
	struct required_text *required;
	const struct parser *parser;
	const struct schema *schema;
};

/* Spelling a comparison as a pattern. Each function that fails has added nothing. */

static struct buffer *
add_branch(struct speller *speller)
{
	struct buffer *pattern = &speller->required->pattern;

	if (pattern->length > 0)
		buffer_add_byte(pattern, '|');
	return pattern;
}

/* A stray byte may be part of a character where the text stands in its line. */
static bool
can_be_sought(struct span text)
{
	for (const char *at = text.start; at < text.end;) {
		struct character character = utf8_decode(at, text.end);

		if (character.width == 1 && character.code >= 0x80)
			return false;
		at += character.width;
	}
	return text.start != text.end;
}

static void
add_escaped(struct buffer *pattern, struct span text)
{
	for (const char *at = text.start; at < text.end; at++)
		if (ascii_is_alphanumeric(*at) || (uint8_t)*at >= 0x80)
			buffer_add_byte(pattern, *at);
		else
			buffer_printf(pattern, "\\x%02X", (unsigned)*at);
}

static bool
spell_text(struct speller *speller, struct span text)
{
	if (!can_be_sought(text))
		return false;
	add_escaped(add_branch(speller), text);
	return true;
}

static bool
spell_list(struct speller *speller, const struct condition_list *list)
{
	size_t count = condition_list_count_plain(list);

	if (count == 0 || count > MOST_ITEMS)
		return false;
	for (size_t i = 0; i < count; i++)
		if (!can_be_sought(condition_unquote(condition_list_plain_item(list, i))))
			return false;
	for (size_t i = 0; i < count; i++)
		spell_text(speller, condition_unquote(condition_list_plain_item(list, i)));
	return true;
}

/* 10.1.2.3 is also 10.001.2.3:80 and ::ffff:a01:203. */
static void
spell_ipv4(struct speller *speller, struct span address)
{
	struct buffer *pattern = add_branch(speller);

	for (const char *at = address.start; at < address.end; at++)
		if (*at == '.')
			buffer_add_string(pattern, "\\.0{0,2}");
		else
			buffer_add_byte(pattern, *at);
	buffer_add_string(pattern, "|[Ff]{4}:");
}

/* Matches the key wherever its value may be no number, since such a value is to be reported. */
static void
spell_other_values(struct speller *speller, struct span key)
{
	struct buffer *pattern = add_branch(speller);
	bool is_json = parser_reads_json(speller->parser);

	for (const char *at = key.start; is_json && at < key.end; at++)
		if (*at == '.')
			key.start = at + 1;
	add_escaped(pattern, key);
	buffer_add_string(pattern, is_json ? "\"(?:[^:]|:[^\\d ]|: \\D)" : "\"?=\\d*[^\\d ]");
}

static bool
is_positive_integer(struct span text)
{
	for (const char *at = text.start; at < text.end; at++)
		if (!ascii_is_digit(*at))
			return false;
	return text.start != text.end && *text.start != '0';
}

/*
 * 404 may be written 0404 or 404.0, which hold its text, or with an exponent, as 4.04e2. Before the
 * e there is then its last digit other than 0, or a 0, or a point.
 */
static bool
spell_number(struct speller *speller, const struct comparison *comparison, struct span name)
{
	const char *last = comparison->value.end - 1;

	if (!speller->parser->has_keys || comparison->column < COLUMN_FIRST_NAMED ||
	    !is_positive_integer(comparison->value) || !can_be_sought(name))
		return false;
	while (*last == '0')
		last--;
	buffer_printf(add_branch(speller), "[%c0.][Ee][-+0-9]", *last);
	spell_other_values(speller, name);
	return spell_text(speller, comparison->value);
}

static bool
holds_for(const struct comparison *comparison, struct span text)
{
	struct number number;

	if (comparison->kind == COMPARE_LIST)
		return (condition_list_find(comparison->list, text) == LIST_HAS) ==
		       (comparison->accepted == ORDER_EQUAL);
	if (!number_parse(&number, text.start, text.end))
		return false;

	int order = number_compare(&number, &comparison->number);

	return comparison->accepted & (order < 0   ? ORDER_LESS
	                               : order > 0 ? ORDER_GREATER
	                                           : ORDER_EQUAL);
}

/* An HTTP status has so few values that each is tried. So status>=500 gives [5-9]\d\d. */
static bool
spell_status(struct speller *speller, const struct comparison *comparison)
{
	enum { PLACES = 3, VALUES = 1000 };
	bool is_possible[PLACES][10] = { 0 }, has_any = false;

	for (int value = 0; value < VALUES; value++) {
		char text[PLACES + TEXT_PADDING] = { (char)('0' + value / 100),
			                             (char)('0' + value / 10 % 10),
			                             (char)('0' + value % 10) };

		if (holds_for(comparison, (struct span){ text, text + PLACES }))
			for (size_t place = 0; place < PLACES; place++)
				has_any = is_possible[place][text[place] - '0'] = true;
	}
	if (!has_any || holds_for(comparison, span_of_string("-")))
		return false;

	struct buffer *pattern = add_branch(speller);

	add_escaped(pattern, span_of_string(speller->parser->before_status));
	for (size_t place = 0; place < PLACES; place++) {
		buffer_add_byte(pattern, '[');
		for (int digit = 0; digit < 10; digit++)
			if (is_possible[place][digit])
				buffer_add_byte(pattern, (char)('0' + digit));
		buffer_add_byte(pattern, ']');
	}
	return true;
}

/* Adds what a line must hold for the comparison to hold. False if that may be anything. */
static bool
spell(struct speller *speller, const struct condition *condition,
      const struct comparison *comparison)
{
	if (column_is_fact(comparison->column) && comparison->column != COLUMN_LINE_TEXT)
		return false;

	struct span name = span_of_string(speller->schema->fields.at[comparison->column].name);

	if (speller->parser->before_status != NULL && span_is(name, "status") &&
	    (comparison->kind == COMPARE_NUMBER ||
	     (comparison->kind == COMPARE_LIST &&
	      condition_list_has_only_numbers(comparison->list))))
		return spell_status(speller, comparison);
	if (comparison->accepted != ORDER_EQUAL)
		return false;
	switch (comparison->kind) {
	case COMPARE_BYTES:
		return spell_text(speller, comparison->value);
	case COMPARE_QUOTED:
		return spell_text(speller, condition_unquote(comparison->value));
	case COMPARE_LIST:
		return spell_list(speller, comparison->list);
	case COMPARE_NUMBER:
		return spell_number(speller, comparison, name);
	case COMPARE_ADDRESS:
		if (comparison->is_dotted)
			spell_ipv4(speller, comparison->value);
		return comparison->is_dotted;
	case COMPARE_REGEX:
		ARRAY_ADD(&speller->required->regexes, condition->regexes.at[comparison->regex[0]]);
		return true;
	default:
		return false;
	}
}

static void
add_origin(struct speller *speller, const struct comparison *comparison)
{
	static const char *const signs[] = { "", "<", "=", "<=", ">", "!=", ">=" };
	struct buffer *origin = &speller->required->origin;
	const char *sign = comparison->kind == COMPARE_REGEX ? "~" : signs[comparison->accepted];

	if (comparison->kind == COMPARE_LIST)
		sign = comparison->accepted == ORDER_EQUAL ? " in " : " not in ";
	buffer_printf(origin, "%s%s%s", origin->length > 0 ? " or " : "",
	              speller->schema->fields.at[comparison->column].name, sign);
	buffer_add_span(origin, comparison->value);
}

/* Following a line without the text through the condition */

/* False if a line that reaches the comparison must not be skipped, whatever its verdict. */
static bool
may_skip(struct required_text *required, const struct comparison *comparison)
{
	enum comparison_kind kind = comparison->kind;

	if (kind == COMPARE_DURATION) /* A bare number makes the exit status 2. */
		return false;
	if (kind == COMPARE_TIME) /* A zone with no one meaning is reported. */
		return comparison->column == COLUMN_TIME &&
		       comparison->date.typed.unclear_zone[0] == '\0';
	if (kind != COMPARE_NUMBER && kind != COMPARE_SIZE && kind != COMPARE_LEVEL &&
	    (kind != COMPARE_LIST || !condition_list_has_only_numbers(comparison->list)))
		return true;
	if (comparison->column >= 64)
		return false;
	required->compared_columns |= UINT64_C(1) << comparison->column;
	return true;
}

/*
 * Whether the condition rejects every line in which the comparisons that can be spelled all fail.
 * Only those from `first` on are spelled. Any other may have either result.
 */
static bool
is_rejected(struct speller *speller, const struct condition *condition, size_t first,
            bool *is_reached)
{
	is_reached[0] = true;
	for (size_t i = 0; i < condition->comparisons.count; i++) {
		const struct comparison *comparison = &condition->comparisons.at[i];

		if (!is_reached[i])
			continue;

		bool fails = i >= first && spell(speller, condition, comparison);

		/* A start after an `or` would only widen some other requirement. */
		if ((i == first && !fails) || comparison->next[false] == first ||
		    !may_skip(speller->required, comparison))
			return false;
		if (fails)
			add_origin(speller, comparison);
		for (size_t holds = 0; holds <= (fails ? 0U : 1U); holds++) {
			if (comparison->next[holds] == CONDITION_ACCEPT)
				return false;
			if (comparison->next[holds] != CONDITION_REJECT)
				is_reached[comparison->next[holds]] = true;
		}
	}
	return true;
}

bool
required_text_find(struct required_text *required, const struct condition *condition, size_t index,
                   const struct parser *parser, const struct schema *schema)
{
	struct speller speller = { required, parser, schema };

	*required = (struct required_text){ 0 };
	/* Levels are read, and their lack is noted, before any comparison is made. */
	if (index >= condition->comparisons.count || condition_reads(condition, COLUMN_LEVEL))
		return false;

	bool *is_reached = must(calloc(condition->comparisons.count, sizeof *is_reached));
	bool is_found = is_rejected(&speller, condition, index, is_reached);

	free(is_reached);
	if (is_found && parser->has_keys) /* Any character may be written as an escape. */
		spell_text(&speller, span_of_string("\\"));
	return is_found;
}

void
required_text_free(struct required_text *required)
{
	buffer_free(&required->pattern);
	buffer_free(&required->origin);
	free(required->regexes.at);
}
