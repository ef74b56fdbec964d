#include "regex/exec/columns/whole_pattern.h"

#include <stdlib.h>
#include <string.h>

#include "regex/exec/columns/analysis.h"
#include "regex/exec/columns/compile.h"

/* Whether the item is ^, \b or the like, which cannot hold between two characters of the class. */
static bool
fails_inside(struct item item, const struct char_class *class)
{
	const struct hir *node = item.node;

	return item.kind == ITEM_NODE && node->set != NULL && assertion_fails_inside(node, class);
}

/* The index of the pattern's first run, if a match can only start where that run does. */
static size_t
find_first_run(const struct step_compiler *self, bool *is_found)
{
	const struct item *items = self->items.at;
	size_t index = 0;

	while (index < self->items.count &&
	       (items[index].kind == ITEM_MARK || items[index].kind == ITEM_NODE))
		index++;
	*is_found = index < self->items.count && items[index].kind == ITEM_RUN;
	for (size_t i = 0; i < index && *is_found; i++)
		*is_found =
		    items[i].kind == ITEM_MARK || fails_inside(items[i], items[index].class);
	return index;
}

static void
forget_steps(struct step_compiler *self)
{
	self->program->steps.count = 0;
	for (enum step_kind kind = STEP_RETRY; kind <= STEP_ACCEPT; kind++)
		compiler_add_step(self, (struct column_step){ .kind = kind });
}

/* Compiles all that follows the first run, then the walk back over it. False if that cannot do. */
static bool
compile_from_pivot(struct step_compiler *self, size_t index)
{
	struct column_program *program = self->program;
	struct item item = self->items.at[index];
	struct char_run run = char_run_of(item.class, item.min, item.max);
	step_number walk = compiler_add_step(
	    self, (struct column_step){ STEP_WALK_BACK, compile_items(self, 0, index, STEP_ACCEPT),
	                                .run = run });

	program->entry = compile_items(self, index + 1, self->items.count, walk);
	if (self->status != RX_OK)
		return false;
	if (step_may_succeed_inside(program, program->entry, run)) {
		struct hir model = { .kind = AST_LOOK, .negated = true, .set = item.class->set };
		const struct hir *run_has_ended = hir_make(&program->arena, model, NULL, 0);
		bool takes_all = item.possessive ||
		                 (!item.lazy && item.max == UNBOUNDED &&
		                  step_spares_run(program, program->entry, self->pattern->program));

		if (!compiler_succeeds(self, run_has_ended != NULL) || !takes_all)
			return false;
		program->entry = compile_node(self, run_has_ended, program->entry);
	}
	program->first_class = item.class;
	return program->has_pivot = true;
}

/* At a line's start, ^ holds. Returns the index of the first item that is left. */
static size_t
drop_leading_caret(struct step_compiler *self)
{
	struct item *items = self->items.at;
	size_t index = 0;

	while (index < self->items.count && items[index].kind == ITEM_MARK)
		index++;
	if (index == self->items.count || items[index].kind != ITEM_NODE ||
	    items[index].node->kind != AST_LOOK || !hir_is_anchored(items[index].node))
		return 0;
	memmove(items + 1, items, index * sizeof *items);
	return 1;
}

/*
 * From the end
 *
 * In ^(.*) \[(.*)\] (.*)$ each .* would read back from the line's end, and be tried again whenever
 * a later one failed. But such a *gap* takes whatever lies between its neighbours, so each *piece*
 * between two gaps stands as late as it can while ending before the next piece starts. The pieces
 * are therefore matched from the last to the first, and the line is read backwards once.
 */

static bool
is_gap(const struct step_compiler *self, size_t index)
{
	struct item item = self->items.at[index];

	return item.kind == ITEM_RUN && item.min == 0 && item.max == UNBOUNDED && !item.lazy &&
	       !item.possessive && class_fills_line(item.class, self->program->enders);
}

