/*
 * compile.c: HIR -> steps. A node's steps are made after those of all that follows it, so each
 * function takes the step to go on with, and returns the step to start at.
 */
#include <stdlib.h>
#include <string.h>

#include "regex/exec/columns/analysis.h"

/* Sequences and groups are flattened into a list of these, so that neighbours can share a step. */
struct item {
	enum { ITEM_CHARACTER, ITEM_RUN, ITEM_MARK, ITEM_NODE } kind;
	const struct char_class *class;
	uint32_t min, max, edge;
	bool lazy;
	const struct hir *node;
};

struct step_compiler {
	struct column_program *program;
	const struct column_pattern *pattern;
	ARRAY(struct item) items; /* a stack, with the items of each sequence under way */
	ARRAY(struct char_class *) classes;
	enum rx_status status;
};

static bool
succeeds(struct step_compiler *self, bool had_memory)
{
	if (!had_memory)
		self->status = RX_NO_MEMORY;
	return self->status == RX_OK;
}

static bool
are_equal(const struct charset *one, const struct charset *other)
{
	return one == other || (one->count == other->count && charset_includes(one, other) &&
	                        charset_includes(other, one));
}

/* NULL after a failure. */
static const struct char_class *
class_of(struct step_compiler *self, const struct charset *set)
{
	for (size_t i = 0; i < self->classes.count; i++)
		if (are_equal(self->classes.at[i]->set, set))
			return self->classes.at[i];

	struct char_class *class = arena_alloc(&self->program->arena, 1, sizeof *class);

	if (!succeeds(self, class != NULL && ARRAY_PUSH(&self->classes, class)))
		return NULL;
	char_class_init(class, set, self->pattern->program->options->bytes, self->program->enders);
	return class;
}

/* The characters that the node, which is never empty, can start with. NULL after a failure. */
static const struct char_class *
first_class_of(struct step_compiler *self, const struct hir *node)
{
	const struct charset *set =
	    node->kind == AST_SET ? node->set : hir_edge(&self->program->arena, node, true);

	return succeeds(self, set != NULL) ? class_of(self, set) : NULL;
}

/* After a failure this gives STEP_DECLINE. */
static step_number
add_step(struct step_compiler *self, struct column_step step)
{
	if (self->status == RX_OK && self->program->steps.count == MOST_STEPS)
		self->status = RX_NONE;
	if (self->status != RX_OK || !succeeds(self, ARRAY_PUSH(&self->program->steps, step)))
		return STEP_DECLINE;
	return (step_number)(self->program->steps.count - 1);
}

/* Flattening */

static void
add_item(struct step_compiler *self, struct item item)
{
	if (self->status == RX_OK)
		succeeds(self, ARRAY_PUSH(&self->items, item));
}

static void
add_characters(struct step_compiler *self, const struct char_class *class, uint32_t min,
               uint32_t max, bool lazy)
{
	if (class == NULL)
		return;
	if (min == max && min <= TAIL_WIDTH && tail_append(&(struct tail){ 0 }, class)) {
		while (min-- > 0)
			add_item(self, (struct item){ ITEM_CHARACTER, .class = class });
	} else {
		add_item(self,
		         (struct item){ ITEM_RUN, class, min, max, .lazy = lazy && min < max });
	}
}

static void
add_marks(struct step_compiler *self, uint32_t group, bool closes)
{
	const struct field_binding *binding = self->pattern->bindings;

	for (size_t i = 0; i < self->pattern->binding_count; i++, binding++)
		if (binding->group == group)
			add_item(self,
			         (struct item){ ITEM_MARK, .edge = 2 * binding->field + closes });
}

/* Whether the node is a set, or a choice of sets such as (?:T| ). */
static bool
is_one_character(const struct hir *node)
{
	bool is = node->kind == AST_SET || node->kind == AST_CHOICE;

	for (size_t i = 0; i < node->count && is; i++)
		is = node->children[i]->kind == AST_SET;
	return is;
}

