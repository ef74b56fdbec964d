#include "regex/exec/literal/class_runs.h"

#include <assert.h>
#include <stdlib.h>

#include "regex/exec/loops.h"

/* What is inside the groups that enclose all of a pattern. Counts those other than group 0. */
static const struct hir *
without_groups(const struct hir *node, size_t *groups)
{
	for (*groups = 0; node->kind == AST_GROUP; node = node->children[0])
		*groups += node->group > 0;
	return node;
}

static bool
is_greedy_plus(const struct hir *node)
{
	return node->kind == AST_REPEAT && node->min == 1 && node->max == UNBOUNDED && !node->lazy;
}

bool
class_runs_can_match(const struct hir *node, size_t groups)
{
	size_t enclosing;

	node = without_groups(node, &enclosing);
	if (is_greedy_plus(node))
		node = node->children[0];
	return node->kind == AST_SET && enclosing == groups;
}

static enum rx_status
runs_compile(const struct regex_program *program, void **shared)
{
	const struct hir *node = without_groups(program->hir, &(size_t){ 0 });
	const struct charset *set = (is_greedy_plus(node) ? node->children[0] : node)->set;
	struct class_runs *runs = *shared = malloc(sizeof *runs);

	assert(set != NULL);
	if (runs == NULL)
		return RX_NO_MEMORY;

	struct line_enders enders = { program->options->terminator, .has_cr = true };
	bool spans_lines =
	    program->options->one_subject && charset_has(set, (uint8_t)enders.terminator);

	if (spans_lines) /* the terminator is then a member, and only the CR is left out */
		enders.terminator = '\r';
	runs->is_repeated = is_greedy_plus(node);
	runs->stops_at_cr = spans_lines || charset_has(set, '\r');
	char_class_init(&runs->class, set, program->options->bytes, enders);
	return RX_OK;
}

static void
runs_list(const void *shared, struct match_context *context, struct match_list *list)
{
	context->loops->list_runs(shared, context->subject.text.end, list);
	if (list->field_count == 1)
		return;

	size_t spans = (size_t)(list->end - list->next) * list->field_count;

	list->end = list->next + spans;
	while (spans-- > 0) /* each field is the whole match */
		list->next[spans] = list->next[spans / list->field_count];
}

const struct regex_engine runs_engine = {
	.name = "runs",
	.compile = runs_compile,
	.free_shared = free,
	.list = runs_list,
};