/* The gaps with some text after them. Any other costs nothing. */
static size_t
count_inner_gaps(const struct step_compiler *self)
{
	size_t count = 0, pending = 0;

	for (size_t i = 0; i < self->items.count; i++) {
		struct item item = self->items.at[i];

		if (item.kind != ITEM_MARK && (item.kind != ITEM_NODE || item.node->longest > 0)) {
			count += pending;
			pending = is_gap(self, i);
		}
	}
	return count;
}

static step_number
compile_from_end(struct step_compiler *self, size_t first)
{
	struct char_run gap = { 0 };
	step_number next = STEP_ACCEPT;

	for (size_t start = first, end = first; start <= self->items.count; start = ++end) {
		while (end < self->items.count && !is_gap(self, end))
			end++;
		next = compiler_add_step(self, (struct column_step){ STEP_PLACE, .next = next });
		next = compile_items(self, start, end, next);
		next = compiler_add_step(
		    self,
		    (struct column_step){ STEP_PIECE, next, .is_first_piece = start == first });
		if (start > first)
			next = compiler_add_step(
			    self, (struct column_step){ STEP_GIVE_BACK, next,
			                                (step_number)self->program->steps.count,
			                                .run = gap });
		if (end < self->items.count)
			gap = char_run_of(self->items.at[end].class, 0, UNBOUNDED);
	}
	self->program->is_from_end = true;
	return next;
}

static void
compile_pattern(struct step_compiler *self)
{
	struct column_program *program = self->program;
	const struct regex_program *source = self->pattern->program;
	bool has_run;
	size_t index = find_first_run(self, &has_run);
	struct item run = has_run ? self->items.at[index] : (struct item){ .kind = ITEM_MARK };

	forget_steps(self);
	if (program->rows == ROWS_AT_CANDIDATES && run.min > 0 && run.min < run.max) {
		if (compile_from_pivot(self, index))
			return;
		forget_steps(self);
	}
	program->failure_is_final =
	    source->anchored ||
	    (run.max == UNBOUNDED && class_fills_line(run.class, program->enders));
	if (program->rows == ROWS_AT_CANDIDATES && program->failure_is_final) {
		self->status = RX_NONE; /* after a leading .* every place would be a candidate */
		return;
	}

	index = program->rows == ROWS_AT_LINES ? drop_leading_caret(self) : 0;
	program->entry = program->rows == ROWS_AT_LINES && count_inner_gaps(self) > 1
	                     ? compile_from_end(self, index)
	                     : compile_items(self, index, self->items.count, STEP_ACCEPT);
}

enum rx_status
column_program_make(struct column_program *program, const struct column_pattern *pattern,
                    enum row_kind rows, struct line_enders enders)
{
	struct step_compiler self = { program, pattern, .status = RX_OK };
	const struct hir *hir = pattern->program->hir;

	assert(pattern->field_count <= MOST_COLUMN_FIELDS);
	assert(hir->shortest > 0 || (rows == ROWS_AT_LINES && pattern->program->anchored));
	*program = (struct column_program){ .rows = rows,
		                            .field_count = pattern->field_count,
		                            .enders = enders };
	for (size_t field = 0; field < pattern->field_count; field++)
		program->optional_fields |= (uint64_t)1 << field;
	compiler_flatten(&self, hir, 0);
	for (size_t i = 0; i < self.items.count; i++)
		if (self.items.at[i].kind == ITEM_MARK)
			program->optional_fields &= ~((uint64_t)1 << self.items.at[i].edge / 2);
	if (self.status == RX_OK)
		compile_pattern(&self);
	if (rows == ROWS_AT_CANDIDATES && !program->has_pivot)
		program->first_class = compiler_first_class(&self, hir);
	free(self.items.at);
	free(self.classes.at);
	return self.status == RX_OK ? steps_analyze(program, pattern->program) : self.status;
}

void
column_program_free(struct column_program *program)
{
	free(program->steps.at);
	arena_free(&program->arena);
}
