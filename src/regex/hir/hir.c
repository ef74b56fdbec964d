#include "regex/hir/hir.h"

#include <assert.h>
#include <stdlib.h>

#include "regex/unicode/charset_builder.h"

static uint32_t
clamped(uint64_t length)
{
	return (uint32_t)MIN(length, UNBOUNDED);
}

static void
measure_child(struct hir *node, const struct hir *child)
{
	bool adds = node->kind != AST_CHOICE;

	node->shortest = adds ? clamped((uint64_t)node->shortest + child->shortest)
	                      : MIN(node->shortest, child->shortest);
	node->longest = adds ? clamped((uint64_t)node->longest + child->longest)
	                     : MAX(node->longest, child->longest);
	node->longest_bytes = adds ? clamped((uint64_t)node->longest_bytes + child->longest_bytes)
	                           : MAX(node->longest_bytes, child->longest_bytes);
	node->positions = clamped((uint64_t)node->positions + child->positions);
	node->first_group = MIN(node->first_group, child->first_group);
	node->end_group = MAX(node->end_group, child->end_group);
	node->backtracks |= child->backtracks;
	node->has_conditions |= child->has_conditions;
	node->has_keep |= child->has_keep;
}

struct hir *
hir_measured(struct hir *node)
{
	node->shortest = node->kind == AST_CHOICE ? UNBOUNDED : 0;
	node->longest = node->longest_bytes = node->end_group = 0;
	node->first_group = UNBOUNDED;
	node->positions = node->count == 0;
	node->backtracks = node->kind == AST_ATOMIC || node->kind == AST_BACKREF;
	node->has_conditions = node->kind == AST_IS_SET;
	node->has_keep = node->kind == AST_KEEP;
	for (size_t i = 0; i < node->count; i++) {
		if (node->children[i] == NULL)
			return NULL;
		measure_child(node, node->children[i]);
	}
	if (node->kind == AST_SET) {
		node->shortest = node->longest = 1;
	} else if (node->kind == AST_REPEAT) {
		node->shortest = clamped((uint64_t)node->shortest * node->min);
		node->longest = clamped((uint64_t)node->longest * node->max);
		node->longest_bytes = clamped((uint64_t)node->longest_bytes * node->max);
		node->positions = clamped((uint64_t)node->positions * hir_copies(node));
	} else if (node->kind == AST_GROUP) {
		node->first_group = MIN(node->first_group, node->group);
		node->end_group = MAX(node->end_group, node->group + 1);
	} else if (node->kind == AST_LOOK) {
		node->shortest = node->longest = node->longest_bytes = 0;
		node->backtracks |= hir_has_groups(node) || node->has_conditions;
	} else if (node->kind == AST_BACKREF) {
		node->longest = node->longest_bytes = UNBOUNDED;
	}
	return node;
}

struct hir *
hir_blank(struct arena *arena, struct hir model)
{
	struct hir *node = arena_alloc(arena, 1, sizeof *node);

	model.children = arena_alloc(arena, model.count, sizeof(struct hir *));
	if (node == NULL || model.children == NULL)
		return NULL;
	*node = model;
	return node;
}

struct hir *
hir_make(struct arena *arena, struct hir model, struct hir *const *children, size_t count)
{
	model.count = count;

	struct hir *node = hir_blank(arena, model);

	if (node == NULL)
		return NULL;
	for (size_t i = 0; i < count; i++)
		node->children[i] = children[i];
	return hir_measured(node);
}

struct hir *
hir_empty(struct arena *arena)
{
	return hir_make(arena, (struct hir){ .kind = AST_SEQUENCE }, NULL, 0);
}

static bool
is_empty(const struct hir *node)
{
	return node != NULL && node->kind == AST_SEQUENCE && node->count == 0;
}

struct hir *
hir_sequence(struct arena *arena, struct hir *first, struct hir *second)
{
	if (is_empty(first) || is_empty(second))
		return is_empty(first) ? second : first;
	return hir_make(arena, (struct hir){ .kind = AST_SEQUENCE },
	                (struct hir *[]){ first, second }, 2);
}

struct hir *
hir_choice(struct arena *arena, struct hir *first, struct hir *second)
{
	return hir_choice_of(arena, (struct hir *[]){ first, second }, 2);
}

struct hir *
hir_choice_of(struct arena *arena, struct hir *const *branches, size_t count)
{
	if (count == 0)
		return hir_make(arena, (struct hir){ .kind = AST_SET, .set = charset_none() }, NULL,
		                0);
	return count == 1 ? branches[0]
	                  : hir_make(arena, (struct hir){ .kind = AST_CHOICE }, branches, count);
}

struct hir *
hir_repeat(struct arena *arena, struct hir *child, uint32_t min, uint32_t max)
{
	if (min == 1 && max == 1)
		return child;
	return hir_make(arena, (struct hir){ .kind = AST_REPEAT, .min = min, .max = max }, &child,
	                1);
}

/* Whether nothing else in the pattern depends on how the node matches. */
static bool
is_self_contained(const struct hir *node)
{
	return !node->backtracks && !hir_has_groups(node);
}

