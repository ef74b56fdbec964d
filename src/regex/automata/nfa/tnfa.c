/*
 * tnfa.c: Thompson's construction, from right to left: each piece is given the state that follows
 * it. Loops have the shapes that RE2 gives them, since the shape decides what an empty iteration
 * does.
 */
#include "regex/automata/nfa/tnfa.h"

#include <assert.h>
#include <stdlib.h>

enum { MOST_STATES = 5 * RX_MAX_POSITIONS };

struct tnfa_builder {
	struct tnfa *nfa;
	struct tnfa_common *common;
	const struct tnfa_pattern *pattern;
	enum rx_status status; /* once it is not RX_OK, nothing more is added */
	bool backwards, anchored, posix, in_loop, in_empty_loop;
	bool may_skip; /* a match may pass here more than once, or not at all */
	uint16_t depth;
};

static uint32_t
add(struct tnfa_builder *builder, struct nfa_state state)
{
	struct tnfa *nfa = builder->nfa;

	state.depth = builder->depth;
	if (state.kind == NFA_FORK)
		state.circular = builder->in_empty_loop;
	else if (state.kind == NFA_TAG)
		state.certain = !builder->may_skip;
	if (builder->status == RX_OK && nfa->states.count >= MOST_STATES)
		builder->status = RX_REFUSED;
	if (builder->status == RX_OK && !ARRAY_PUSH(&nfa->states, state))
		builder->status = RX_NO_MEMORY;
	if (builder->status != RX_OK)
		return NFA_START;
	nfa->kind_counts[state.kind]++;
	return (uint32_t)nfa->states.count - 1;
}

static uint32_t
add_plain(struct tnfa_builder *builder, enum nfa_kind kind, uint32_t arg, uint32_t out)
{
	return add(builder, (struct nfa_state){ .kind = (uint8_t)kind, .arg = arg, .out = out });
}

static uint32_t
add_with_set(struct tnfa_builder *builder, enum nfa_kind kind, const struct charset *set,
             bool negated, uint32_t out)
{
	struct nfa_state state = { .kind = (uint8_t)kind, .negated = negated, .out = out };

	if (builder->status == RX_OK && !alphabet_add(&builder->common->alphabet, set, &state.arg))
		builder->status = RX_NO_MEMORY;
	return add(builder, state);
}

/* Sets a fork's two ways: `in` to a body and `past` it. A loop's fork is made before its body. */
static uint32_t
patch_fork(struct tnfa_builder *builder, uint32_t fork, uint32_t in, uint32_t past, bool past_first)
{
	if (builder->status == RX_OK) {
		builder->nfa->states.at[fork].out = past_first ? past : in;
		builder->nfa->states.at[fork].arg = past_first ? in : past;
	}
	return fork;
}

static uint32_t
add_fork(struct tnfa_builder *builder, uint32_t in, uint32_t past, bool past_first)
{
	return patch_fork(builder, add_plain(builder, NFA_FORK, 0, 0), in, past, past_first);
}

/*
 * Negative tags, for a path that bypasses the groups [first, end). In a loop only POSIX has them:
 * under the other policies a group keeps its text from an earlier iteration. Outside loops they
 * change no result but save TDFA states, since a tag then has a register whether or not the path
 * passed its group, and the two cases need not be told apart.
 */
static uint32_t
add_unset(struct tnfa_builder *builder, uint32_t first, uint32_t end, uint32_t out)
{
	const uint32_t *of_mark = builder->nfa->tags->of_mark;

	if (first >= end || (builder->in_loop && !builder->posix))
		return out;

	struct nfa_state state = { .kind = NFA_UNSET,
		                   .arg = of_mark[2 * (size_t)first],
		                   .end = of_mark[2 * (size_t)end],
		                   .out = out };

	return state.arg < state.end ? add(builder, state) : out;
}

/* A state of a stretch (see points.c), and how many characters of that lie before it. */
struct stretch_state {
	uint32_t state, offset;
};

static void
reach(struct tnfa_builder *builder, struct intern_table *reached, struct stretch_state place)
{
	uint32_t number;

	if (builder->status == RX_OK && !intern(reached, &place, sizeof place, &number))
		builder->status = RX_NO_MEMORY;
}

/*
 * Sets a tag after the next `delay` characters of every path from `start`, by putting it behind
 * each state that reads the last of them. Only paths from `start` come to those states.
 */
