#include "regex/automata/tree.h"

#include "base/array.h"
#include "base/utf8.h"

enum {
	LONGEST_CONTEXT = 255, /* a trailing context is read again for the next match */
	MOST_COPIES = 16,      /* of groups, in the place of backreferences */
};

struct lowerer {
	const struct lowering *job;
	const struct ast *context; /* the trailing lookahead, if it was moved behind the match */
	bool relaxed, in_copy;
	unsigned copies;
};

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
}

/* Works out what a node knows from its children. A set's longest_bytes is its maker's to give. */
static struct node *
measured(struct node *node)
{
	node->shortest = node->kind == AST_CHOICE ? UNBOUNDED : 0;
	node->longest = node->longest_bytes = node->end_group = 0;
	node->first_group = UNBOUNDED;
	node->positions = node->count == 0;
	node->backtracks = node->kind == AST_ATOMIC || node->kind == AST_BACKREF;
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
		node->backtracks |= tree_has_groups(node);
	} else if (node->kind == AST_BACKREF) {
		node->longest = node->longest_bytes = UNBOUNDED;
	}
	return node;
}

/* A node like `model` with room for its children, yet to be measured. */
static struct node *
blank(struct arena *arena, struct node model)
{
	struct node *node = arena_alloc(arena, 1, sizeof *node);

	model.children = arena_alloc(arena, model.count, sizeof(struct node *));
	if (node == NULL || model.children == NULL)
		return NULL;
	*node = model;
	return node;
}

/* NULL if that or any child is short of memory. */
static struct node *
make(struct arena *arena, struct node model, struct node *const *children, size_t count)
{
	model.count = count;

	struct node *node = blank(arena, model);

	if (node == NULL)
		return NULL;
	for (size_t i = 0; i < count; i++)
		node->children[i] = children[i];
	return measured(node);
}

static struct node *
make_empty(struct arena *arena)
{
	return make(arena, (struct node){ .kind = AST_SEQUENCE }, NULL, 0);
}

static struct node *
make_pair(struct arena *arena, enum ast_kind kind, struct node *first, struct node *second)
{
	return make(arena, (struct node){ .kind = kind }, (struct node *[]){ first, second }, 2);
}

static struct node *
make_repeat(struct arena *arena, struct node *child, uint32_t min, uint32_t max)
{
	return make(arena, (struct node){ .kind = AST_REPEAT, .min = min, .max = max }, &child, 1);
}

static struct node *
make_set(const struct lowering *job, const struct charset *set)
{
	struct node *node = make(job->arena, (struct node){ .kind = AST_SET, .set = set }, NULL, 0);

	if (node == NULL)
		return NULL;
	if (!job->options->bytes && set->count > 0 && set->ranges[set->count - 1].last > 0x7F)
		node->longest_bytes = UTF8_LONGEST;
	else /* a CRLF inside a subject is read as one LF */
		node->longest_bytes = job->options->one_subject && charset_has(set, '\n') ? 2 : 1;
	return node;
}

struct node *
tree_choice(struct arena *arena, struct node *const *branches, size_t count)
{
	static const struct charset nothing = { 0 };

	if (count == 0)
		return make(arena, (struct node){ .kind = AST_SET, .set = &nothing }, NULL, 0);
	return count == 1 ? branches[0]
	                  : make(arena, (struct node){ .kind = AST_CHOICE }, branches, count);
}

static struct node *lower(struct lowerer *, const struct ast *);

/* x{n,m}+ for a set x is x{m}|x{n,m-1}(?!x). */
static struct node *
without_giving_back(struct arena *arena, struct node *repeat)
{
	struct node *one = repeat->children[0];
	struct node no_more = { .kind = AST_LOOK, .negated = true, .set = one->set };
	uint32_t max = repeat->max;

	if (repeat->lazy || repeat->min == max)
		return make_repeat(arena, one, repeat->min, repeat->min);

	struct node *some = make_repeat(arena, one, repeat->min, max == UNBOUNDED ? max : max - 1);
	struct node *stops = make_pair(arena, AST_SEQUENCE, some, make(arena, no_more, NULL, 0));

	return max == UNBOUNDED
	           ? stops
	           : make_pair(arena, AST_CHOICE, make_repeat(arena, one, max, max), stops);
}

