/*
 * points.c: deterministic points, which Borsotti and Trafimovich (2022, section 7) propose.
 *
 * In a*(a{20}a*) a path may enter the group at each of the last 20 characters, so a TDFA keeps 20
 * values of the opening tag and shifts them along at every step. But each path that matches goes on
 * through exactly 20 characters. If the tag is set after those, only the paths that got that far
 * have a value, and the group's start is found by going 20 characters back.
 *
 * A mark's *stretch* is the characters that every path from it reads before it can meet a path that
 * has read more or fewer, or that did not pass the mark. Setting the tag at the stretch's end is
 * always right, and never takes more registers. It can cost a state, so it is only done where the
 * stretch overlaps itself: where one path may enter it while another is inside.
 *
 * Building both automata to compare them would cost more than most searches. So overlap is judged
 * from the sets of characters, in one pass over the HIR, and a misjudgement only costs speed.
 */
#include "regex/automata/tags/points.h"

#include <assert.h>
#include <stdlib.h>

#include "base/array.h"

enum {
	MOST_JUDGED = 64, /* only so many characters of a stretch are searched for an overlap */
	/* The most tags moved in one pattern; tnfa.c walks the whole stretch of each. */
	MOST_MOVED = 32,
};

/*
 * The registers that a move must save to pay for counting characters at each match. A match's start
 * gains least, since a prefilter keeps the automaton from most of the text before it. In
 * instructions on an access log, a move takes ^.*(.{5})$ to a tenth, but would add a third to
 * (\w{4})/(\w{4}).
 */
enum { LEAST_SAVED = 2, LEAST_SAVED_AT_START = 8 };

/* A set of characters in outline: exact for ASCII, and modulo 64 for the rest. */
struct set_signature {
	uint64_t ascii[2], others;
};

/* What is known of the paths that come to a place in the pattern. */
struct left_context {
	struct set_signature last;      /* the character that they have just read */
	const struct charset *boundary; /* the word characters, if they have passed a \b since */
	bool varies;                    /* they can come at different positions */
	bool at_start;                  /* they are a fixed distance from the match's start */
};

/*
 * A *level* is the whole pattern, a branch or the body of a repeat: a path passes all of it or
 * none. With its groups and sequences opened up, it is a list of these.
 */
struct level_item {
	const struct hir *node; /* NULL for a mark */
	uint32_t mark;
	/* The length of the stretch from here, and of its part that is ASCII. */
	uint32_t stretch, ascii_stretch;
	size_t stretch_end; /* the item in which the stretch ends, or the level's end */
};

/* Bit i stands for a path that has read i characters of a stretch when another enters it. */
struct stretch_overlaps {
	uint64_t brief;   /* both can read the next character */
	uint64_t lasting; /* both can read on until the first is through */
};

struct point_finder {
	struct tnfa_pattern *pattern;
	/* The items of the current level, after those of the levels around it. */
	ARRAY(struct level_item)
	items;
	uint32_t moved;
};

static const struct set_signature any_character = { { UINT64_MAX, UINT64_MAX }, UINT64_MAX };

/* The bits from `first` to `last`, both modulo 64. */
static uint64_t
bit_range(uint32_t first, uint32_t last)
{
	uint64_t bits = last - first >= 63 ? UINT64_MAX : (UINT64_C(2) << (last - first)) - 1;

	return bits << first % 64 | bits >> (64 - first % 64) % 64;
}

static struct set_signature
signature_of(const struct charset *set)
{
	struct set_signature signature = { 0 };

	for (size_t i = 0; i < set->count && signature.others != UINT64_MAX; i++) {
		uint32_t first = set->ranges[i].first, last = set->ranges[i].last;

		if (first < 64)
			signature.ascii[0] |= bit_range(first, MIN(last, 63));
		if (first < 128 && last >= 64)
			signature.ascii[1] |= bit_range(MAX(first, 64), MIN(last, 127));
		if (last >= 128)
			signature.others |= bit_range(MAX(first, 128), last);
	}
	return signature;
}