static void
add_delayed_tag(struct tnfa_builder *builder, uint32_t tag, uint32_t delay, uint32_t start)
{
	struct intern_table reached = { 0 };
	uint32_t point = NFA_START, tagged = NFA_START; /* branches that end alike share a state */

	reach(builder, &reached, (struct stretch_state){ start, 0 });
	for (size_t i = 0; i < reached.keys.count && builder->status == RX_OK; i++) {
		const struct stretch_state *place = reached.keys.at[i].bytes;
		struct nfa_state state = builder->nfa->states.at[place->state];
		uint32_t offset = place->offset + (state.kind == NFA_READ);

		assert(state.kind < NFA_ACCEPT && state.out != NFA_START);
		if (state.kind == NFA_FORK)
			reach(builder, &reached, (struct stretch_state){ state.arg, offset });
		if (offset < delay) {
			reach(builder, &reached, (struct stretch_state){ state.out, offset });
			continue;
		}
		if (state.out != point) {
			point = state.out;
			tagged = add_plain(builder, NFA_TAG, tag, point);
		}
		builder->nfa->states.at[place->state].out = tagged;
	}
	intern_free(&reached);
}

static uint32_t
add_mark(struct tnfa_builder *builder, uint32_t mark, uint32_t out)
{
	const struct tag_base *base = &builder->pattern->bases[mark];

	if (builder->pattern->uses[mark / 2] & USE_HISTORY)
		out = add_plain(builder, NFA_EVENT, mark, out);
	if (base->delay > 0)
		add_delayed_tag(builder, builder->nfa->tags->of_mark[mark], base->delay, out);
	else if (base->used && base->base == mark)
		out = add_plain(builder, NFA_TAG, builder->nfa->tags->of_mark[mark], out);
	return out;
}

static uint32_t build(struct tnfa_builder *, struct hir *, uint32_t out);

/*
 * POSIX makes a subexpression as long as it can before it looks at what follows. So one of variable
 * length lies one level deeper, and ends in an NFA_LEAVE: see "Precedence" in closure.c.
 */
static uint32_t
build_subexpression(struct tnfa_builder *builder, struct hir *node, uint32_t out)
{
	if (!builder->posix || node->shortest == node->longest)
		return build(builder, node, out);
	builder->depth++;
	out = build(builder, node, add_plain(builder, NFA_LEAVE, 0, out));
	builder->depth--;
	return out;
}

static uint32_t
build_sequence(struct tnfa_builder *builder, const struct hir *node, uint32_t out)
{
	for (size_t i = 0; i < node->count; i++) {
		struct hir *child = node->children[builder->backwards ? i : node->count - 1 - i];

		out =
		    i == 0 ? build(builder, child, out) : build_subexpression(builder, child, out);
	}
	return out;
}

static uint32_t
build_choice(struct tnfa_builder *builder, const struct hir *node, uint32_t out)
{
	uint32_t rest = 0;

	for (size_t i = node->count; i-- > 0;) {
		struct hir *branch = node->children[i];
		uint32_t own_first = MIN(branch->first_group, node->end_group);
		uint32_t own_end = MAX(branch->end_group, own_first);
		uint32_t in = build(builder, branch, out);

		in = add_unset(builder, node->first_group, own_first, in);
		in = add_unset(builder, own_end, node->end_group, in);
		rest = i == node->count - 1 ? in : add_fork(builder, in, rest, false);
	}
	return rest;
}

/* x{2,4} is xx(x(x)?)?, and x{2,} is xx+. */
static uint32_t
build_repeat(struct tnfa_builder *builder, const struct hir *node, uint32_t out)
{
	struct hir *body = node->children[0];
	uint32_t past =
	    node->min > 0 ? out : add_unset(builder, node->first_group, node->end_group, out);
	uint32_t copies = node->max == UNBOUNDED ? MAX(node->min, 1) : node->max;
	uint32_t in = copies > 0 ? out : past;
	bool was_in_loop = builder->in_loop, was_in_empty_loop = builder->in_empty_loop;

	builder->in_loop |= node->max > 1;
	builder->in_empty_loop |= node->max == UNBOUNDED && body->shortest == 0;
	for (uint32_t copy = copies; copy > 0 && builder->status == RX_OK; copy--) {
		if (copy == copies && node->max == UNBOUNDED) {
			uint32_t again = add_plain(builder, NFA_FORK, 0, 0);

			in = build_subexpression(builder, body, again);
			patch_fork(builder, again, in, out, node->lazy);
			if (node->min == 0 && body->shortest > 0 && past == out) {
				in = again;
				break;
			}
		} else {
			in = build_subexpression(builder, body, in);
		}
		/* In POSIX only the first optional iteration may be empty, so a tie skips it. */
		if (copy > node->min)
			in = copy == 1 ? add_fork(builder, in, past, node->lazy)
			               : add_fork(builder, in, out, node->lazy || builder->posix);
	}
	builder->in_loop = was_in_loop;
	builder->in_empty_loop = was_in_empty_loop;
	return in;
}

