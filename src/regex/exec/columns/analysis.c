/*
 * analysis.c
 *
 * Policies
 *
 * The steps find the match that Perl would. The policies `longest` and `posix` choose the same one
 * in two cases. One is that the text never leaves a choice, except between going on and ending the
 * match. The other is that the pattern has no fork, only greedy runs: two ways to match then give a
 * third, which ends each run at the later of the two places. So the greedy way ends every run as
 * late as any way does.
 */
#include "regex/exec/columns/analysis.h"

#include "regex/exec/columns/first_sets.h"

bool
assertion_fails_inside(const struct hir *node, const struct char_class *class)
{
	bool has_all = charset_includes(node->set, class->set);

	if (node->kind == AST_BOUNDARY)
		return !node->negated && (has_all || !charset_overlaps(node->set, class->set));
	return node->negated ? has_all : !charset_overlaps(node->set, class->set);
}

bool
class_fills_line(const struct char_class *class, struct line_enders enders)
{
	int members = __builtin_popcountll(class->codes[0]) + __builtin_popcountll(class->codes[1]);

	return class->wide == WIDE_ALL && members == 0x80 - 1 - enders.has_cr;
}

/* Whether giving back can help */

static bool
classes_overlap(const struct char_class *one, const struct char_class *other)
{
	return (one->codes[0] & other->codes[0]) != 0 || (one->codes[1] & other->codes[1]) != 0 ||
	       (one->wide != WIDE_NONE && other->wide != WIDE_NONE &&
	        charset_overlaps(one->set, other->set));
}

struct overlap_search {
	const struct column_step *steps;
	struct char_run run;
	uint64_t seen[MOST_STEPS / 64];
};

/* It recurses at most once for each step. */
static bool
reaches_overlap(struct overlap_search *search, step_number number)
{
	const struct column_step *step = &search->steps[number];
	const struct char_class *class = search->run.class;

	if (number == STEP_RETRY || bits_have(search->seen, number))
		return false;
	bits_add(search->seen, number);
	switch (step->kind) {
	case STEP_MATCH:
		if (step->run.class != NULL && classes_overlap(step->run.class, class))
			return true;
		if (step->run.min > 0)
			return false;
		if (step->tail->count > 0)
			return classes_overlap(step->tail->classes[0], class);
		return reaches_overlap(search, step->next);
	case STEP_ASSERT: {
		bool looks_back = step->assertion->kind == AST_BOUNDARY || step->assertion->behind;

		if ((search->run.min > 0 || !looks_back) &&
		    assertion_fails_inside(step->assertion, class))
			return false;
		return reaches_overlap(search, step->next);
	}
	case STEP_MARK:
	case STEP_GIVE_BACK:
		return reaches_overlap(search, step->next);
	case STEP_FORK:
	case STEP_EXTEND:
		return reaches_overlap(search, step->next) || reaches_overlap(search, step->other);
	default:
		return true;
	}
}

bool
step_may_succeed_inside(const struct column_program *program, step_number number,
                        struct char_run run)
{
	return reaches_overlap(&(struct overlap_search){ program->steps.at, run, { 0 } }, number);
}

/* Whether a row that comes to the step never goes back to an earlier choice. */
static bool
cannot_fail(const struct column_program *program, step_number number)
{
	for (size_t left = program->steps.count; left > 0; left--) {
		const struct column_step *step = &program->steps.at[number];

		if (step->kind == STEP_RETRY || step->kind == STEP_ASSERT ||
		    step->kind == STEP_PLACE ||
		    (step->kind == STEP_MATCH && (step->run.min > 0 || step->tail->count > 0)) ||
		    (step->kind == STEP_FORK && step->assertion != NULL))
			return false;
		if (number <= STEP_ACCEPT || step->kind == STEP_CUT || step->kind == STEP_WALK_BACK)
			return true;
		number = step->kind == STEP_FORK ? step->other : step->next;
	}
	return false;
}

static bool
ends_match(const struct column_program *program, step_number number)
{
	while (program->steps.at[number].kind == STEP_MARK)
		number = program->steps.at[number].next;
	return number == STEP_ACCEPT || program->steps.at[number].kind == STEP_WALK_BACK;
}

static bool
is_greedy(const struct column_program *program, const struct regex_program *source)
{
	return program->field_count == 0 || source->options->policy == RX_GREEDY;
}

bool
step_spares_run(const struct column_program *program, step_number number,
                const struct regex_program *source)
{
	return (is_greedy(program, source) ? cannot_fail : ends_match)(program, number);
}

/* Fields */

/*
 * Tells each step which fields are opened after it. A field that could be set twice is declined,
 * since a retry could not bring back its first value.
 */