/* Counts the groups of a number, and gives the last. */
static size_t
find_group(const struct ast *ast, uint32_t number, const struct ast **group)
{
	size_t found = ast->kind == AST_GROUP && ast->group == number;

	if (found)
		*group = ast;
	for (size_t i = 0; i < ast->count; i++)
		found += find_group(ast->children[i], number, group);
	return found;
}

/* A backreference matches no more than its group does without assertions; else anything. */
static struct node *
relax_backreference(struct lowerer *lowerer, const struct ast *ast)
{
	const struct lowering *job = lowerer->job;
	const struct ast *group = NULL;

	if (ast->ignore_case || lowerer->in_copy || ++lowerer->copies > MOST_COPIES ||
	    find_group(job->parsed->tree, ast->group, &group) != 1 || group == NULL)
		return make_repeat(job->arena, make_set(job, charset_any(job->options->bytes)), 0,
		                   UNBOUNDED);

	struct lowerer copier = { .job = job, .relaxed = true, .in_copy = true };

	return lower(&copier, group);
}

static bool
needs_backtracking(const struct ast *ast)
{
	bool needs = ast->kind == AST_ATOMIC || ast->kind == AST_BACKREF;

	for (size_t i = 0; i < ast->count && !needs; i++)
		needs = needs_backtracking(ast->children[i]);
	return needs;
}

static bool
is_left_out(const struct lowerer *lowerer, const struct ast *ast)
{
	if (ast->kind == AST_KEEP)
		return lowerer->relaxed || lowerer->job->uses[0] == 0;
	if (ast->kind == AST_LOOK && lowerer->relaxed)
		return lowerer->in_copy || needs_backtracking(ast);
	return ast == lowerer->context || (ast->kind == AST_BOUNDARY && lowerer->in_copy);
}

/* Spells a node that has one child more plainly, where that can be done. */
static struct node *
simplified(const struct lowerer *lowerer, struct node *node)
{
	struct node *child = node->children[0];

	switch (node->kind) {
	case AST_SEQUENCE:
		return child;
	case AST_GROUP:
		return lowerer->relaxed || lowerer->job->uses[node->group] == 0 ? child : node;
	case AST_LOOK:
		if (child->kind == AST_SET) {
			node->set = child->set;
			node->count = 0;
		}
		return node;
	case AST_ATOMIC:
		if (lowerer->relaxed || child->kind == AST_SET)
			return child;
		if (child->kind == AST_REPEAT && child->children[0]->kind == AST_SET)
			return without_giving_back(lowerer->job->arena, child);
		return node;
	default:
		return node;
	}
}

static struct node *
lower(struct lowerer *lowerer, const struct ast *ast)
{
	struct arena *arena = lowerer->job->arena;

	if (is_left_out(lowerer, ast))
		return make_empty(arena);
	if (ast->kind == AST_SET)
		return make_set(lowerer->job, ast->set);
	if (ast->kind == AST_BACKREF && lowerer->relaxed)
		return relax_backreference(lowerer, ast);

	struct node *node = blank(arena, (struct node){ .kind = ast->kind,
	                                                .lazy = ast->lazy,
	                                                .negated = ast->negated,
	                                                .behind = ast->behind,
	                                                .ignore_case = ast->ignore_case,
	                                                .min = ast->min,
	                                                .max = ast->max,
	                                                .group = ast->group,
	                                                .set = ast->set,
	                                                .count = ast->count });

	if (node == NULL)
		return NULL;
	for (size_t i = 0; i < ast->count; i++)
		node->children[i] = lower(lowerer, ast->children[i]);
	if (measured(node) == NULL)
		return NULL;
	return node->count == 1 ? simplified(lowerer, node) : node;
}

