/*
 * oracle.c: the greedy and longest policies, by RE2's rule. The pattern is expanded: x{n,} is n - 1
 * copies and x+, x{n,m} is n copies and nested optionals, and x* is (x+)? if x can be empty. Paths
 * are tried in order, and one dies at a point that an earlier one has reached at the same position.
 */
#include "oracle.h"

#include <stdlib.h>

#include "base/buffer.h"

enum { MOST_POINTS = 1500, MOST_STEPS = 200000 };

enum oracle_point_kind { FORK, CONDITION, MARK, SIMPLE, ACCEPT };

struct oracle_point {
	enum oracle_point_kind kind;
	size_t next, second; /* the second is a fork's lesser choice, or a conditional's `no` */
	const struct ast *node;
	enum oracle_mark_kind mark;
	size_t inner; /* the entry of a lookaround's or atomic group's child */
};

/* One search from one position. */
struct oracle_search {
	uint64_t *reached; /* for each point, a bit for each position */
	bool wants_longest;
	size_t wanted_end; /* or NOWHERE */
	bool found;
	size_t end;
	trail best;
};

void
oracle_mark(struct oracle *oracle, enum oracle_mark_kind kind, uint32_t group, size_t at)
{
	if (!ARRAY_PUSH(&oracle->trail, (struct oracle_mark){ kind, group, at }))
		out_of_memory();
}

bool
oracle_steps(struct oracle *oracle)
{
	oracle->abstains |= ++oracle->steps > MOST_STEPS;
	return !oracle->abstains;
}

struct oracle_capture
trail_capture(const trail *marks, size_t index)
{
	size_t open = index;

	while (marks->at[open].kind != OPENS || marks->at[open].group != marks->at[index].group)
		open--;
	return (struct oracle_capture){ marks->at[open].at, marks->at[index].at };
}

bool
trail_keeps(const trail *marks, size_t index)
{
	for (size_t later = index + 1; later < marks->count; later++)
		if (marks->at[later].group == marks->at[index].group &&
		    marks->at[later].kind != OPENS)
			return false;
	return marks->at[index].kind == CLOSES;
}

/* Expansion */

static bool
can_be_empty(const struct ast *node)
{
	size_t empty = 0;

	for (size_t i = 0; i < node->count; i++)
		empty += can_be_empty(node->children[i]);
	switch (node->kind) {
	case AST_SET:
		return false;
	case AST_CHOICE:
		return empty > 0;
	case AST_CONDITIONAL: /* the condition itself counts as one */
		return empty > 1;
	case AST_REPEAT:
		return empty > 0 || node->min == 0;
	case AST_LOOK:
		return true;
	default:
		return empty == node->count;
	}
}

static size_t
add_point(struct oracle *oracle, struct oracle_point point)
{
	if (!ARRAY_PUSH(&oracle->points, point))
		out_of_memory();
	oracle->abstains |= oracle->points.count > MOST_POINTS;
	return oracle->points.count - 1;
}

static struct oracle_point
fork_for(const struct ast *repeat, size_t again, size_t leave)
{
	return (struct oracle_point){ FORK, repeat->lazy ? leave : again,
		                      .second = repeat->lazy ? again : leave };
}

static size_t expand(struct oracle *, const struct ast *, size_t next);

static size_t
expand_repeat(struct oracle *oracle, const struct ast *repeat, size_t next)
{
	const struct ast *child = repeat->children[0];
	uint32_t copies = repeat->min;
	size_t entry = next;

	if (repeat->max == AST_UNBOUNDED) {
		size_t loop = add_point(oracle, (struct oracle_point){ 0 });

		entry = expand(oracle, child, loop);
		oracle->points.at[loop] = fork_for(repeat, entry, next);
		if (copies > 0)
			copies--;
		else
			entry = can_be_empty(child)
			            ? add_point(oracle, fork_for(repeat, entry, next))
			            : loop;
	} else {
		for (uint32_t i = repeat->min; i < repeat->max && !oracle->abstains; i++)
			entry =
			    add_point(oracle, fork_for(repeat, expand(oracle, child, entry), next));
	}
	for (; copies > 0 && oracle_steps(oracle); copies--)
		entry = expand(oracle, child, entry);
	return entry;
}