struct hir *
hir_look(struct arena *arena, struct hir *body, bool behind, bool negated)
{
	struct hir look = { .kind = AST_LOOK, .behind = behind, .negated = negated };

	if (body != NULL && is_self_contained(body))
		body = hir_trimmed(arena, body, behind);
	if (body == NULL || (body->longest == 0 && !negated && is_self_contained(body)))
		return body;
	if (body->kind == AST_SET)
		look.set = body->set;
	else if (is_empty(body)) /* (?!) is (?=[]) */
		look = (struct hir){ .kind = AST_LOOK, .set = charset_none() };
	return hir_make(arena, look, &body, look.set == NULL);
}

static struct hir *
trimmed_sequence(struct arena *arena, const struct hir *node, bool front)
{
	for (size_t count = node->count; count > 0; count--) {
		struct hir *const *rest = node->children + (front ? node->count - count : 0);
		size_t edge = front ? 0 : count - 1;
		struct hir *part = hir_trimmed(arena, rest[edge], front), *copy;

		if (is_empty(part))
			continue;
		if (count == 1)
			return part;
		if ((copy = hir_make(arena, (struct hir){ .kind = AST_SEQUENCE }, rest, count)) ==
		    NULL)
			return NULL;
		copy->children[edge] = part;
		return hir_measured(copy);
	}
	return hir_empty(arena);
}

static struct hir *
trimmed_choice(struct arena *arena, const struct hir *node, bool front)
{
	struct hir *copy = hir_blank(arena, *node);

	if (copy == NULL)
		return NULL;
	for (size_t i = 0; i < node->count; i++) {
		copy->children[i] = hir_trimmed(arena, node->children[i], front);
		if (is_empty(copy->children[i]) && is_self_contained(node))
			return copy->children[i];
	}
	return hir_measured(copy);
}

struct hir *
hir_trimmed(struct arena *arena, struct hir *node, bool front)
{
	if (node == NULL)
		return NULL;
	if (node->kind == AST_SEQUENCE)
		return trimmed_sequence(arena, node, front);
	if (node->kind == AST_CHOICE)
		return trimmed_choice(arena, node, front);
	if (!is_self_contained(node))
		return node;
	if (node->kind == AST_LOOK && node->count == 1 && !node->negated && node->behind == front)
		return node->children[0];
	if (node->kind != AST_REPEAT)
		return node;
	if (node->min == 0)
		return hir_empty(arena);
	return node->min == 1 ? hir_trimmed(arena, node->children[0], front)
	                      : hir_repeat(arena, node->children[0], node->min, node->min);
}

static void
add_edge(struct charset_builder *builder, const struct hir *node, bool front)
{
	if (node->kind == AST_SET)
		charset_add_class(builder, node->set, false);
	for (size_t i = 0; i < node->count && node->longest > 0; i++) {
		const struct hir *child = node->children[front ? i : node->count - 1 - i];

		add_edge(builder, child, front);
		if (node->kind == AST_SEQUENCE && child->shortest > 0)
			return;
	}
}

const struct charset *
hir_edge(struct arena *arena, const struct hir *node, bool front)
{
	struct charset_builder builder = { 0 };

	assert(node->shortest > 0);
	add_edge(&builder, node, front);

	struct charset edge = charset_view(&builder);

	edge.ranges = arena_copy(arena, edge.ranges, edge.count * sizeof *edge.ranges);
	free(builder.ranges.at);
	return builder.failed || edge.ranges == NULL ? NULL : arena_copy(arena, &edge, sizeof edge);
}

struct hir *
hir_anchored(struct arena *arena, struct hir *tree, bool bytes)
{
	struct hir caret = {
		.kind = AST_LOOK, .behind = true, .negated = true, .set = charset_any(bytes)
	};

	return hir_sequence(arena, hir_make(arena, caret, NULL, 0), tree);
}

/*
 * `exposed`: the node may read a line's first character. That is so at the front of the pattern,
 * anywhere in a lookbehind and, inside a record, after any line end that the pattern can read.
 */
static bool
may_read_bom(const struct hir *node, const struct rx_options *options, bool exposed, bool behind)
{
	behind |= node->kind == AST_LOOK && node->behind;
	if (node->set != NULL && node->kind != AST_BOUNDARY)
		return ((exposed || behind) &&
		        charset_count_of_bom(node->set, options->bytes) > 0) ||
		       (options->one_subject &&
		        charset_has(node->set, (uint8_t)options->terminator));
	for (size_t i = 0; i < node->count; i++) {
		if (may_read_bom(node->children[i], options, exposed, behind))
			return true;
		exposed &= node->kind != AST_SEQUENCE || node->children[i]->shortest == 0;
	}
	return false;
}

bool
hir_notices_boms(const struct hir *node, const struct rx_options *options)
{
	assert(!node->backtracks);
	return node->shortest == 0 || may_read_bom(node, options, true, false);
}

bool
hir_is_anchored(const struct hir *node)
{
	switch (node->kind) {
	case AST_LOOK:
		return node->behind && node->negated &&
		       (node->set == charset_any(false) || node->set == charset_any(true));
	case AST_CHOICE:
		for (size_t i = 0; i < node->count; i++)
			if (!hir_is_anchored(node->children[i]))
				return false;
		return true;
	case AST_SEQUENCE:
	case AST_GROUP:
		for (size_t i = 0; i < node->count; i++)
			if (hir_is_anchored(node->children[i]))
				return true;
		return false;
	default:
		return false;
	}
}