static void
flatten(struct step_compiler *self, const struct hir *node)
{
	if (is_one_character(node)) {
		add_characters(self, first_class_of(self, node), 1, 1, false);
	} else if (node->kind == AST_REPEAT && is_one_character(node->children[0]) &&
	           (!node->lazy || node->max == UNBOUNDED || node->min == node->max)) {
		add_characters(self, first_class_of(self, node->children[0]), node->min, node->max,
		               node->lazy);
	} else if (node->kind == AST_GROUP) {
		add_marks(self, node->group, false);
		flatten(self, node->children[0]);
		add_marks(self, node->group, true);
	} else if (node->kind == AST_SEQUENCE) {
		for (size_t i = 0; i < node->count; i++)
			flatten(self, node->children[i]);
	} else {
		add_item(self, (struct item){ ITEM_NODE, .node = node });
	}
}

/* Runs and tails */

static struct char_run
run_of(const struct char_class *class, uint32_t min, uint32_t max)
{
	/* Where characters are counted, each wide one has to be decoded. */
	bool counts_wide =
	    class->wide == WIDE_ALL && !class->bytes && (min > 1 || max != UNBOUNDED);
	struct char_run run = { class, min, max,
		                shufti_of_wide(class->wide == WIDE_ALL && !counts_wide),
		                .is_undecided = class->wide == WIDE_SOME || counts_wide };

	for (unsigned byte = 0; byte < 0x80; byte++)
		if (shufti_has(&class->plain, byte))
			shufti_add(&run.passed, byte);
	return run;
}

static step_number
add_match(struct step_compiler *self, struct char_run run, const struct tail *tail,
          step_number next)
{
	struct tail *copy = arena_copy(&self->program->arena, tail, sizeof *tail);

	if (!succeeds(self, copy != NULL))
		return STEP_DECLINE;
	return add_step(self, (struct column_step){ STEP_MATCH, next, .run = run, .tail = copy });
}

static step_number
add_run(struct step_compiler *self, const struct char_class *class, uint32_t min, uint32_t max,
        step_number next)
{
	return max == 0 ? next
	                : add_match(self, run_of(class, min, max), &(struct tail){ 0 }, next);
}

/* A run whose length may have to change. The analysis takes that away where it cannot help. */
static step_number
compile_run(struct step_compiler *self, struct item item, step_number next)
{
	if (item.min == item.max)
		return add_run(self, item.class, item.min, item.max, next);
	if (!item.lazy) {
		next = add_step(
		    self, (struct column_step){ STEP_GIVE_BACK, next,
		                                (step_number)self->program->steps.count,
		                                .run = run_of(item.class, item.min, item.max) });
		return add_run(self, item.class, item.min, item.max, next);
	}
	next = add_step(self, (struct column_step){ STEP_EXTEND, next,
	                                            .run = run_of(item.class, 0, UNBOUNDED) });

	step_number one_more = add_run(self, item.class, 1, 1, next);

	if (self->status == RX_OK)
		self->program->steps.at[next].other = one_more;
	return add_run(self, item.class, item.min, item.min, next);
}

/* Whether the run can only end where the character, which follows it, starts. */
static bool
is_ended_by(struct item run, const struct char_class *class)
{
	return run.kind == ITEM_RUN &&
	       (run.min == run.max || !charset_overlaps(run.class->set, class->set));
}

/*
 * Makes one step of the characters that end the items, with the run before them if it can. The
 * marks among them are set afterwards, by counting bytes back. Lowers *end past the items that it
 * takes.
 */
static step_number
compile_tail(struct step_compiler *self, size_t first, size_t *end, step_number next)
{
	size_t start = *end, last = *end, first_character = *end - 1;
	struct tail tail = { 0 };
	struct char_run run = { 0 };
	bool has_fixed_width = true;

	for (size_t width = 0; start > first && width + UTF8_LONGEST <= TAIL_WIDTH; start--) {
		struct item item = self->items.at[start - 1];
		struct tail one = { 0 };

		if (item.kind == ITEM_MARK && has_fixed_width) {
			next =
			    add_step(self, (struct column_step){ STEP_MARK, next, .edge = item.edge,
			                                         .back = (uint32_t)width });
		} else if (item.kind == ITEM_CHARACTER && tail_append(&one, item.class)) {
			width += one.width;
			has_fixed_width &= class_has_fixed_width(item.class);
			first_character = start - 1;
		} else {
			break;
		}
	}
	for (size_t i = start; i < last; i++)
		if (self->items.at[i].kind == ITEM_CHARACTER)
			tail_append(&tail, self->items.at[i].class);
	if (start > first &&
	    is_ended_by(self->items.at[start - 1], self->items.at[first_character].class)) {
		struct item item = self->items.at[--start];

		run = run_of(item.class, item.min, item.max);
	}
	*end = start;
	return add_match(self, run, &tail, next);
}

