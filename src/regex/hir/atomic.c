/*
 * atomic.c: an atomic group keeps only the first path through its body. That is the path which
 * takes a fork's second way only where the first leads to no match of the body, and a negative
 * lookahead can say so: (?>a+|ab) is aa*(?!a)|(?!a)ab. Where the next character decides, as it
 * mostly does, the lookahead is of one character or is left out: (?>GET|POST) is GET|POST.
 *
 * The result can have the square of the body's size, so large bodies stay with the backtracker. So
 * do those with tags or conditions, and with loops that can match empty.
 */
#include "regex/hir/hir.h"

#include <assert.h>

#include "base/array.h"

enum { LARGEST_BODY = 1024, MOST_GROWTH = 16, COMPARED_CHARACTERS = 3, FEW_BRANCHES = 8 };

/* What follows the set that the node starts with. NULL if there is none, or memory is short. */
static struct hir *
after_first_set(struct arena *arena, const struct hir *node)
{
	if (node->kind == AST_SET)
		return hir_empty(arena);
	if (node->kind != AST_SEQUENCE || node->count == 0)
		return NULL;

	struct hir *head = after_first_set(arena, node->children[0]);
	struct hir *rest = head != NULL ? hir_blank(arena, *node) : NULL;

	if (rest == NULL)
		return NULL;
	for (size_t i = 0; i < node->count; i++)
		rest->children[i] = i == 0 ? head : node->children[i];
	return hir_measured(rest);
}

/* Whether the first few characters show that two nodes never match at one place, as "a" and "". */
static bool
are_exclusive(struct arena *arena, const struct hir *one, const struct hir *other)
{
	for (int depth = 0; depth < COMPARED_CHARACTERS; depth++) {
		if (one == NULL || other == NULL || one->shortest == 0 || other->shortest == 0)
			return false;

		const struct charset *ones = hir_edge(arena, one, true);
		const struct charset *others = hir_edge(arena, other, true);

		if (ones != NULL && others != NULL && !charset_overlaps(ones, others))
			return true;
		one = after_first_set(arena, one);
		other = after_first_set(arena, other);
	}
	return false;
}

/* The guard (?!preferred), for a path that goes on with `own`; empty if it would always hold. */
static struct hir *
unless(struct arena *arena, struct hir *preferred, const struct hir *own)
{
	if (preferred == NULL || own == NULL)
		return NULL;
	return are_exclusive(arena, preferred, own) ? hir_empty(arena)
	                                            : hir_look(arena, preferred, false, true);
}

/* A tree that has only one of the node's paths: the first after which `rest` matches. */
static struct hir *first_path(struct arena *, struct hir *, struct hir *rest);

static struct hir *
first_of_sequence(struct arena *arena, const struct hir *node, struct hir *rest)
{
	struct hir *copy = hir_blank(arena, *node);

	if (copy == NULL)
		return NULL;
	for (size_t i = node->count; i-- > 0;) {
		copy->children[i] = first_path(arena, node->children[i], rest);
		rest = hir_sequence(arena, node->children[i], rest);
	}
	return hir_measured(copy);
}

static struct hir *
first_of_choice(struct arena *arena, const struct hir *node, struct hir *rest)
{
	struct hir *copy = hir_blank(arena, *node);
	struct hir **rivals = arena_alloc(arena, node->count, sizeof(struct hir *));

	if (copy == NULL || rivals == NULL)
		return NULL;
	for (size_t i = 0; i < node->count; i++) {
		struct hir *branch = node->children[i];
		struct hir *own = hir_sequence(arena, branch, rest);
		size_t count = 0; /* of the earlier branches that may match where this one does */

		for (size_t k = 0; k < i; k++)
			if (i > FEW_BRANCHES ||
			    !are_exclusive(arena, hir_sequence(arena, node->children[k], rest),
			                   own))
				rivals[count++] = node->children[k];

		struct hir *earlier =
		    hir_sequence(arena, hir_choice_of(arena, rivals, count), rest);
		struct hir *guard = count == 0 ? hir_empty(arena) : unless(arena, earlier, own);

		copy->children[i] = hir_sequence(arena, guard, first_path(arena, branch, rest));
	}
	return hir_measured(copy);
}

