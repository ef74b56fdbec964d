#include "regex/exec/columns/compile.h"

#include "regex/exec/columns/analysis.h"

bool
compiler_succeeds(struct step_compiler *self, bool had_memory)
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

	if (!compiler_succeeds(self, class != NULL && ARRAY_PUSH(&self->classes, class)))
		return NULL;
	char_class_init(class, set, self->pattern->program->options->bytes, self->program->enders);
	return class;
}

const struct char_class *
compiler_first_class(struct step_compiler *self, const struct hir *node)
{
	const struct charset *set =
	    node->kind == AST_SET ? node->set : hir_edge(&self->program->arena, node, true);

	return compiler_succeeds(self, set != NULL) ? class_of(self, set) : NULL;
}

step_number
compiler_add_step(struct step_compiler *self, struct column_step step)
{
	if (self->status == RX_OK && self->program->steps.count == MOST_STEPS)
		self->status = RX_NONE;
	if (self->status != RX_OK ||
	    !compiler_succeeds(self, ARRAY_PUSH(&self->program->steps, step)))
		return STEP_DECLINE;
	return (step_number)(self->program->steps.count - 1);
}

/* Flattening */

static void
add_item(struct step_compiler *self, struct item item)
{
	if (self->status == RX_OK)
		compiler_succeeds(self, ARRAY_PUSH(&self->items, item));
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

/* In .*$, and in \w+(?!\w), which is how \w++ is lowered, the assertion only says "take it all". */
static bool
makes_run_possessive(struct step_compiler *self, const struct hir *node, size_t first_item)
{
	size_t end = self->items.count;

	while (end > first_item && self->items.at[end - 1].kind == ITEM_MARK)
		end--;
	if (node->kind != AST_LOOK || node->set == NULL || node->behind || !node->negated ||
	    end == first_item)
		return false;

	struct item *run = &self->items.at[end - 1];

	if (run->kind != ITEM_RUN || run->max != UNBOUNDED ||
	    !charset_includes(node->set, run->class->set) ||
	    !(class_fills_line(run->class, self->program->enders) ||
	      charset_includes(run->class->set, node->set)))
		return false;
	run->lazy = false;
	return run->possessive = true;
}

void
compiler_flatten(struct step_compiler *self, const struct hir *node, size_t first_item)
{
	if (is_one_character(node)) {
		add_characters(self, compiler_first_class(self, node), 1, 1, false);
	} else if (node->kind == AST_REPEAT && is_one_character(node->children[0]) &&
	           (!node->lazy || node->max == UNBOUNDED || node->min == node->max)) {
		add_characters(self, compiler_first_class(self, node->children[0]), node->min,
		               node->max, node->lazy);
	} else if (node->kind == AST_GROUP) {
		add_marks(self, node->group, false);
		compiler_flatten(self, node->children[0], first_item);
		add_marks(self, node->group, true);
	} else if (node->kind == AST_SEQUENCE) {
		for (size_t i = 0; i < node->count; i++)
			compiler_flatten(self, node->children[i], first_item);
	} else if (!makes_run_possessive(self, node, first_item)) {
		add_item(self, (struct item){ ITEM_NODE, .node = node });
	}
}

/* Runs and tails */

struct char_run
char_run_of(const struct char_class *class, uint32_t min, uint32_t max)
{
	assert(min <= UINT16_MAX); /* the steps compare it with lengths of 16 bits */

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

	if (!compiler_succeeds(self, copy != NULL))
		return STEP_DECLINE;
	return compiler_add_step(
	    self, (struct column_step){ STEP_MATCH, next, .run = run, .tail = copy });
}

static step_number
add_run(struct step_compiler *self, const struct char_class *class, uint32_t min, uint32_t max,
        step_number next)
{
	return max == 0 ? next
	                : add_match(self, char_run_of(class, min, max), &(struct tail){ 0 }, next);
}

static step_number
add_fork(struct step_compiler *self, step_number preferred, step_number other)
{
	return preferred == other
	           ? other
	           : compiler_add_step(
	                 self, (struct column_step){ STEP_FORK, preferred, .other = other });
}

/* In [01]?\d a fork can decide by the second byte, where a run would have to give back. */
static bool
is_better_forked(const struct step_compiler *self, struct item item, step_number next)
{
	return item.max == 1 && self->status == RX_OK &&
	       self->pattern->program->options->policy == RX_GREEDY &&
	       !step_spares_run(self->program, next, self->pattern->program) &&
	       step_may_succeed_inside(self->program, next, char_run_of(item.class, 0, 1));
}

/* A run whose length may have to change. The analysis takes that away where it cannot help. */
static step_number
compile_run(struct step_compiler *self, struct item item, step_number next)
{
	if (item.min == item.max || item.possessive)
		return add_run(self, item.class, item.min, item.max, next);
	if (is_better_forked(self, item, next))
		return add_fork(self, add_run(self, item.class, 1, 1, next), next);
	if (!item.lazy) {
		next = compiler_add_step(
		    self, (struct column_step){
		              STEP_GIVE_BACK, next, (step_number)self->program->steps.count,
		              .run = char_run_of(item.class, item.min, item.max) });
		return add_run(self, item.class, item.min, item.max, next);
	}
	next = compiler_add_step(
	    self, (struct column_step){ STEP_EXTEND, next,
	                                .run = char_run_of(item.class, 0, UNBOUNDED) });

	step_number one_more = add_run(self, item.class, 1, 1, next);

	if (self->status == RX_OK)
		self->program->steps.at[next].other = one_more;
	return add_run(self, item.class, item.min, item.min, next);
}

/* Whether the run can only end where the character, which follows it, starts. */
static bool
is_ended_by(struct item run, const struct char_class *class)
{
	return run.kind == ITEM_RUN && (run.min == run.max || run.possessive ||
	                                !charset_overlaps(run.class->set, class->set));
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

	for (size_t width = 0; start > first; start--) {
		struct item item = self->items.at[start - 1];
		struct tail one = { 0 };

		if (item.kind == ITEM_MARK && has_fixed_width) {
			next = compiler_add_step(
			    self, (struct column_step){ STEP_MARK, next, .edge = item.edge,
			                                .back = (uint32_t)width });
		} else if (item.kind == ITEM_CHARACTER && tail_append(&one, item.class) &&
		           width + one.width <= TAIL_WIDTH) {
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

		run = char_run_of(item.class, item.min, item.max);
	}
	*end = start;
	return add_match(self, run, &tail, next);
}

step_number
compile_items(struct step_compiler *self, size_t first, size_t end, step_number next)
{
	while (end > first && self->status == RX_OK) {
		struct item item = self->items.at[end - 1];

		if (item.kind == ITEM_CHARACTER) {
			next = compile_tail(self, first, &end, next);
			continue;
		}
		if (item.kind == ITEM_MARK)
			next = compiler_add_step(
			    self, (struct column_step){ STEP_MARK, next, .edge = item.edge });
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

	compiler_flatten(self, node, first);
	next = compile_items(self, first, self->items.count, next);
	self->items.count = first;
	return next;
}

/* Choices, repeats and lookarounds */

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

/* A choice's first branch that is a set. NULL if another branch can start like it. */
static const struct hir *
find_lone_set(struct step_compiler *self, const struct hir *node)
{
	size_t index = 0;

	while (index < node->count && node->children[index]->kind != AST_SET)
		index++;
	if (node->kind != AST_CHOICE || index == node->count)
		return NULL;
	for (size_t i = 0; i < node->count; i++) {
		const struct char_class *first = compiler_first_class(self, node->children[i]);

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
	step_number fork = compiler_add_step(self, (struct column_step){ .kind = STEP_FORK });
	step_number entry, again;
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
	step_number cut = compiler_add_step(
	    self,
	    (struct column_step){ STEP_CUT, node->negated ? STEP_RETRY : next, .assertion = node });
	step_number body = compile(self, node->children[0], cut);
	step_number fork = compiler_add_step(
	    self, (struct column_step){ STEP_FORK, body, node->negated ? next : STEP_RETRY,
	                                .assertion = node });

	if (self->status != RX_OK || body == STEP_DECLINE)
		return STEP_DECLINE;
	self->program->steps.at[cut].other = fork;
	return fork;
}

step_number
compile_node(struct step_compiler *self, const struct hir *node, step_number next)
{
	if (node->kind == AST_CHOICE)
		return compile_branches(self, node, NULL, next);
	if (node->kind == AST_REPEAT)
		return compile_repeat(self, node, next);
	if (node->kind == AST_BOUNDARY || (node->kind == AST_LOOK && node->set != NULL))
		return compiler_add_step(
		    self,
		    (struct column_step){ STEP_ASSERT, next, .run.class = class_of(self, node->set),
		                          .assertion = node });
	if (node->kind == AST_LOOK && !node->behind)
		return compile_lookahead(self, node, next);
	return STEP_DECLINE;
}