static step_number compile_node(struct step_compiler *, const struct hir *, step_number next);

static step_number
compile_items(struct step_compiler *self, size_t first, size_t end, step_number next)
{
	while (end > first && self->status == RX_OK) {
		struct item item = self->items.at[end - 1];

		if (item.kind == ITEM_CHARACTER) {
			next = compile_tail(self, first, &end, next);
			continue;
		}
		if (item.kind == ITEM_MARK)
			next = add_step(self,
			                (struct column_step){ STEP_MARK, next, .edge = item.edge });
		else if (item.kind == ITEM_RUN)
			next = compile_run(self, item, next);
		else
			next = compile_node(self, item.node, next);
		end--;
	}
	return next;
}

static step_number
compile(struct step_compiler *self, const struct hir *node, step_number next)
{
	size_t first = self->items.count;

	flatten(self, node);
	next = compile_items(self, first, self->items.count, next);
	self->items.count = first;
	return next;
}

/* Choices, repeats and lookarounds */

static step_number
add_fork(struct step_compiler *self, step_number preferred, step_number other)
{
	return preferred == other
	           ? other
	           : add_step(self, (struct column_step){ STEP_FORK, preferred, .other = other });
}

/* Compiles the branches of a choice, but for the one that is `omitted`, if that is not NULL. */
static step_number
compile_branches(struct step_compiler *self, const struct hir *choice, const struct hir *omitted,
                 step_number next)
{
	step_number entry = STEP_RETRY;

	for (size_t i = choice->count; i-- > 0 && self->status == RX_OK;) {
		if (choice->children[i] == omitted)
			continue;

		step_number branch = compile(self, choice->children[i], next);

		entry = entry == STEP_RETRY ? branch : add_fork(self, branch, entry);
	}
	return entry;
}

/* The first branch of a choice that is a set, if no other can start with any of that set; or NULL.
 */
static const struct hir *
find_lone_set(struct step_compiler *self, const struct hir *node)
{
	size_t index = 0;

	while (index < node->count && node->children[index]->kind != AST_SET)
		index++;
	if (node->kind != AST_CHOICE || index == node->count)
		return NULL;
	for (size_t i = 0; i < node->count; i++) {
		const struct char_class *first = first_class_of(self, node->children[i]);

		if (first == NULL ||
		    (i != index && charset_overlaps(first->set, node->children[index]->set)))
			return NULL;
	}
	return node->children[index];
}

/*
 * Compiles body* or, with `at_least_once`, body+. A loop such as (?:[^"\\]|\\.)* would take a step
 * for each character, so it is unrolled to [^"\\]*(?:\\.[^"\\]*)*.
 */
static step_number
compile_loop(struct step_compiler *self, const struct hir *body, bool lazy, bool at_least_once,
             step_number next)
{
	step_number fork = add_step(self, (struct column_step){ .kind = STEP_FORK }), again;
	step_number entry = fork;
	const struct hir *set = find_lone_set(self, body);

	if (set != NULL) {
		struct item run = { ITEM_RUN, class_of(self, set->set), 0, UNBOUNDED,
			            .lazy = lazy };

		if (run.class == NULL)
			return STEP_DECLINE;
		entry = compile_run(self, run, fork);
		again = compile_branches(self, body, set, entry);
		run.min = 1;
		if (at_least_once)
			entry = add_fork(self, compile_run(self, run, fork), again);
	} else {
		again = compile(self, body, fork);
		entry = at_least_once ? again : fork;
	}
	if (self->status == RX_OK)
		self->program->steps.at[fork] =
		    (struct column_step){ STEP_FORK, lazy ? next : again,
			                  .other = lazy ? again : next };
	return entry;
}

