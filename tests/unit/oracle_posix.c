/*
 * oracle_posix.c: the posix policy, by trying parse trees in Okui and Suzuki's order. Every
 * subexpression, the outer before the inner and the left before the right, is as long as it can be.
 * An optional iteration may be empty only if it is the first.
 */
#include "oracle.h"

typedef uint64_t positions;

/* What is left of a node, from child or iteration `done` on, must match exactly [from, to). */
struct oracle_goal {
	const struct ast *node;
	uint32_t done;
	size_t from, to;
	const struct oracle_goal *next;
};

static positions
only(size_t at)
{
	return (positions)1 << at;
}

static positions reach(struct oracle *, const struct ast *, uint32_t done, positions);

static positions
reach_repeat(struct oracle *oracle, const struct ast *repeat, uint32_t done, positions from)
{
	positions ends = 0;

	for (; from != 0 && oracle_steps(oracle); done++) {
		if (done >= repeat->min) {
			from &= ~ends;
			ends |= from;
		}
		from = done < repeat->max ? reach(oracle, repeat->children[0], 0, from) : 0;
	}
	return ends;
}

static positions
reach_simple(struct oracle *oracle, const struct ast *node, positions from)
{
	size_t marks = oracle->trail.count;
	positions ends = 0;

	if (node->kind == AST_BACKREF)
		return from | -from;
	if (node->kind == AST_LOOK && oracle->has_backreference)
		return from;
	for (size_t start = 0; start <= oracle->subject->length; start++) {
		size_t at = start;

		if ((from & only(start)) != 0 && oracle_match_simple(oracle, node, &at))
			ends |= only(at);
	}
	oracle->trail.count = marks;
	return ends;
}

/* Where what is left of a node might end. This only spares the search some hopeless trees. */
static positions
reach(struct oracle *oracle, const struct ast *node, uint32_t done, positions from)
{
	positions ends = 0;

	switch (node->kind) {
	case AST_SEQUENCE:
	case AST_GROUP:
		for (size_t i = done; i < node->count; i++)
			from = reach(oracle, node->children[i], 0, from);
		return from;
	case AST_CHOICE:
	case AST_CONDITIONAL:
		for (size_t i = node->kind == AST_CONDITIONAL; i < node->count; i++)
			ends |= reach(oracle, node->children[i], 0, from);
		return ends;
	case AST_REPEAT:
		return reach_repeat(oracle, node, done, from);
	default:
		return reach_simple(oracle, node, from);
	}
}

static void
forget_groups(struct oracle *oracle, const struct ast *node)
{
	if (node->kind == AST_GROUP)
		oracle_mark(oracle, FORGETS, node->group, 0);
	for (size_t i = 0; i < node->count; i++)
		forget_groups(oracle, node->children[i]);
}

static bool solve(struct oracle *, const struct oracle_goal *);

/* Gives `part` as much of the goal as it can take, but at least `least` characters. */
static bool
solve_split(struct oracle *oracle, const struct oracle_goal *goal, const struct ast *part,
            size_t least)
{
	positions ends = reach(oracle, part, 0, only(goal->from));

	for (size_t end = goal->to + 1; end-- > goal->from + least;) {
		struct oracle_goal rest = { goal->node, goal->done + 1, end, goal->to, goal->next };

		if ((ends & only(end)) != 0 &&
		    (reach(oracle, rest.node, rest.done, only(end)) & only(goal->to)) != 0 &&
		    solve(oracle, &(struct oracle_goal){ part, 0, goal->from, end, &rest }))
			return true;
	}
	return false;
}

static bool
solve_repeat(struct oracle *oracle, const struct oracle_goal *goal)
{
	const struct ast *repeat = goal->node;
	bool optional = goal->done >= repeat->min;
	size_t marks = oracle->trail.count;

	forget_groups(oracle, repeat);
	if (goal->done < repeat->max &&
	    solve_split(oracle, goal, repeat->children[0], optional && goal->done > 0))
		return true;
	oracle->trail.count = marks;
	return optional && goal->from == goal->to && solve(oracle, goal->next);
}

static bool
solve_node(struct oracle *oracle, const struct oracle_goal *goal)
{
	const struct ast *node = goal->node;
	size_t at = goal->from;

	switch (node->kind) {
	case AST_SEQUENCE:
	case AST_GROUP:
		if (node->kind == AST_GROUP)
			oracle_mark(oracle, goal->done == 0 ? OPENS : CLOSES, node->group, at);
		if (goal->done < node->count)
			return solve_split(oracle, goal, node->children[goal->done], 0);
		return at == goal->to && solve(oracle, goal->next);
	case AST_CHOICE:
		for (size_t i = 0; i < node->count; i++)
			if (solve(oracle, &(struct oracle_goal){ node->children[i], 0, at, goal->to,
			                                         goal->next }))
				return true;
		return false;
	case AST_CONDITIONAL:
		return solve(oracle, &(struct oracle_goal){ oracle_branch(oracle, node, at), 0, at,
		                                            goal->to, goal->next });
	case AST_REPEAT:
		return solve_repeat(oracle, goal);
	default:
		return oracle_match_simple(oracle, node, &at) && at == goal->to &&
		       solve(oracle, goal->next);
	}
}

/* Meets a list of goals, and adds to the trail only if it can. */
static bool
solve(struct oracle *oracle, const struct oracle_goal *goal)
{
	size_t marks = oracle->trail.count;

	if (goal == NULL || (oracle_steps(oracle) && solve_node(oracle, goal)))
		return true;
	oracle->trail.count = marks;
	return false;
}

bool
oracle_match_posix(struct oracle *oracle, size_t start, size_t *end)
{
	positions ends = reach(oracle, oracle->tree, 0, only(start));

	for (size_t to = oracle->subject->length + 1; to-- > start;) {
		if ((ends & only(to)) != 0 &&
		    solve(oracle, &(struct oracle_goal){ oracle->tree, 0, start, to, NULL })) {
			*end = to;
			return true;
		}
	}
	return false;
}