static uint32_t
build_call(struct tnfa_builder *builder, enum nfa_kind kind, const struct hir *node, uint32_t out)
{
	struct hir *body = node->children[0];
	bool posix = builder->posix;

	builder->posix = false; /* a body's first match is taken */

	uint32_t in = build(builder, body, add_plain(builder, NFA_RETURN, 0, 0));

	builder->posix = posix;
	return add(builder, (struct nfa_state){ .kind = (uint8_t)kind,
	                                        .negated = node->negated,
	                                        .arg = in,
	                                        .end = body->longest,
	                                        .out = out });
}

/* Gives a lookaround its number. False if memory is short. */
static bool
add_lookaround(struct tnfa_common *common, struct hir *node)
{
	const struct hir *body = node->children[0];
	struct lookaround *look = arena_alloc(common->arena, 1, sizeof *look);

	if (look == NULL || !ARRAY_PUSH(&common->looks, look))
		return false;
	look->node = node;
	node->look = (uint32_t)common->looks.count;
	return body->shortest == 0 ||
	       (look->edge = hir_edge(common->arena, body, !node->behind)) != NULL;
}

/*
 * Asking a lookaround is slow, so it stands behind a test of its nearest character, which mostly
 * decides: (?!bot) is (?!b)|(?=b)(?!bot).
 */
static uint32_t
build_look(struct tnfa_builder *builder, struct hir *node, uint32_t out)
{
	enum nfa_kind side = node->behind != builder->backwards ? NFA_BEHIND : NFA_AHEAD;

	if (node->count == 0)
		return add_with_set(builder, side, node->set, node->negated, out);
	if (node->backtracks)
		return build_call(builder, node->behind ? NFA_CALL_BEHIND : NFA_CALL_AHEAD, node,
		                  out);
	if (node->look == 0 && !add_lookaround(builder->common, node)) {
		builder->status = RX_NO_MEMORY;
		return out;
	}

	const struct charset *edge = builder->common->looks.at[node->look - 1]->edge;
	uint32_t in = add(builder, (struct nfa_state){ .kind = NFA_LOOK,
	                                               .negated = node->negated,
	                                               .arg = node->look - 1,
	                                               .out = out });

	if (edge == NULL)
		return in;
	in = add_with_set(builder, side, edge, false, in);
	return node->negated
	           ? add_fork(builder, add_with_set(builder, side, edge, true, out), in, false)
	           : in;
}

static uint32_t
build_by_kind(struct tnfa_builder *builder, struct hir *node, uint32_t out)
{
	const struct tag_layout *tags = builder->nfa->tags;

	switch (node->kind) {
	case AST_SET:
		return add_with_set(builder, NFA_READ, node->set, false, out);
	case AST_SEQUENCE:
		return build_sequence(builder, node, out);
	case AST_CHOICE:
		return build_choice(builder, node, out);
	case AST_REPEAT:
		return build_repeat(builder, node, out);
	case AST_GROUP:
		out =
		    build(builder, node->children[0], add_mark(builder, 2 * node->group + 1, out));
		return add_mark(builder, 2 * node->group, out);
	case AST_BOUNDARY:
		return add_with_set(builder, NFA_BOUNDARY, node->set, node->negated, out);
	case AST_LOOK:
		return build_look(builder, node, out);
	case AST_ATOMIC:
		return build_call(builder, NFA_ATOMIC, node, out);
	case AST_BACKREF:
		return add(builder,
		           (struct nfa_state){ .kind = NFA_BACKREF,
		                               .negated = node->ignore_case,
		                               .arg = tags->of_mark[2 * (size_t)node->group],
		                               .out = out });
	case AST_IS_SET:
		return add(builder,
		           (struct nfa_state){ .kind = NFA_IS_SET,
		                               .negated = node->negated,
		                               .arg = tags->of_mark[2 * (size_t)node->group + 1],
		                               .out = out });
	case AST_KEEP:
		return add_plain(builder, NFA_TAG, tags->keep, out);
	case AST_CONDITIONAL:
		break;
	}
	assert(node->kind != AST_CONDITIONAL); /* lowering leaves none */
	return out;
}