/* Returns the point at which the node starts, given the one that follows it. */
static size_t
expand(struct oracle *oracle, const struct ast *node, size_t next)
{
	struct oracle_point point = { SIMPLE, next, .node = node };
	size_t entry = next;

	switch (node->kind) {
	case AST_SEQUENCE:
		for (size_t i = node->count; i > 0; i--)
			entry = expand(oracle, node->children[i - 1], entry);
		return entry;
	case AST_CHOICE:
		entry = expand(oracle, node->children[node->count - 1], next);
		for (size_t i = node->count - 1; i > 0; i--)
			entry =
			    add_point(oracle, (struct oracle_point){
			                          FORK, expand(oracle, node->children[i - 1], next),
			                          .second = entry });
		return entry;
	case AST_REPEAT:
		return expand_repeat(oracle, node, next);
	case AST_CONDITIONAL:
		expand(oracle, node->children[0], next); /* for match_child to find */
		entry = expand(oracle, node->children[1], next);
		next = expand(oracle, node->children[2], next);
		return add_point(oracle,
		                 (struct oracle_point){ CONDITION, entry, next, .node = node });
	case AST_GROUP:
		entry = add_point(
		    oracle, (struct oracle_point){ MARK, next, .node = node, .mark = CLOSES });
		entry = expand(oracle, node->children[0], entry);
		return add_point(oracle,
		                 (struct oracle_point){ MARK, entry, .node = node, .mark = OPENS });
	default:
		if (node->count > 0)
			point.inner =
			    expand(oracle, node->children[0],
			           add_point(oracle, (struct oracle_point){ .kind = ACCEPT }));
		return add_point(oracle, point);
	}
}

/* Notes what the tree holds, and abstains where the manual does not say which answer is right. */
static void
survey(struct oracle *oracle, const struct ast *node, bool in_look, bool in_lookbehind)
{
	oracle->has_backreference |= node->kind == AST_BACKREF;
	oracle->has_empty_loop |=
	    node->kind == AST_REPEAT && can_be_empty(node->children[0]) &&
	    (node->max == AST_UNBOUNDED || (node->max > 1 && oracle->policy == RX_POSIX));
	oracle->has_group_in_look |= node->kind == AST_GROUP && in_look;
	oracle->abstains |=
	    (oracle->has_backreference && oracle->has_empty_loop) ||
	    (oracle->has_group_in_look && oracle->policy != RX_GREEDY) ||
	    (in_lookbehind && (node->kind == AST_GROUP || node->kind == AST_ATOMIC));
	for (size_t i = 0; i < node->count; i++)
		survey(oracle, node->children[i], in_look || node->kind == AST_LOOK,
		       in_lookbehind || node->behind);

	/* Under posix, what such a reference sees depends on when an iteration unsets groups. */
	if (node->kind == AST_GROUP)
		oracle->closed_groups |= (uint64_t)1 << node->group % 64;
	if (node->kind == AST_BACKREF && oracle->policy == RX_POSIX)
		oracle->abstains |= (oracle->closed_groups >> node->group % 64 & 1) == 0;
}

void
oracle_init(struct oracle *oracle, const struct ast *tree, enum rx_policy policy, bool bytes)
{
	*oracle = (struct oracle){ .tree = tree, .policy = policy, .bytes = bytes };
	survey(oracle, tree, false, false);
	oracle->entry =
	    expand(oracle, tree, add_point(oracle, (struct oracle_point){ .kind = ACCEPT }));
}

void
oracle_free(struct oracle *oracle)
{
	free(oracle->points.at);
	free(oracle->trail.at);
}

/* Matching */

static void
copy_trail(trail *to, const trail *from)
{
	if (!ARRAY_RESERVE(to, from->count))
		out_of_memory();
	for (to->count = 0; to->count < from->count; to->count++)
		to->at[to->count] = from->at[to->count];
}

static void
accept_path(const struct oracle *oracle, struct oracle_search *search, size_t at)
{
	if ((search->wanted_end != NOWHERE && at != search->wanted_end) ||
	    (search->found && at <= search->end))
		return;
	search->found = true;
	search->end = at;
	copy_trail(&search->best, &oracle->trail);
}

static void
explore(struct oracle *oracle, struct oracle_search *search, size_t number, size_t at)
{
	const struct oracle_point *point = &oracle->points.at[number];
	size_t marks = oracle->trail.count;

	if ((search->found && !search->wants_longest) || !oracle_steps(oracle))
		return;
	/* With a backreference, paths that meet may still fare differently. */
	if (!oracle->has_backreference && (search->reached[number] >> at & 1) != 0)
		return;
	search->reached[number] |= (uint64_t)1 << at;
	if (point->kind == ACCEPT) {
		accept_path(oracle, search, at);
	} else if (point->kind == FORK) {
		explore(oracle, search, point->next, at);
		explore(oracle, search, point->second, at);
	} else if (point->kind == CONDITION) {
		bool holds = oracle_branch(oracle, point->node, at) == point->node->children[1];

		explore(oracle, search, holds ? point->next : point->second, at);
	} else if (point->kind == MARK) {
		oracle_mark(oracle, point->mark, point->node->group, at);
		explore(oracle, search, point->next, at);
	} else if (oracle_match_simple(oracle, point->node, &at)) {
		explore(oracle, search, point->next, at);
	}
	oracle->trail.count = marks;
}