static void
trace_fields(struct column_program *program)
{
	struct column_step *steps = program->steps.at, *end = steps + program->steps.count;

	for (bool has_grown = true; has_grown;) {
		has_grown = false;
		for (struct column_step *step = steps; step < end; step++) {
			uint64_t opened = steps[step->next].unsets | steps[step->other].unsets;

			if (step->kind == STEP_MARK && step->edge % 2 == 0)
				opened |= (uint64_t)1 << step->edge / 2;
			has_grown |= opened != step->unsets;
			step->unsets = opened;
		}
	}
	for (struct column_step *step = steps; step < end; step++)
		if (step->kind == STEP_MARK && step->edge % 2 == 0 &&
		    (steps[step->next].unsets >> step->edge / 2 & 1))
			step->kind = STEP_DECLINE;
	for (struct column_step *step = steps; step < end; step++)
		step->unsets &= program->optional_fields;
}

/* Choices */

struct choices {
	bool has_fork, has_overlap; /* a run overlaps what follows it */
	bool is_ambiguous;          /* both ways of a fork may succeed, or a run is lazy */
};

static void
plan_sparse_set(struct char_run *run)
{
	static const uint64_t none[2] = { 0 }, cr[2] = { 1U << '\r' };

	if (sparse_set_init(&run->sparse, run->class->codes, none) &&
	    run->sparse.flip == run->passed.flip)
		run->sparse_use = SPARSE_ALWAYS;
	else if (sparse_set_init(&run->sparse, run->class->codes, none) ||
	         sparse_set_init(&run->sparse, run->class->codes, cr))
		run->sparse_use = SPARSE_IF_PLAIN;
}

static void
settle_run(struct column_program *program, struct column_step *step, struct choices *choices)
{
	const struct column_step *give_back = &program->steps.at[step->next];

	plan_sparse_set(&step->run);
	step->run.is_rest_of_line = step->run.max == UNBOUNDED && !step->run.is_undecided &&
	                            class_fills_line(step->run.class, program->enders);
	if (step->kind != STEP_MATCH || give_back->kind != STEP_GIVE_BACK)
		return;

	bool overlaps = step_may_succeed_inside(program, give_back->next, step->run);

	choices->has_overlap |= overlaps && !ends_match(program, give_back->next);
	if (!overlaps || cannot_fail(program, give_back->next))
		step->next = give_back->next;
}

static void
settle_fork(const struct column_program *program, struct column_step *step,
            const struct first_sets *by_step, struct choices *choices)
{
	if (step->other == step->next)
		step->other = STEP_RETRY;

	bool both = first_sets_plan_fork(step, by_step);

	step->leaves_choice =
	    step->assertion != NULL || (both && !cannot_fail(program, step->next));
	choices->has_fork = true;
	choices->is_ambiguous |=
	    step->assertion != NULL ||
	    (both && (!ends_match(program, step->other) ||
	              first_sets_has_line_end(&by_step[step->next], program->enders)));
}

enum rx_status
steps_analyze(struct column_program *program, const struct regex_program *source)
{
	struct choices choices = { .has_overlap = program->is_from_end };
	struct first_sets *by_step =
	    arena_alloc(&program->arena, program->steps.count, sizeof *by_step);

	if (by_step == NULL)
		return RX_NO_MEMORY;
	trace_fields(program);
	first_sets_find(by_step, program);
	for (size_t i = 0; i < program->steps.count; i++) {
		struct column_step *step = &program->steps.at[i];

		if ((step->kind == STEP_FORK || step->kind == STEP_ASSERT) &&
		    (step->tables = arena_alloc(&program->arena, 1, sizeof *step->tables)) == NULL)
			return RX_NO_MEMORY;
		if (step->kind == STEP_FORK)
			settle_fork(program, step, by_step, &choices);
		else if (step->kind == STEP_ASSERT)
			first_sets_plan_assertion(step);
		else if (step->kind == STEP_GIVE_BACK || step->kind == STEP_EXTEND)
			first_sets_plan_guards(step, &by_step[step->next]);
		else if (step->kind == STEP_MATCH && step->run.class != NULL)
			settle_run(program, step, &choices);
		choices.is_ambiguous |= step->kind == STEP_EXTEND;
	}
	if (program->rows == ROWS_AT_CANDIDATES)
		first_sets_plan_starts(program, by_step);
	if (program->entry == STEP_DECLINE)
		return RX_NONE;
	return is_greedy(program, source) ||
	               !(choices.is_ambiguous || (choices.has_fork && choices.has_overlap))
	           ? RX_OK
	           : RX_NONE;
}
