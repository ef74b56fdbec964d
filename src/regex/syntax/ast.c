#include "regex/syntax/ast.h"

struct ast *
ast_new(struct arena *arena, enum ast_kind kind, size_t count)
{
	struct ast *node = arena_alloc(arena, 1, sizeof *node);

	if (node == NULL)
		return NULL;
	node->kind = kind;
	node->count = count;
	if (count > 0 && (node->children = arena_alloc(arena, count, sizeof(struct ast *))) == NULL)
		return NULL;
	return node;
}

size_t
ast_find_group(const struct ast *ast, uint32_t number, const struct ast **last)
{
	size_t found = ast->kind == AST_GROUP && ast->group == number;

	if (found)
		*last = ast;
	for (size_t i = 0; i < ast->count; i++)
		found += ast_find_group(ast->children[i], number, last);
	return found;
}