static struct set_signature
signature_union(struct set_signature a, struct set_signature b)
{
	return (struct set_signature){ { a.ascii[0] | b.ascii[0], a.ascii[1] | b.ascii[1] },
		                       a.others | b.others };
}

/* The ASCII characters of `a` that are not in `b`. */
static struct set_signature
signature_less(struct set_signature a, struct set_signature b)
{
	return (struct set_signature){ { a.ascii[0] & ~b.ascii[0], a.ascii[1] & ~b.ascii[1] }, 0 };
}

static bool
signatures_overlap(struct set_signature a, struct set_signature b)
{
	return ((a.ascii[0] & b.ascii[0]) | (a.ascii[1] & b.ascii[1]) | (a.others & b.others)) != 0;
}

static bool
signatures_equal(struct set_signature a, struct set_signature b)
{
	return a.ascii[0] == b.ascii[0] && a.ascii[1] == b.ascii[1] && a.others == b.others;
}

/* Whether a stretch goes on past the node. With `ascii`, it has to be fixed in bytes too. */
static bool
is_passed_whole(const struct hir *node, bool ascii)
{
	return ascii ? hir_has_fixed_width(node) : node->shortest == node->longest;
}

/* The copies of a repeat's body that tnfa.c lays end to end, before any fork or loop. */
static uint32_t
straight_copies(const struct hir *repeat)
{
	return repeat->min - (repeat->max == UNBOUNDED && repeat->min > 0);
}

/* The length of the stretch from a node's start, as far as it lies in the node. */
static uint32_t
stretch_into(const struct hir *node, bool ascii)
{
	uint32_t length = node->kind == AST_CHOICE ? UNBOUNDED : 0;

	if (is_passed_whole(node, ascii))
		return node->shortest;
	if (node->kind == AST_REPEAT && straight_copies(node) == 0)
		return 0;
	if (node->kind == AST_REPEAT && is_passed_whole(node->children[0], ascii))
		return straight_copies(node) * node->children[0]->shortest;
	for (size_t i = 0; i < node->count; i++) {
		uint32_t part = stretch_into(node->children[i], ascii);

		length = node->kind == AST_CHOICE ? MIN(length, part) : length + part;
		if (node->kind != AST_CHOICE && !is_passed_whole(node->children[i], ascii))
			break;
	}
	return length;
}

/* Adds to sets[i] what the node's character i can be. `count` must not go past the stretch. */
static void
add_sets(struct set_signature *sets, uint32_t count, const struct hir *node)
{
	size_t parts = node->kind == AST_REPEAT ? node->min : node->count;

	if (node->kind == AST_SET)
		*sets = signature_union(*sets, signature_of(node->set));
	for (size_t i = 0, offset = 0; i < parts && offset < count && node->longest > 0; i++) {
		const struct hir *child = node->children[node->kind == AST_REPEAT ? 0 : i];

		add_sets(sets + offset, count - (uint32_t)offset, child);
		offset += node->kind == AST_CHOICE ? 0 : child->shortest;
	}
}

/* The characters that a match of the node can end with. */
static struct set_signature
last_characters(const struct hir *node)
{
	struct set_signature last = { 0 };

	if (node->kind == AST_SET)
		return signature_of(node->set);
	for (size_t i = node->count; i-- > 0 && node->longest > 0;) {
		last = signature_union(last, last_characters(node->children[i]));
		if (node->kind == AST_SEQUENCE && node->children[i]->shortest > 0)
			break;
	}
	return last;
}

static struct left_context
context_after(struct left_context context, const struct hir *node)
{
	if (node->longest > 0) {
		struct set_signature last = last_characters(node);

		return (struct left_context){
			.last = node->shortest > 0 ? last : signature_union(last, context.last),
			.varies = context.varies || node->shortest != node->longest,
			.at_start = context.at_start && node->shortest == node->longest,
		};
	}
	if (hir_is_anchored(node))
		context.varies = false;
	else if (node->kind == AST_BOUNDARY && !node->negated)
		context.boundary = node->set;
	else if (node->kind == AST_LOOK && node->behind && node->negated && node->set != NULL)
		context.last = signature_less(context.last, signature_of(node->set));
	return context;
}