static step_number
compile_repeat(struct step_compiler *self, const struct hir *node, step_number next)
{
	const struct hir *body = node->children[0];
	step_number entry = next;
	uint32_t copies = node->min;

	if (body->shortest == 0 && node->max > 1)
		return STEP_DECLINE;
	if (node->max == UNBOUNDED) {
		entry = compile_loop(self, body, node->lazy, copies > 0, next);
		copies -= copies > 0;
	}
	for (uint32_t i = node->min; node->max != UNBOUNDED && i < node->max; i++) {
		step_number more = compile(self, body, entry);

		entry = node->lazy ? add_fork(self, next, more) : add_fork(self, more, next);
		if (entry == STEP_DECLINE)
			break;
	}
	while (copies-- > 0 && entry != STEP_DECLINE)
		entry = compile(self, body, entry);
	return entry;
}

/* The fork's other way is taken if the body fails. The cut leaves that way, and the body's own. */
static step_number
compile_lookahead(struct step_compiler *self, const struct hir *node, step_number next)
{
	step_number cut =
	    add_step(self, (struct column_step){ STEP_CUT, node->negated ? STEP_RETRY : next,
	                                         .assertion = node });
	step_number body = compile(self, node->children[0], cut);
	step_number fork =
	    add_step(self, (struct column_step){ STEP_FORK, body, node->negated ? next : STEP_RETRY,
	                                         .assertion = node });

	if (self->status != RX_OK || body == STEP_DECLINE)
		return STEP_DECLINE;
	self->program->steps.at[cut].other = fork;
	return fork;
}

static step_number
compile_node(struct step_compiler *self, const struct hir *node, step_number next)
{
	if (node->kind == AST_CHOICE)
		return compile_branches(self, node, NULL, next);
	if (node->kind == AST_REPEAT)
		return compile_repeat(self, node, next);
	if (node->kind == AST_BOUNDARY || (node->kind == AST_LOOK && node->set != NULL))
		return add_step(self, (struct column_step){ STEP_ASSERT, next,
		                                            .run.class = class_of(self, node->set),
		                                            .assertion = node });
	if (node->kind == AST_LOOK && !node->behind)
		return compile_lookahead(self, node, next);
	return STEP_DECLINE;
}

/* The whole pattern */

/* Whether the item is ^, \b or the like, which cannot hold between two characters of the class. */
static bool
fails_inside(struct item item, const struct char_class *class)
{
	const struct hir *node = item.node;

	return item.kind == ITEM_NODE && node->set != NULL && assertion_fails_inside(node, class);
}

/* The index of the pattern's first run, if a match can only start where that run does; else 0. */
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
		add_step(self, (struct column_step){ .kind = kind });
}

/* Compiles all that follows the first run, then the walk back over it. False if that cannot do. */
static bool
compile_from_pivot(struct step_compiler *self, size_t index)
{
	struct column_program *program = self->program;
	struct item item = self->items.at[index];
	struct char_run run = run_of(item.class, item.min, item.max);
	step_number walk = add_step(
	    self, (struct column_step){ STEP_WALK_BACK, compile_items(self, 0, index, STEP_ACCEPT),
	                                .run = run });

	program->entry = compile_items(self, index + 1, self->items.count, walk);
	if (self->status != RX_OK)
		return false;
	if (step_may_succeed_inside(program, program->entry, run)) {
		struct hir model = { .kind = AST_LOOK, .negated = true, .set = item.class->set };
		const struct hir *run_has_ended = hir_make(&program->arena, model, NULL, 0);

		if (!succeeds(self, run_has_ended != NULL) || item.lazy || item.max != UNBOUNDED ||
		    !step_spares_run(program, program->entry, self->pattern->program))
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

	index = program->rows == ROWS_AT_LINES ? drop_leading_caret(self) : 0;
	program->entry = compile_items(self, index, self->items.count, STEP_ACCEPT);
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
	flatten(&self, hir);
	for (size_t i = 0; i < self.items.count; i++)
		if (self.items.at[i].kind == ITEM_MARK)
			program->optional_fields &= ~((uint64_t)1 << self.items.at[i].edge / 2);
	if (self.status == RX_OK)
		compile_pattern(&self);
	if (rows == ROWS_AT_CANDIDATES && !program->has_pivot)
		program->first_class = first_class_of(&self, hir);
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
