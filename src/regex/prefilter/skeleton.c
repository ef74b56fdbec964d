#include "regex/prefilter/skeleton.h"

#include <string.h>

/* Controls are left out, since a line end inside a subject has more than one spelling. */
static bool
is_one_byte(const struct charset *set)
{
	return set->count == 1 && set->ranges->first == set->ranges->last &&
	       set->ranges->first > '\r' && set->ranges->first < 0x80;
}

void
skeleton_add(struct skeleton *self, const struct hir *node)
{
	if (self->count == sizeof self->bytes)
		return;
	if (node->kind == AST_SET && is_one_byte(node->set))
		self->bytes[self->count++] = (char)node->set->ranges->first;
	else if (node->kind == AST_SEQUENCE || node->kind == AST_GROUP ||
	         (node->kind == AST_REPEAT && node->min > 0))
		for (size_t i = 0; i < node->count; i++)
			skeleton_add(self, node->children[i]);
}

bool
skeleton_is_in(const struct skeleton *self, const char *at, const char *end)
{
	for (size_t i = 0; i < self->count; i++, at++)
		if ((at = memchr(at, self->bytes[i], (size_t)(end - at))) == NULL)
			return false;
	return true;
}
