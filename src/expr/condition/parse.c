/*
 * parse.c: a condition's text, to comparisons.
 *
 *	alternatives	= terms { or terms }
 *	terms		= term { and term }
 *	term		= ( alternatives ) | FIELD OP VALUE | FIELD [not] in ITEM { , ITEM }
 *
 * A VALUE needs no quotes and may hold anything, so most of the work is finding its end. `and` and
 * `or` end it only where a comparison follows, on a field that exists.
 */
#include <stdlib.h>

#include "base/inline.h"
#include "expr/condition/comparison.h"
#include "expr/grammar.h"

static const char BLANKS[] = " \t";
static const char OPERATOR_BYTES[] = "=!<>~";

struct condition_parser {
	struct condition *condition;
	const struct parser *fields; /* it knows which names are fields */
	struct schema *schema;
	const struct condition_options *options;
	struct error *error;
	const char *text, *at, *end;
	size_t depth; /* of parentheses */
};

enum value_syntax { SYNTAX_VALUE, SYNTAX_REGEX, SYNTAX_ITEM };

struct condition_operator {
	const char *spelling; /* a blank stands for one or more */
	enum value_syntax syntax;
	unsigned accepted;
};

/* Of two that start alike, the longer is first. */
static const struct condition_operator operators[] = {
	{ "==", SYNTAX_VALUE, ORDER_EQUAL },
	{ "=", SYNTAX_VALUE, ORDER_EQUAL },
	{ "!=", SYNTAX_VALUE, ORDER_LESS | ORDER_GREATER },
	{ "<=", SYNTAX_VALUE, ORDER_LESS | ORDER_EQUAL },
	{ "<", SYNTAX_VALUE, ORDER_LESS },
	{ ">=", SYNTAX_VALUE, ORDER_GREATER | ORDER_EQUAL },
	{ ">", SYNTAX_VALUE, ORDER_GREATER },
	{ "~", SYNTAX_REGEX, ORDER_EQUAL },
	{ "!~", SYNTAX_REGEX, ORDER_LESS },
	{ "in ", SYNTAX_ITEM, ORDER_EQUAL },
	{ "not in ", SYNTAX_ITEM, ORDER_LESS },
};

/* The start of a comparison: FIELD OP. */
struct comparison_head {
	struct span name;
	const struct condition_operator *op; /* NULL if there is none */
	struct span sign;                    /* its text */
};

enum joiner { JOINER_NONE, JOINER_AND, JOINER_OR };

static bool
refuse(struct condition_parser *parser, const char *at, const char *message)
{
	return refuse_at(parser->error, (size_t)(at - parser->text), "%s", message);
}

/* Scanning */

static const char *
skip_blanks(const char *at)
{
	return at + strspn(at, BLANKS);
}

/* Returns what follows the words, or NULL if the text does not start with them. */
static const char *
skip_words(const char *at, const char *words)
{
	for (; *words != '\0'; words++) {
		if (*words == ' ' ? !condition_is_blank(*at) : *at != *words)
			return NULL;
		at = *words == ' ' ? skip_blanks(at) : at + 1;
	}
	return at;
}

static struct comparison_head
scan_head(const char *at, const char *end)
{
	struct comparison_head head = { .name = grammar_scan_name(at, end, NAME_IN_CONDITION) };

	head.sign.start = skip_blanks(head.name.end);
	for (size_t i = 0; i < COUNT_OF(operators) && head.op == NULL; i++)
		if ((head.sign.end = skip_words(head.sign.start, operators[i].spelling)) != NULL)
			head.op = &operators[i];
	return head;
}

/* Reads a joiner with the blanks on both sides of it, and gives what follows. */
static enum joiner
scan_joiner(const char *at, const char **after)
{
	if ((*after = skip_words(at, " and ")) != NULL || (*after = skip_words(at, " && ")) != NULL)
		return JOINER_AND;
	if ((*after = skip_words(at, " or ")) != NULL || (*after = skip_words(at, " || ")) != NULL)
		return JOINER_OR;
	return JOINER_NONE;
}

static bool
joins_comparison(const struct condition_parser *parser, const char *at)
{
	if (scan_joiner(at, &at) == JOINER_NONE)
		return false;

	struct comparison_head head = scan_head(at + strspn(at, "( \t"), parser->end);

	return head.op != NULL && parser_has(parser->fields, head.name);
}

