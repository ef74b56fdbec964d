#include "regex/automata/node.h"

#include <stdlib.h>

#include "regex/syntax/draft.h"

static uint32_t
clamped(uint64_t length)
{
	return (uint32_t)MIN(length, UNBOUNDED);
}

static void
measure_child(struct node *node, const struct node *child)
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
}

struct node *
node_measured(struct node *node)
{
	node->shortest = node->kind == AST_CHOICE ? UNBOUNDED : 0;
	node->longest = node->longest_bytes = node->end_group = 0;
	node->first_group = UNBOUNDED;
	node->positions = node->count == 0;
	node->backtracks = node->kind == AST_ATOMIC || node->kind == AST_BACKREF;
	node->has_conditions = node->kind == AST_IS_SET;
	for (size_t i = 0; i < node->count; i++) {
		if (node->children[i] == NULL)
			return NULL;
		measure_child(node, node->children[i]);
	}
	if (node->kind == AST_SET) {
		node->shortest = node->longest = 1;
	} else if (node->kind == AST_REPEAT) {
		uint32_t copies = MAX(node->max == UNBOUNDED ? node->min : node->max, 1);

		node->shortest = clamped((uint64_t)node->shortest * node->min);
		node->longest = clamped((uint64_t)node->longest * node->max);
		node->longest_bytes = clamped((uint64_t)node->longest_bytes * node->max);
		node->positions = clamped((uint64_t)node->positions * copies);
	} else if (node->kind == AST_GROUP) {
		node->first_group = MIN(node->first_group, node->group);
		node->end_group = MAX(node->end_group, node->group + 1);
	} else if (node->kind == AST_LOOK) {
		node->shortest = node->longest = node->longest_bytes = 0;
		node->backtracks |= tree_has_groups(node) || node->has_conditions;
	} else if (node->kind == AST_BACKREF) {
		node->longest = node->longest_bytes = UNBOUNDED;
	}
	return node;
}

struct node *
node_blank(struct arena *arena, struct node model)
{
	struct node *node = arena_alloc(arena, 1, sizeof *node);

	model.children = arena_alloc(arena, model.count, sizeof(struct node *));
	if (node == NULL || model.children == NULL)
		return NULL;
	*node = model;
	return node;
}

struct node *
node_make(struct arena *arena, struct node model, struct node *const *children, size_t count)
{
	model.count = count;

	struct node *node = node_blank(arena, model);

	if (node == NULL)
		return NULL;
	for (size_t i = 0; i < count; i++)
		node->children[i] = children[i];
	return node_measured(node);
}

struct node *
node_empty(struct arena *arena)
{
	return node_make(arena, (struct node){ .kind = AST_SEQUENCE }, NULL, 0);
}

static bool
is_empty(const struct node *node)
{
	return node != NULL && node->kind == AST_SEQUENCE && node->count == 0;
}

struct node *
node_sequence(struct arena *arena, struct node *first, struct node *second)
{
	if (is_empty(first) || is_empty(second))
		return is_empty(first) ? second : first;
	return node_make(arena, (struct node){ .kind = AST_SEQUENCE },
	                 (struct node *[]){ first, second }, 2);
}

struct node *
node_choice(struct arena *arena, struct node *first, struct node *second)
{
	return tree_choice(arena, (struct node *[]){ first, second }, 2);
}

struct node *
tree_choice(struct arena *arena, struct node *const *branches, size_t count)
{
	if (count == 0)
		return node_make(arena, (struct node){ .kind = AST_SET, .set = charset_none() },
		                 NULL, 0);
	return count == 1 ? branches[0]
	                  : node_make(arena, (struct node){ .kind = AST_CHOICE }, branches, count);
}

struct node *
node_repeat(struct arena *arena, struct node *child, uint32_t min, uint32_t max)
{
	if (min == 1 && max == 1)
		return child;
	return node_make(arena, (struct node){ .kind = AST_REPEAT, .min = min, .max = max }, &child,
	                 1);
}

/* Whether nothing else in the pattern depends on how it matches. */
static bool
is_self_contained(const struct node *node)
{
	return !node->backtracks && !tree_has_groups(node);
}

struct node *
node_look(struct arena *arena, struct node *body, bool behind, bool negated)
{
	struct node look = { .kind = AST_LOOK, .behind = behind, .negated = negated };

	if (body != NULL && is_self_contained(body))
		body = node_trimmed(arena, body, behind);
	if (body == NULL || (body->longest == 0 && !negated && is_self_contained(body)))
		return body;
	if (body->kind == AST_SET)
		look.set = body->set;
	else if (is_empty(body)) /* (?!) is (?=[]) */
		look = (struct node){ .kind = AST_LOOK, .set = charset_none() };
	return node_make(arena, look, &body, look.set == NULL);
}

static struct node *
trimmed_sequence(struct arena *arena, const struct node *node, bool front)
{
	for (size_t count = node->count; count > 0; count--) {
		struct node *const *rest = node->children + (front ? node->count - count : 0);
		size_t edge = front ? 0 : count - 1;
		struct node *part = node_trimmed(arena, rest[edge], front), *copy;

		if (is_empty(part))
			continue;
		if (count == 1)
			return part;
		if ((copy = node_make(arena, (struct node){ .kind = AST_SEQUENCE }, rest, count)) ==
		    NULL)
			return NULL;
		copy->children[edge] = part;
		return node_measured(copy);
	}
	return node_empty(arena);
}

static struct node *
trimmed_choice(struct arena *arena, const struct node *node, bool front)
{
	struct node *copy = node_blank(arena, *node);

	if (copy == NULL)
		return NULL;
	for (size_t i = 0; i < node->count; i++) {
		copy->children[i] = node_trimmed(arena, node->children[i], front);
		if (is_empty(copy->children[i]) && is_self_contained(node))
			return copy->children[i];
	}
	return node_measured(copy);
}

struct node *
node_trimmed(struct arena *arena, struct node *node, bool front)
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
		return node_empty(arena);
	return node->min == 1 ? node_trimmed(arena, node->children[0], front)
	                      : node_repeat(arena, node->children[0], node->min, node->min);
}

static void
add_edge(struct draft *draft, const struct node *node, bool front)
{
	if (node->kind == AST_SET)
		draft_add_class(draft, node->set, false);
	for (size_t i = 0; i < node->count && node->longest > 0; i++) {
		const struct node *child = node->children[front ? i : node->count - 1 - i];

		add_edge(draft, child, front);
		if (node->kind == AST_SEQUENCE && child->shortest > 0)
			return;
	}
}

const struct charset *
node_edge(struct arena *arena, const struct node *node, bool front)
{
	struct draft draft = { 0 };

	add_edge(&draft, node, front);

	struct charset edge = draft_view(&draft);

	edge.ranges = arena_copy(arena, edge.ranges, edge.count * sizeof *edge.ranges);
	free(draft.ranges.at);
	return draft.failed || edge.ranges == NULL ? NULL : arena_copy(arena, &edge, sizeof edge);
}