/*
 * To tell which lines match, a repeat at either end need not go past its minimum: \w+=.* is \w=.
 * And a lookaround that faces outwards may as well consume its text.
 */
static struct node *
trimmed(struct arena *arena, struct node *node, bool front)
{
	if (node == NULL || node->backtracks)
		return node;
	if (node->kind == AST_LOOK && node->count == 1 && !node->negated && node->behind == front)
		return trimmed(arena, node->children[0], front);
	if (node->kind == AST_REPEAT)
		return node->min == 0 ? make_empty(arena)
		                      : make_repeat(arena, node->children[0], node->min, node->min);
	if (node->kind != AST_SEQUENCE && node->kind != AST_CHOICE)
		return node;

	size_t empty = 0;

	for (size_t i = 0; i < node->count && (node->kind == AST_CHOICE || i == empty); i++) {
		struct node **child = &node->children[front ? i : node->count - 1 - i];

		*child = trimmed(arena, *child, front);
		empty += *child != NULL && (*child)->kind == AST_SEQUENCE && (*child)->count == 0;
	}
	return empty == node->count ? make_empty(arena) : measured(node);
}

static struct node *
lower_for_lines(struct lowerer *lowerer)
{
	struct arena *arena = lowerer->job->arena;
	struct node *tree = lower(lowerer, lowerer->job->parsed->tree);

	if (tree == NULL || tree->backtracks)
		return tree;
	return trimmed(arena, trimmed(arena, tree, true), false);
}

static void
use_referenced_groups(const struct ast *ast, uint8_t *uses)
{
	if (ast->kind == AST_BACKREF)
		uses[ast->group] |= USE_SPAN;
	for (size_t i = 0; i < ast->count; i++)
		use_referenced_groups(ast->children[i], uses);
}

struct node *
tree_exact(const struct lowering *job)
{
	struct lowerer lowerer = { .job = job };
	const struct ast *last = job->parsed->tree;
	struct node *context = NULL;

	use_referenced_groups(job->parsed->tree, job->uses);
	if (job->uses[0] == 0)
		return lower_for_lines(&lowerer);

	/* Trailing context: x(?=y) is (x)y, with the match's end as a tag between them. */
	while (last->kind == AST_SEQUENCE && last->count > 0)
		last = last->children[last->count - 1];
	if (job->options->policy == RX_GREEDY && last->kind == AST_LOOK && !last->behind &&
	    !last->negated) {
		context = lower(&lowerer, last->children[0]);
		if (context == NULL)
			return NULL;
		if (context->kind != AST_SET && context->longest <= LONGEST_CONTEXT)
			lowerer.context = last;
	}

	struct node *body = lower(&lowerer, job->parsed->tree);
	struct node *match = make(job->arena, (struct node){ .kind = AST_GROUP }, &body, 1);

	return lowerer.context != NULL ? make_pair(job->arena, AST_SEQUENCE, match, context)
	                               : match;
}

struct node *
tree_relaxed(const struct lowering *job)
{
	return lower_for_lines(&(struct lowerer){ .job = job, .relaxed = true });
}

bool
tree_is_anchored(const struct node *node)
{
	switch (node->kind) {
	case AST_LOOK:
		return node->behind && node->negated &&
		       (node->set == charset_any(false) || node->set == charset_any(true));
	case AST_CHOICE:
		for (size_t i = 0; i < node->count; i++)
			if (!tree_is_anchored(node->children[i]))
				return false;
		return true;
	case AST_SEQUENCE:
	case AST_GROUP:
		for (size_t i = 0; i < node->count; i++)
			if (tree_is_anchored(node->children[i]))
				return true;
		return false;
	default:
		return false;
	}
}