/*
 * Whether a value ends at `at`, given how many parentheses of its own are open. Blanks before what
 * ends it are no part of it, but those at the very end of the condition are, except for an item.
 */
static bool
ends_value(struct condition_parser *parser, const char *at, enum value_syntax syntax, size_t open)
{
	const char *next = skip_blanks(at);

	if (*at == '\0' || (syntax == SYNTAX_ITEM && (*next == ',' || *next == '\0')))
		return true;
	return (*next == ')' && parser->depth > 0 && open == 0) || joins_comparison(parser, at);
}

/* Past the escape or class at `at` in a regex, where a parenthesis is none; else past one byte. */
static const char *
skip_regex_atom(const char *at, bool *in_class)
{
	if (*at == '\\' && at[1] != '\0' && !condition_is_blank(at[1]))
		return at + 2;
	if (*at == '[' && !*in_class) {
		*in_class = true;
		at += at[1] == '^';
		return at + 1 + (at[1] == ']');
	}
	*in_class &= *at != ']';
	return at + 1;
}

/* Takes the value after any blanks at the parser's place, and moves to its end. */
static struct span
take_value(struct condition_parser *parser, enum value_syntax syntax)
{
	const char *start = skip_blanks(parser->at), *at = start;
	const char *quote = *start == '"' || *start == '\'' ? strchr(start + 1, *start) : NULL;
	bool in_class = false;
	size_t open = 0;

	if (joins_comparison(parser, parser->at))
		return (struct span){ parser->at, parser->at };
	if (quote != NULL && ends_value(parser, quote + 1, syntax, 0))
		at = quote + 1;
	while (!ends_value(parser, at, syntax, open + in_class)) {
		if (!in_class && *at == '(')
			open++;
		else if (!in_class && *at == ')' && open > 0)
			open--;
		if (condition_is_blank(*at))
			at = skip_blanks(at);
		else
			at = syntax == SYNTAX_REGEX ? skip_regex_atom(at, &in_class) : at + 1;
	}
	parser->at = at;
	return (struct span){ start, at };
}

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
	bool good = lines != NULL || refuse(parser, item.start, "this list cannot be read");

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
		struct span item = take_value(parser, SYNTAX_ITEM);
		const char *fault = NULL;

		if (item.start == item.end)
			fault = "expected an item; one that is empty is written \"\"";
		else if (*item.start != '@' || item.start + 1 == item.end)
			fault = condition_list_add(list, item);
		else if (!add_file(parser, list, item))
			return false;
		if (fault != NULL)
			return refuse(parser, item.start, fault);
		if (*skip_blanks(parser->at) != ',')
			return true;
		parser->at = skip_blanks(parser->at) + 1;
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
	if (is_bracketed_list(skip_blanks(parser->at)))
		return refuse(
		    parser, skip_blanks(parser->at),
		    "a list needs no brackets; put an item that starts with one in quotes");
	if (!parse_items(parser, comparison->list))
		return false;
	condition_list_finish(comparison->list);
	return true;
}

/* Comparisons */

/* All of "=>" is taken for the operator, so that it is refused, and not read as = ">". */
static bool
has_sound_operator(const struct comparison_head *head)
{
	return head->op != NULL &&
	       (head->op->syntax != SYNTAX_VALUE || strspn(head->sign.end, OPERATOR_BYTES) == 0);
}

/* Out of line, so that its variables take no room in each level of the recursion. */
static OUT_OF_LINE bool
parse_comparison(struct condition_parser *parser)
{
	struct comparison_head head = scan_head(parser->at, parser->end);
	struct comparison blank = { .next = { CONDITION_REJECT, CONDITION_ACCEPT } };
	struct mention mention = { "--where", parser->text, (size_t)(parser->at - parser->text) };
	struct condition *condition = parser->condition;
	struct comparison *comparison;

	if (head.name.start == head.name.end || *head.name.start == ')')
		return refuse(parser, parser->at, "expected a field, as in 'status>=500'");
	if (!has_sound_operator(&head))
		return refuse(parser, head.sign.start,
		              "expected one of the operators = != < <= > >= ~ !~, or 'in' or 'not "
		              "in' and a list");
	ARRAY_ADD(&condition->comparisons, blank);
	comparison = &condition->comparisons.at[condition->comparisons.count - 1];
	comparison->accepted = head.op->accepted;
	if (!parser_check(parser->fields, head.name, parser->error)) {
		parser->error->offset = mention.offset;
		return false;
	}
	comparison->column = schema_add(parser->schema, head.name, mention);
	parser->at = head.sign.end;
	if (head.op->syntax == SYNTAX_ITEM) {
		parser->at--; /* to a blank, so that a joiner in place of the list is seen */
		if (!parse_list(parser, comparison))
			return false;
		comparison->value = (struct span){ head.sign.end, parser->at };
	} else {
		comparison->value = take_value(parser, head.op->syntax);
		if (head.op->syntax != SYNTAX_REGEX)
			comparison->kind = read_value(parser, comparison);
		else if (!compile_regex(parser, comparison))
			return false;
		if (!comparison_check_level(comparison, parser->text, parser->error))
			return false;
	}
	condition_note_typo(condition, parser->text, head.name, comparison);
	return true;
}