/*
 * Whether the level has no more to read once the stretch from `item` ends, except for more of the
 * repeat in which it does: \w{5}, \w{5,9}, and \w{5,} with anything after it.
 */
static bool
ends_in_a_run(const struct point_finder *finder, const struct level_item *item)
{
	for (size_t i = item->stretch_end; i < finder->items.count; i++) {
		const struct hir *node = finder->items.at[i].node;

		if (i == item->stretch_end && node->kind == AST_REPEAT && node->max == UNBOUNDED)
			return true;
		if (i > item->stretch_end && node != NULL && node->longest > 0)
			return false;
	}
	return true;
}

/* Whether a path `shift` characters into the stretch can finish it while another starts it. */
static bool
has_period(const struct set_signature *sets, uint32_t count, uint32_t shift)
{
	for (uint32_t i = shift; i < count; i++)
		if (!signatures_overlap(sets[i], sets[i - shift]))
			return false;
	return true;
}

/*
 * Finds where the stretch from `item` overlaps itself. A second path can enter only where the path
 * inside has just read a character that can precede the mark.
 */
static struct stretch_overlaps
find_overlaps(const struct point_finder *finder, const struct level_item *item,
              struct left_context context)
{
	struct set_signature sets[MOST_JUDGED] = { 0 };
	uint32_t count = MIN(item->stretch, MOST_JUDGED);
	struct stretch_overlaps overlaps = { 0 };
	bool is_uniform = true;

	for (size_t i = 0, offset = 0; offset < count; i++) {
		const struct hir *node = item[i].node;

		if (node == NULL)
			continue;
		if (offset == 0 && node->longest == 0)
			context = context_after(context, node);
		add_sets(sets + offset, count - (uint32_t)offset, node);
		offset += node->shortest;
	}
	if (context.boundary != NULL && signatures_overlap(sets[0], signature_of(context.boundary)))
		context.last = signature_less(context.last, signature_of(context.boundary));
	for (uint32_t i = 1; i < count && context.varies; i++) {
		if (signatures_overlap(sets[i - 1], context.last) &&
		    signatures_overlap(sets[i], sets[0])) {
			overlaps.brief |= UINT64_C(1) << i;
			overlaps.lasting |= (uint64_t)has_period(sets, count, i) << i;
		}
		is_uniform &= signatures_equal(sets[i], sets[0]);
	}

	/* A match that starts later in the same run never wins, so its tag is dead code anyway. */
	if (context.at_start && is_uniform && ends_in_a_run(finder, item))
		return (struct stretch_overlaps){ 0 };
	return overlaps;
}

/*
 * Decides whether to move a mark's tag. Going back over bytes is a subtraction, but over characters
 * it is a loop, so that kind of move must save more.
 */
static void
consider_mark(struct point_finder *finder, const struct level_item *item,
              struct left_context context)
{
	struct tag_base *base = &finder->pattern->bases[item->mark];

	if (!base->movable || item->stretch < 2 || !context.varies || finder->moved == MOST_MOVED)
		return;

	struct stretch_overlaps overlaps = find_overlaps(finder, item, context);
	uint64_t in_ascii = item->ascii_stretch < MOST_JUDGED
	                        ? (UINT64_C(1) << item->ascii_stretch) - 1
	                        : UINT64_MAX;

	assert(base->base == item->mark && base->delay == 0);
	if (__builtin_popcountll(overlaps.lasting & ~in_ascii) >=
	    (context.at_start ? LEAST_SAVED_AT_START : LEAST_SAVED))
		base->delay = base->characters = item->stretch;
	else if ((overlaps.brief & in_ascii) != 0)
		base->delay = item->ascii_stretch;
	finder->moved += base->delay > 0;
}