/* On success, the path is added to the trail and `at` moves to its end. */
static bool
run_search(struct oracle *oracle, struct oracle_search search, size_t entry, size_t *at)
{
	search.reached = must(calloc(oracle->points.count, sizeof *search.reached));
	explore(oracle, &search, entry, *at);
	if (search.found) {
		copy_trail(&oracle->trail, &search.best);
		*at = search.end;
	}
	free(search.reached);
	free(search.best.at);
	return search.found;
}

/* The first way in which the child of a lookaround or an atomic group matches. */
static bool
match_child(struct oracle *oracle, const struct ast *node, size_t *at, size_t wanted_end)
{
	const struct oracle_point *point = oracle->points.at;

	while (point->node != node)
		point++;
	return run_search(oracle, (struct oracle_search){ .wanted_end = wanted_end }, point->inner,
	                  at);
}

static bool
look_finds(struct oracle *oracle, const struct ast *look, size_t at)
{
	bool found = !look->behind && match_child(oracle, look, &at, NOWHERE);

	for (size_t start = 0; look->behind && !found && start <= at; start++)
		found = match_child(oracle, look, &(size_t){ start }, at);
	return found;
}

static bool
look_holds(struct oracle *oracle, const struct ast *look, size_t at)
{
	size_t marks = oracle->trail.count;
	bool found = look_finds(oracle, look, at);

	if (look->negated)
		oracle->trail.count = marks;
	return found != look->negated;
}

static bool
any_is_set(const struct oracle *oracle, const struct ast *references)
{
	for (size_t i = 0; i < references->count; i++)
		if (any_is_set(oracle, references->children[i]))
			return true;
	for (size_t i = 0; references->kind == AST_BACKREF && i < oracle->trail.count; i++)
		if (oracle->trail.at[i].group == references->group &&
		    trail_keeps(&oracle->trail, i))
			return true;
	return false;
}

const struct ast *
oracle_branch(struct oracle *oracle, const struct ast *conditional, size_t at)
{
	const struct ast *condition = conditional->children[0];
	bool holds = condition->kind == AST_LOOK
	                 ? look_finds(oracle, condition, at) != condition->negated
	                 : any_is_set(oracle, condition);

	return conditional->children[holds ? 1 : 2];
}

static bool
repeats_capture(const struct oracle *oracle, const struct ast *node, struct oracle_capture text,
                size_t *at)
{
	const struct oracle_subject *subject = oracle->subject;

	for (size_t i = text.start; i < text.end; i++, ++*at) {
		uint32_t wanted = subject->codes[i];

		if (*at == subject->length)
			return false;
		if (node->ignore_case ? charset_fold(wanted, oracle->bytes) !=
		                            charset_fold(subject->codes[*at], oracle->bytes)
		                      : wanted != subject->codes[*at])
			return false;
	}
	return true;
}

static bool
has_at(const struct oracle_subject *subject, const struct charset *set, size_t at)
{
	return at < subject->length && charset_has(set, subject->codes[at]);
}

bool
oracle_match_simple(struct oracle *oracle, const struct ast *node, size_t *at)
{
	const struct oracle_subject *subject = oracle->subject;

	switch (node->kind) {
	case AST_SET:
		return has_at(subject, node->set, (*at)++);
	case AST_BOUNDARY:
		return ((*at > 0 && has_at(subject, node->set, *at - 1)) !=
		        has_at(subject, node->set, *at)) != node->negated;
	case AST_LOOK:
		return look_holds(oracle, node, *at);
	case AST_ATOMIC:
		return match_child(oracle, node, at, NOWHERE);
	case AST_KEEP:
		oracle_mark(oracle, OPENS, 0, *at);
		return true;
	default:
		for (size_t i = 0; i < oracle->trail.count; i++)
			if (oracle->trail.at[i].group == node->group &&
			    trail_keeps(&oracle->trail, i))
				return repeats_capture(oracle, node,
				                       trail_capture(&oracle->trail, i), at);
		return false;
	}
}

bool
oracle_match(struct oracle *oracle, const struct oracle_subject *subject, size_t start, size_t *end)
{
	struct oracle_search search = { .wants_longest = oracle->policy == RX_LONGEST,
		                        .wanted_end = NOWHERE };
	bool found;

	oracle->subject = subject;
	oracle->trail.count = oracle->steps = 0;
	oracle_mark(oracle, OPENS, 0, start);
	*end = start;
	found = !oracle->abstains &&
	        (oracle->policy == RX_POSIX ? oracle_match_posix(oracle, start, end)
	                                    : run_search(oracle, search, oracle->entry, end));
	oracle_mark(oracle, CLOSES, 0, *end);
	return found;
}
