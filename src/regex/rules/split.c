#include "regex/rules/split.h"

enum {
	FEWEST_BRANCHES = 32,
	SPARE_NODES = 64, /* what surrounds the choice may be this much larger than a mean branch */
};

/* Whether every match of the node passes through each of its children just once. */
static bool
is_transparent(const struct ast *ast)
{
	return ast->kind == AST_SEQUENCE || ast->kind == AST_GROUP;
}

/* Of the choices that every match passes through once, the one with the most branches; or NULL. */
static const struct ast *
widest_choice(const struct ast *ast)
{
	const struct ast *widest = ast->kind == AST_CHOICE ? ast : NULL;

	for (size_t i = 0; is_transparent(ast) && i < ast->count; i++) {
		const struct ast *choice = widest_choice(ast->children[i]);

		if (choice != NULL && (widest == NULL || choice->count > widest->count))
			widest = choice;
	}
	return widest;
}

static bool
leads_to(const struct ast *ast, const struct ast *choice)
{
	bool leads = ast == choice;

	for (size_t i = 0; !leads && is_transparent(ast) && i < ast->count; i++)
		leads = leads_to(ast->children[i], choice);
	return leads;
}

static size_t
count_nodes(const struct ast *ast)
{
	size_t count = 1;

	for (size_t i = 0; i < ast->count; i++)
		count += count_nodes(ast->children[i]);
	return count;
}

/* Whether all backreferences and conditions stay within a branch. `branch` is NULL outside one. */
static bool
has_local_references(const struct ast *ast, const struct ast *choice, const struct ast *branch,
                     const struct ast *tree)
{
	const struct ast *group;

	if (ast->kind == AST_BACKREF)
		return branch != NULL && ast_find_group(branch, ast->group, &group) ==
		                             ast_find_group(tree, ast->group, &group);
	for (size_t i = 0; i < ast->count; i++)
		if (!has_local_references(ast->children[i], choice,
		                          ast == choice ? ast->children[i] : branch, tree))
			return false;
	return true;
}

/* Whether all matches have one length. It may return false though they do. */
static bool
has_fixed_length(const struct ast *ast)
{
	if (ast->kind == AST_LOOK || ast->count == 0)
		return true;
	if (!is_transparent(ast) && !(ast->kind == AST_REPEAT && ast->min == ast->max))
		return false;
	for (size_t i = 0; i < ast->count; i++)
		if (!has_fixed_length(ast->children[i]))
			return false;
	return true;
}

/*
 * See keeps_order in split.h. All before the choice must have a fixed length. Under POSIX so must
 * all after it, so that the longest match has the longest branch.
 */
static bool
keeps_order(const struct ast *ast, const struct ast *choice, enum rx_policy policy)
{
	while (ast != choice) {
		const struct ast *inner = NULL;

		for (size_t i = 0; i < ast->count; i++) {
			if (inner == NULL && leads_to(ast->children[i], choice))
				inner = ast->children[i];
			else if ((inner == NULL || policy == RX_POSIX) &&
			         !has_fixed_length(ast->children[i]))
				return false;
		}
		ast = inner != NULL ? inner : choice;
	}
	return true;
}

struct pattern_split
split_find(const struct parse_result *parsed, const struct rx_options *options)
{
	const struct ast *tree = parsed->tree, *choice = widest_choice(tree);
	size_t fewest = options->without & RX_WITHOUT_ONE_AUTOMATON ? 2 : FEWEST_BRANCHES;

	if (choice == NULL || choice->count < fewest)
		return (struct pattern_split){ 0 };

	size_t inside = count_nodes(choice), around = count_nodes(tree) - inside;

	if (around > inside / choice->count + SPARE_NODES ||
	    !has_local_references(tree, choice, NULL, tree))
		return (struct pattern_split){ 0 };
	return (struct pattern_split){ choice, keeps_order(tree, choice, options->policy) };
}

struct ast *
split_branch(struct arena *arena, struct ast *tree, const struct ast *choice, size_t branch)
{
	if (tree == choice)
		return choice->children[branch];
	if (!leads_to(tree, choice))
		return tree;

	struct ast *copy = ast_new(arena, tree->kind, tree->count);

	for (size_t i = 0; copy != NULL && i < tree->count; i++) {
		copy->group = tree->group;
		copy->children[i] = split_branch(arena, tree->children[i], choice, branch);
		if (copy->children[i] == NULL)
			return NULL;
	}
	return copy;
}