static bool
list_items(struct point_finder *finder, const struct hir *node)
{
	if (node->kind == AST_GROUP)
		return ARRAY_PUSH(&finder->items, (struct level_item){ .mark = 2 * node->group }) &&
		       list_items(finder, node->children[0]) &&
		       ARRAY_PUSH(&finder->items,
		                  (struct level_item){ .mark = 2 * node->group + 1 });
	if (node->kind != AST_SEQUENCE)
		return ARRAY_PUSH(&finder->items, (struct level_item){ .node = node });
	for (size_t i = 0; i < node->count; i++)
		if (!list_items(finder, node->children[i]))
			return false;
	return true;
}

static void
measure_stretches(struct point_finder *finder, size_t first)
{
	struct level_item next = { .stretch_end = finder->items.count };

	for (size_t i = finder->items.count; i-- > first; next = finder->items.at[i]) {
		struct level_item *item = &finder->items.at[i];
		const struct hir *node = item->node;
		bool goes_on = node == NULL || is_passed_whole(node, false);

		item->stretch_end = goes_on ? next.stretch_end : i;
		item->stretch = goes_on ? next.stretch : 0;
		if (node == NULL || is_passed_whole(node, true))
			item->ascii_stretch = next.ascii_stretch;
		if (node != NULL) {
			item->stretch += stretch_into(node, false);
			item->ascii_stretch += stretch_into(node, true);
		}
		assert(item->ascii_stretch <= item->stretch);
	}
}

static bool search_level(struct point_finder *, const struct hir *, struct left_context);

/* The branches of a choice, or the body of a repeat, which may also follow itself. */
static bool
search_inner_levels(struct point_finder *finder, const struct hir *node,
                    struct left_context context)
{
	if (node->kind == AST_REPEAT && node->max > 1)
		context = (struct left_context){
			.last = signature_union(context.last, last_characters(node)),
			.varies = true,
		};
	for (size_t i = 0; i < node->count; i++)
		if (hir_has_groups(node->children[i]) &&
		    !search_level(finder, node->children[i], context))
			return false;
	return true;
}

static bool
search_level(struct point_finder *finder, const struct hir *level, struct left_context context)
{
	size_t first = finder->items.count;

	if (!list_items(finder, level))
		return false;
	measure_stretches(finder, first);
	for (size_t i = first; i < finder->items.count; i++) {
		const struct hir *node = finder->items.at[i].node;

		if (node == NULL)
			consider_mark(finder, &finder->items.at[i], context);
		else if (search_inner_levels(finder, node, context))
			context = context_after(context, node);
		else
			return false;
	}
	finder->items.count = first;
	return true;
}

/* The marks that are fixed on a moved tag lie further from it by as much. */
static void
update_distances(struct tag_layout *tags, const struct tnfa_pattern *pattern)
{
	for (size_t mark = 0; mark < 2 * ((size_t)pattern->group_count + 1); mark++) {
		struct tag_base *own = &pattern->bases[mark];
		const struct tag_base *base = &pattern->bases[own->base];

		if (!own->used)
			continue;
		own->characters = base->characters;
		own->back += base->delay - base->characters;
		tags->counts_characters |= own->characters > 0;
	}
}

bool
points_move_tags(struct tag_layout *tags, struct tnfa_pattern *patterns, size_t count)
{
	struct left_context search = { .last = any_character, .varies = true, .at_start = true };
	struct point_finder finder = { 0 };
	bool done = true;

	for (finder.pattern = patterns; finder.pattern < patterns + count && done;
	     finder.pattern++) {
		assert(!finder.pattern->tree->backtracks && !finder.pattern->tree->has_conditions);
		finder.moved = 0;
		if (hir_has_groups(finder.pattern->tree))
			done = search_level(&finder, finder.pattern->tree, search);
		if (finder.moved > 0)
			update_distances(tags, finder.pattern);
	}
	free(finder.items.at);
	return done;
}
