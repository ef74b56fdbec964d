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
