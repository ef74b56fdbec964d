#include "expr/condition/build.h"

#include <stdlib.h>

/* Values */

static bool
add_regex(struct condition_parser *parser, struct span value, bool for_last_lf, size_t *index)
{
	struct rx_options options = { .bytes = parser->options->bytes,
		                      .terminator = '\n',
		                      .one_subject = true,
		                      .dollar_before_last_lf = for_last_lf };
	struct rx_pattern pattern = { value.start, (size_t)(value.end - value.start) };
	struct error *error = parser->error;
	struct rx *rx = NULL;
	enum rx_status status = rx_parse(&rx, &pattern, 1, &options, error);

	if (status == RX_OK)
		status = rx_compile(rx, error);
	*index = parser->condition->regexes.count;
	if (status == RX_NO_MEMORY || !ARRAY_PUSH(&parser->condition->regexes, rx))
		out_of_memory();
	if (status != RX_OK)
		error->offset = (size_t)(value.start - parser->text) +
		                (error->offset == NOWHERE ? 0 : error->offset);
	return status == RX_OK;
}

/* A $ that also holds before a last LF is slower, so only the values that need it get that. */
static bool
compile_regex(struct condition_parser *parser, struct comparison *comparison)
{
	struct span value = comparison->value;

	comparison->kind = COMPARE_REGEX;
	if (!add_regex(parser, value, false, &comparison->regex[0]))
		return false;
	comparison->regex[1] = comparison->regex[0];
	return memchr(value.start, '$', span_length(value)) == NULL ||
	       add_regex(parser, value, true, &comparison->regex[1]);
}

static bool
read_date(struct condition_parser *parser, struct comparison *comparison)
{
	struct time_bound_options options = { .now = time_now(),
		                              .format = parser->options->time_format };
	struct span date = condition_unquote(comparison->value);

	if (!time_bound_parse_date(&comparison->date, date.start, date.end, &options))
		return false;
	comparison->value = date;
	return true;
}

/* The first kind that fits the value and the operator. */
static enum comparison_kind
read_value(struct condition_parser *parser, struct comparison *comparison)
{
	struct span value = comparison->value;
	enum quantity_kind kind = quantity_parse(&comparison->quantity, value.start, value.end);
	bool is_level = comparison_read_level(comparison, parser->schema);

	if (number_parse(&comparison->number, value.start, value.end))
		return COMPARE_NUMBER;
	if (comparison_is_equality(comparison) && condition_is_quoted(value))
		return COMPARE_QUOTED;
	if (comparison_is_equality(comparison))
		return comparison_read_address(comparison) ? COMPARE_ADDRESS : COMPARE_BYTES;
	if (is_level)
		return COMPARE_LEVEL;
	if (kind != QUANTITY_NONE)
		return kind == QUANTITY_SIZE ? COMPARE_SIZE : COMPARE_DURATION;
	return read_date(parser, comparison) ? COMPARE_TIME : COMPARE_BYTES;
}

/* Lists */

static struct span
trim(const char *start, const char *end)
{
	while (start < end && condition_is_blank(*start))
		start++;
	while (start < end && condition_is_blank(end[-1]))
		end--;
	return (struct span){ start, end };
}

/* `item` is @FILE. */
static bool
add_file(struct condition_parser *parser, struct condition_list *list, struct span item)
{
	struct span name = condition_unquote((struct span){ item.start + 1, item.end });
	char *path = must(strndup(name.start, (size_t)(name.end - name.start)));
	const struct buffer *lines = parser->options->load(parser->options->context, path);
	bool good =
	    lines != NULL || condition_refuse(parser, item.start, "this list cannot be read");

	for (size_t at = 0, number = 1; lines != NULL && good && at < lines->length; number++) {
		const char *end = memchr(lines->data + at, '\n', lines->length - at);
		struct span line = trim(lines->data + at, end);
		const char *fault = line.start < line.end ? condition_list_add(list, line) : NULL;

		if (fault != NULL)
			good = refuse_at(parser->error, (size_t)(item.start - parser->text),
			                 "%.100s:%zu: %s", path, number, fault);
		at = (size_t)(end + 1 - lines->data);
	}
	free(path);
	return good;
}

static bool
parse_items(struct condition_parser *parser, struct condition_list *list)
{
	for (;;) {
		struct span item = condition_take_value(parser, SYNTAX_ITEM);
		const char *fault = NULL;

		if (item.start == item.end)
			fault = "expected an item; one that is empty is written \"\"";
		else if (*item.start != '@' || item.start + 1 == item.end)
			fault = condition_list_add(list, item);
		else if (!add_file(parser, list, item))
			return false;
		if (fault != NULL)
			return condition_refuse(parser, item.start, fault);
		if (*condition_skip_blanks(parser->at) != ',')
			return true;
		parser->at = condition_skip_blanks(parser->at) + 1;
	}
}

/* As in SQL's `in (1, 2)`. Taken as items, "(1" and "2)" would silently match nothing. */
static bool
is_bracketed_list(const char *at)
{
	return (*at == '(' && at[strcspn(at, ",)")] == ',') ||
	       (*at == '[' && at[strcspn(at, ",]")] == ',');
}

static bool
parse_list(struct condition_parser *parser, struct comparison *comparison)
{
	comparison->kind = COMPARE_LIST;
	comparison->list = condition_list_new();
	if (is_bracketed_list(condition_skip_blanks(parser->at)))
		return condition_refuse(
		    parser, condition_skip_blanks(parser->at),
		    "a list needs no brackets; put an item that starts with one in quotes");
	if (!parse_items(parser, comparison->list))
		return false;
	condition_list_finish(comparison->list);
	return true;
}

bool
comparison_build(struct condition_parser *parser, struct comparison *comparison,
                 enum value_syntax syntax)
{
	const char *start = parser->at;

	if (syntax == SYNTAX_ITEM) {
		parser->at--; /* to a blank, so that a joiner in place of the list is seen */
		if (!parse_list(parser, comparison))
			return false;
		comparison->value = (struct span){ start, parser->at };
		return true;
	}
	comparison->value = condition_take_value(parser, syntax);
	if (syntax != SYNTAX_REGEX)
		comparison->kind = read_value(parser, comparison);
	else if (!compile_regex(parser, comparison))
		return false;
	return comparison_check_level(comparison, parser->text, parser->error);
}