static uint32_t
build(struct tnfa_builder *builder, struct hir *node, uint32_t out)
{
	bool could_skip = builder->may_skip;

	builder->may_skip |= node->kind != AST_SEQUENCE && node->kind != AST_GROUP;
	out = build_by_kind(builder, node, out);
	builder->may_skip = could_skip;
	return out;
}

static enum rx_status
build_search(struct tnfa_builder *builder, const struct tnfa_pattern *patterns, size_t count,
             uint16_t depth)
{
	const struct charset *skipped =
	    builder->anchored ? charset_none() : charset_any(builder->common->bytes);
	uint32_t start = add_plain(builder, NFA_FORK, 0, 0);
	uint32_t skip = add_with_set(builder, NFA_READ, skipped, false, start);
	uint32_t in = skip;

	assert(start == NFA_START);
	builder->nfa->alphabet = &builder->common->alphabet;
	builder->nfa->patterns = count;
	builder->depth = depth;
	builder->may_skip = count > 1;
	for (size_t i = count; i-- > 0;) {
		builder->pattern = &patterns[i];

		uint32_t accept = add_plain(builder, NFA_ACCEPT, (uint32_t)i, 0);
		uint32_t first = build(builder, patterns[i].tree, accept);

		in = i == count - 1 ? first : add_fork(builder, first, in, false);
	}
	patch_fork(builder, start, in, skip, false);
	return builder->status;
}

enum rx_status
tnfa_build(struct tnfa *nfa, struct tnfa_common *common, const struct tnfa_pattern *patterns,
           size_t count, const struct tag_layout *tags, enum rx_policy policy)
{
	struct tnfa_builder builder = { .nfa = nfa, .common = common, .posix = policy == RX_POSIX };

	nfa->tags = tags != NULL ? tags : tags_none();
	nfa->goal = tags != NULL && count > 0 && patterns[0].uses[0] != 0 ? GOAL_SPANS : GOAL_LINE;
	return build_search(&builder, patterns, count, policy != RX_GREEDY);
}

static enum rx_status
build_body(struct tnfa *nfa, struct tnfa_common *common, const struct hir *look,
           enum tnfa_goal goal)
{
	struct tnfa_builder builder = { .nfa = nfa,
		                        .common = common,
		                        .backwards = goal == GOAL_ENDS && !look->behind,
		                        .anchored = goal == GOAL_LINE };

	*nfa = (struct tnfa){ .goal = goal, .tags = tags_none() };
	return build_search(&builder, &(struct tnfa_pattern){ .tree = look->children[0] }, 1, 0);
}

enum rx_status
tnfa_common_finish(struct tnfa_common *common)
{
	enum rx_status status = RX_OK;

	/* Building one lookaround lists those inside it. */
	for (size_t i = 0; i < common->looks.count && status == RX_OK; i++) {
		struct lookaround *look = common->looks.at[i];

		status = build_body(&look->nfa, common, look->node, GOAL_ENDS);
		if (status == RX_OK && !look->node->behind)
			status = build_body(&look->anchored, common, look->node, GOAL_LINE);
	}
	if (status == RX_OK && !alphabet_finish(&common->alphabet, common->arena))
		status = RX_NO_MEMORY;
	for (size_t i = 0; i < common->looks.count && status == RX_OK; i++) {
		struct lookaround *look = common->looks.at[i];

		status = tnfa_finish(&look->nfa, common->arena);
		if (status == RX_OK && !look->node->behind)
			status = tnfa_finish(&look->anchored, common->arena);
	}
	return status;
}

void
tnfa_free(struct tnfa *nfa)
{
	free(nfa->states.at);
}

void
tnfa_common_free(struct tnfa_common *common)
{
	for (size_t i = 0; i < common->looks.count; i++) {
		tnfa_free(&common->looks.at[i]->nfa);
		tnfa_free(&common->looks.at[i]->anchored);
	}
	free(common->looks.at);
	alphabet_free(&common->alphabet);
}
