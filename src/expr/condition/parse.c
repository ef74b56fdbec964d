/*
 * parse.c: a condition's text, to comparisons.
 *
 *	alternatives	= terms { or terms }
 *	terms		= term { and term }
 *	term		= ( alternatives ) | FIELD OP VALUE | FIELD [not] in ITEM { , ITEM }
 *
 * This file joins the comparisons. scan.c finds the parts of the text, and build.c reads them.
 */
#include <stdlib.h>

#include "base/inline.h"
#include "expr/condition/build.h"

static const char OPERATOR_BYTES[] = "=!<>~";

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
	struct comparison_head head = condition_scan_head(parser->at, parser->end);
	struct comparison blank = { .next = { CONDITION_REJECT, CONDITION_ACCEPT } };
	struct mention mention = { "--where", parser->text, (size_t)(parser->at - parser->text) };
	struct condition *condition = parser->condition;
	struct comparison *comparison;

	if (head.name.start == head.name.end || *head.name.start == ')')
		return condition_refuse(parser, parser->at,
		                        "expected a field, as in 'status>=500'");
	if (!has_sound_operator(&head))
		return condition_refuse(
		    parser, head.sign.start,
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
	if (!comparison_build(parser, comparison, head.op->syntax))
		return false;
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
	const char *start = parser->at = condition_skip_blanks(parser->at);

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
		return condition_refuse(parser, start, "missing )");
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
		joiner = condition_scan_joiner(parser->at, &after);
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
	parser->at = condition_skip_blanks(parser->at);
	return *parser->at == '\0' || *parser->at == ')' ||
	       condition_refuse(
	           parser, parser->at,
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
	       (*parser->at == '\0' || condition_refuse(parser, parser->at, "unmatched )"));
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