/* What is left of a repeat after one iteration. */
static struct hir *
remainder_of(struct arena *arena, const struct hir *repeat)
{
	struct hir model = *repeat;

	model.min -= model.min > 0;
	model.max -= model.max != UNBOUNDED;
	return model.max == 0 ? hir_empty(arena) : hir_make(arena, model, repeat->children, 1);
}

static struct hir *
first_of_repeat(struct arena *arena, const struct hir *node, struct hir *rest)
{
	struct hir *body = node->children[0], *more = remainder_of(arena, node);
	struct hir *after_body = hir_sequence(arena, more, rest);
	struct hir *once = first_path(arena, body, after_body);

	if (node->min > 0)
		return hir_sequence(arena, once, first_path(arena, more, rest));

	struct hir *going_on = hir_sequence(arena, body, after_body);
	struct hir *stop = node->lazy ? hir_empty(arena) : unless(arena, going_on, rest);

	if (node->lazy)
		once = hir_sequence(arena, unless(arena, rest, going_on), once);
	if (node->max == UNBOUNDED)
		return hir_sequence(arena, hir_repeat(arena, once, 0, UNBOUNDED), stop);
	return hir_choice(arena, hir_sequence(arena, once, first_path(arena, more, rest)), stop);
}

static struct hir *
first_path(struct arena *arena, struct hir *node, struct hir *rest)
{
	if (node == NULL || rest == NULL)
		return NULL;
	if (node->shortest == node->longest) /* all its paths end alike */
		return node;
	if (node->kind == AST_SEQUENCE)
		return first_of_sequence(arena, node, rest);
	assert(node->kind == AST_CHOICE || node->kind == AST_REPEAT); /* see size_of */
	return node->kind == AST_CHOICE ? first_of_choice(arena, node, rest)
	                                : first_of_repeat(arena, node, rest);
}

/* x{n,m}+ for a set x is x{m}|x{n,m-1}(?!x), whatever the counts. */
static struct hir *
without_giving_back(struct arena *arena, const struct hir *repeat)
{
	struct hir *one = repeat->children[0];
	uint32_t max = repeat->max;

	if (repeat->lazy || repeat->min == max)
		return hir_repeat(arena, one, repeat->min, repeat->min);

	struct hir *some = hir_repeat(arena, one, repeat->min, max == UNBOUNDED ? max : max - 1);
	struct hir *stops = hir_sequence(arena, some, hir_look(arena, one, false, true));

	return max == UNBOUNDED ? stops
	                        : hir_choice(arena, hir_repeat(arena, one, max, max), stops);
}

/* How many nodes first_path would visit; LARGEST_BODY if too many, or it cannot do the job. */
static size_t
size_of(const struct hir *node)
{
	size_t size = 1;

	if (node->backtracks || node->has_conditions || node->kind == AST_GROUP ||
	    node->kind == AST_KEEP ||
	    (node->kind == AST_REPEAT && node->max > 1 && node->children[0]->shortest == 0))
		return LARGEST_BODY;
	for (size_t i = 0; i < node->count && size < LARGEST_BODY && node->kind != AST_LOOK; i++)
		size += size_of(node->children[i]);
	if (node->kind == AST_REPEAT)
		size *= node->max == UNBOUNDED ? node->min + 1 : MAX(node->max, 1);
	return MIN(size, LARGEST_BODY);
}

struct hir *
atomic_spell_out(struct arena *arena, struct hir *atomic)
{
	struct hir *body = atomic->children[0];

	assert(atomic->kind == AST_ATOMIC);
	if (body->kind == AST_REPEAT && body->children[0]->kind == AST_SET)
		return without_giving_back(arena, body);
	if (body->positions >= LARGEST_BODY || size_of(body) == LARGEST_BODY)
		return atomic;

	struct hir *spelled = first_path(arena, body, hir_empty(arena));

	return spelled != NULL && spelled->positions > MOST_GROWTH * body->positions ? atomic
	                                                                             : spelled;
}
