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

static const char BLANKS[] = " \t";
static const char OPERATOR_BYTES[] = "=!<>~";

struct condition_parser {
	struct where *where;
	struct field_source *source;
	const struct where_options *options;
	struct error *error;
	const char *text, *at;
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
	struct field_name name;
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
scan_head(const char *at)
{
	struct comparison_head head = { .name = { at, strcspn(at, " \t=!<>~") } };

	head.sign.start = skip_blanks(at + head.name.length);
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

/* Finding a field also tracks it. That does no harm here: if it is found, it will be compared. */
static bool
joins_comparison(struct condition_parser *parser, const char *at)
{
	struct comparison_head head;
	struct error unknown;
	struct field field;

	if (scan_joiner(at, &at) == JOINER_NONE)
		return false;
	head = scan_head(at + strspn(at, "( \t"));
	return head.name.length > 0 && head.op != NULL &&
	       field_find(parser->source, head.name, RX_LAST_CAPTURE, &field, &unknown, 0);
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
compile_regex(struct condition_parser *parser, struct comparison *comparison)
{
	struct rx_options options = { .bytes = parser->options->bytes,
		                      .terminator = '\n',
		                      .one_subject = true };
	struct span value = comparison->value;
	struct rx_pattern pattern = { value.start, (size_t)(value.end - value.start) };
	struct error *error = parser->error;
	struct rx *rx = NULL;
	enum rx_status status = rx_parse(&rx, &pattern, 1, &options, error);

	if (status == RX_OK)
		status = rx_compile(rx, error);
	comparison->kind = COMPARE_REGEX;
	comparison->regex = parser->where->regexes.count;
	if (status == RX_NO_MEMORY || !ARRAY_PUSH(&parser->where->regexes, rx))
		out_of_memory();
	if (status != RX_OK)
		error->offset = (size_t)(value.start - parser->text) +
		                (error->offset == NOWHERE ? 0 : error->offset);
	return status == RX_OK;
}

static bool
read_date(struct condition_parser *parser, struct comparison *comparison)
{
	struct time_bound_options options = { .now = time_now(),
		                              .format = parser->options->time_format };
	struct span date = condition_unquote(comparison->value);

	if (!time_bound_parse_date(&comparison->when, date.start, date.end, &options))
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

	if (number_parse(&comparison->number, value.start, value.end))
		return COMPARE_NUMBER;
	if (comparison->accepted == ORDER_EQUAL ||
	    comparison->accepted == (ORDER_LESS | ORDER_GREATER))
		return condition_is_quoted(value) ? COMPARE_QUOTED : COMPARE_BYTES;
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
	struct buffer lines = { 0 };
	bool good = parser->options->load(parser->options->context, path, &lines) ||
	            refuse(parser, item.start, "this list cannot be read");

	for (size_t at = 0, number = 1; good && at < lines.length; number++) {
		const char *end = memchr(lines.data + at, '\n', lines.length - at);
		struct span line = trim(lines.data + at, end);
		const char *fault = line.start < line.end ? condition_list_add(list, line) : NULL;

		if (fault != NULL)
			good = refuse_at(parser->error, (size_t)(item.start - parser->text),
			                 "%.100s:%zu: %s", path, number, fault);
		at = (size_t)(end + 1 - lines.data);
	}
	buffer_free(&lines);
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

/* Gives the comparison the note of its field, if it measures it. */
static void
choose_note(struct where *where, struct field_name name, struct comparison *comparison)
{
	enum comparison_kind kind = comparison->kind;
	size_t i = 0;

	if (kind == COMPARE_LIST && condition_list_is_numeric(comparison->list))
		kind = COMPARE_NUMBER;
	if (kind != COMPARE_NUMBER && kind != COMPARE_SIZE && kind != COMPARE_DURATION)
		return;
	while (i < where->measured.count &&
	       (where->measured.at[i].name.length != name.length ||
	        memcmp(where->measured.at[i].name.text, name.text, name.length) != 0))
		i++;
	if (i == where->measured.count &&
	    !ARRAY_PUSH(&where->measured, (struct measured_field){ name, kind }))
		out_of_memory();
	comparison->note = i;
}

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
	struct comparison_head head = scan_head(parser->at);
	struct comparison blank = { .next = { CONDITION_REJECT, CONDITION_ACCEPT },
		                    .note = CONDITION_NO_NOTE };
	struct where *where = parser->where;
	struct comparison *comparison;

	if (head.name.length == 0 || *head.name.text == ')')
		return refuse(parser, parser->at, "expected a field, as in 'status>=500'");
	if (!has_sound_operator(&head))
		return refuse(parser, head.sign.start,
		              "expected one of the operators = != < <= > >= ~ !~, or 'in' or 'not "
		              "in' and a list");
	if (!ARRAY_PUSH(&where->comparisons, blank))
		out_of_memory();
	comparison = &where->comparisons.at[where->comparisons.count - 1];
	comparison->accepted = head.op->accepted;
	if (!field_find(parser->source, head.name, RX_LAST_CAPTURE, &comparison->field,
	                parser->error, (size_t)(parser->at - parser->text)))
		return false;
	parser->at = head.sign.end;
	if (head.op->syntax == SYNTAX_ITEM) {
		parser->at--; /* to a blank, so that a joiner in place of the list is seen */
		if (!parse_list(parser, comparison))
			return false;
	} else {
		comparison->value = take_value(parser, head.op->syntax);
		if (head.op->syntax != SYNTAX_REGEX)
			comparison->kind = read_value(parser, comparison);
		else if (!compile_regex(parser, comparison))
			return false;
		condition_note_slip(where, parser->text, head.name, comparison);
	}
	choose_note(where, head.name, comparison);
	return true;
}

/* Joining */

/* Where the comparisons from `first` on would give the verdict, has them go on with the next. */
static void
continue_instead(struct where *where, size_t first, size_t verdict)
{
	for (size_t i = first; i < where->comparisons.count; i++)
		for (size_t holds = 0; holds < 2; holds++)
			if (where->comparisons.at[i].next[holds] == verdict)
				where->comparisons.at[i].next[holds] = where->comparisons.count;
}

static bool parse_alternatives(struct condition_parser *);

static bool
parse_term(struct condition_parser *parser)
{
	const char *start = parser->at = skip_blanks(parser->at);

	if (*start != '(')
		return parse_comparison(parser);
	if (parser->depth == WHERE_MAX_NESTING)
		return refuse_at(parser->error, (size_t)(start - parser->text),
		                 "parentheses are nested more than %d deep", WHERE_MAX_NESTING);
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
	struct where *where = parser->where;
	size_t alternative = where->comparisons.count; /* its first comparison */

	for (;;) {
		size_t term = where->comparisons.count;
		enum joiner joiner;
		const char *after;

		if (!parse_term(parser))
			return false;
		joiner = scan_joiner(parser->at, &after);
		if (joiner == JOINER_NONE)
			break;
		parser->at = after;
		if (joiner == JOINER_AND) {
			continue_instead(where, term, CONDITION_ACCEPT);
		} else {
			continue_instead(where, alternative, CONDITION_REJECT);
			alternative = where->comparisons.count;
		}
	}
	parser->at = skip_blanks(parser->at);
	return *parser->at == '\0' || *parser->at == ')' ||
	       refuse(parser, parser->at,
	              "expected 'and' or 'or', with a blank on each side, and a comparison");
}

bool
condition_parse(struct where *where, const char *text, struct field_source *source,
                const struct where_options *options, struct error *error)
{
	struct condition_parser parser = { where, source, options, error, text, text, 0 };

	continue_instead(where, 0, CONDITION_ACCEPT);
	return parse_alternatives(&parser) &&
	       (*parser.at == '\0' || refuse(&parser, parser.at, "unmatched )"));
}