/* Joining */

/* Where the comparisons from `first` on would give the verdict, has them go on with the next. */
static void
continue_instead(struct condition *condition, size_t first, size_t verdict)
{
	for (size_t i = first; i < condition->comparisons.count; i++)
		for (size_t holds = 0; holds < 2; holds++)
			if (condition->comparisons.at[i].next[holds] == verdict)
				condition->comparisons.at[i].next[holds] =
				    condition->comparisons.count;
}

static bool parse_alternatives(struct condition_parser *);

static bool
parse_term(struct condition_parser *parser)
{
	const char *start = parser->at = skip_blanks(parser->at);

	if (*start != '(')
		return parse_comparison(parser);
	if (parser->depth == CONDITION_MAX_NESTING)
		return refuse_at(parser->error, (size_t)(start - parser->text),
		                 "parentheses are nested more than %d deep", CONDITION_MAX_NESTING);
	parser->at++;
	parser->depth++;
	if (!parse_alternatives(parser))
		return false;
	if (*parser->at != ')')
		return refuse(parser, start, "missing )");
	parser->at++;
	parser->depth--;
	return true;
}

/* Stops at the end of the text, or at a closing parenthesis. */
static bool
parse_alternatives(struct condition_parser *parser)
{
	struct condition *condition = parser->condition;
	size_t alternative = condition->comparisons.count; /* its first comparison */

	for (;;) {
		size_t term = condition->comparisons.count;
		enum joiner joiner;
		const char *after;

		if (!parse_term(parser))
			return false;
		joiner = scan_joiner(parser->at, &after);
		if (joiner == JOINER_NONE)
			break;
		parser->at = after;
		if (joiner == JOINER_AND) {
			continue_instead(condition, term, CONDITION_ACCEPT);
		} else {
			continue_instead(condition, alternative, CONDITION_REJECT);
			alternative = condition->comparisons.count;
		}
	}
	parser->at = skip_blanks(parser->at);
	return *parser->at == '\0' || *parser->at == ')' ||
	       refuse(parser, parser->at,
	              "expected 'and' or 'or', with a blank on each side, and a comparison");
}

/* Adds a condition that must hold as well. */
static bool
parse_text(struct condition_parser *parser, const char *text)
{
	parser->text = parser->at = text;
	parser->end = strchr(text, '\0');
	continue_instead(parser->condition, 0, CONDITION_ACCEPT);
	return parse_alternatives(parser) &&
	       (*parser->at == '\0' || refuse(parser, parser->at, "unmatched )"));
}

struct condition *
condition_new(const char *const *texts, size_t count, const struct parser *fields,
              struct schema *schema, const struct condition_options *options, struct error *error)
{
	struct condition *condition = must(calloc(1, sizeof *condition));
	struct condition_parser parser = { condition, fields, schema, options, .error = error };

	assert(count > 0);
	for (size_t i = 0; i < count; i++) {
		if (!parse_text(&parser, texts[i])) {
			error->pattern = i;
			condition_free(condition);
			return NULL;
		}
	}
	return condition;
}

void
condition_free(struct condition *condition)
{
	if (condition == NULL)
		return;
	for (size_t i = 0; i < condition->comparisons.count; i++)
		if (condition->comparisons.at[i].kind == COMPARE_LIST)
			condition_list_free(condition->comparisons.at[i].list);
	for (size_t i = 0; i < condition->regexes.count; i++)
		rx_free(condition->regexes.at[i]);
	free(condition->comparisons.at);
	free(condition->regexes.at);
	buffer_free(&condition->warnings);
	buffer_free(&condition->hint);
	free(condition);
}
