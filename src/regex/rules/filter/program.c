#include "regex/rules/filter/program.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static_assert((int)RX_MAX_REPEAT < (int)NO_MOST, "a count must fit in half a word");

struct program_writer {
	struct position_code *code;
	uint32_t depth, deepest;
	bool is_exact, failed;
};

static void
put(struct program_writer *self, uint32_t word)
{
	self->failed |= self->code->words.count >= UINT32_MAX >> OPERAND_SHIFT ||
	                !ARRAY_PUSH(&self->code->words, word);
}

static uint32_t
number_class(struct program_writer *self, const struct charset *set)
{
	struct position_code *code = self->code;
	const void *ranges = set->count > 0 ? (const void *)set->ranges : "";
	size_t size = set->count * sizeof *set->ranges;
	size_t hash = set->count > 0 ? set->ranges->first + 128 * set->count : 0;
	uint32_t *recent = &code->recent[hash % RECENT_CLASSES], number = 0;

	if (*recent != 0 && code->classes.keys.at[*recent - 1].size == size &&
	    memcmp(code->classes.keys.at[*recent - 1].bytes, ranges, size) == 0)
		return *recent - 1;
	if (intern(&code->classes, ranges, size, &number))
		*recent = number + 1;
	else
		self->failed = true;
	return number;
}

static void
put_with_class(struct program_writer *self, enum position_operation operation, bool negated,
               const struct charset *set)
{
	put(self, operation | (negated ? OPERATION_NEGATED : 0) |
	              number_class(self, set) << OPERAND_SHIFT);
}

static void
put_counts(struct program_writer *self, uint32_t least, uint32_t most)
{
	put(self, least | MIN(most, (uint32_t)NO_MOST) << COUNT_BITS);
}

static void
put_run(struct program_writer *self, const struct charset *set, uint32_t least, uint32_t most)
{
	put_with_class(self, POSITIONS_RUN, false, set);
	put_counts(self, least, most);
}

/* Puts a word whose operand is to be the size of what follows, and returns its place. */
static size_t
open_nested(struct program_writer *self, uint32_t word)
{
	self->depth++;
	self->deepest = MAX(self->deepest, self->depth);
	put(self, word);
	return self->code->words.count - 1;
}

static void
close_nested(struct program_writer *self, size_t opening)
{
	self->depth--;
	if (!self->failed)
		self->code->words.at[opening] |= (uint32_t)(self->code->words.count - opening - 1)
		                                 << OPERAND_SHIFT;
}

/*
 * `in_star`: the node is all that a loop without a limit repeats, or one branch of that. A class
 * there may as well be a run, so (?:[^"\\]|\\.)* takes a round for each escape, not each character.
 */
static void put_tree(struct program_writer *, const struct hir *, bool in_star);

static void
put_choice(struct program_writer *self, const struct hir *node, bool in_star)
{
	size_t choice = open_nested(self, POSITIONS_CHOICE);

	for (size_t i = 0; i < node->count; i++) {
		size_t branch = open_nested(self, 0);

		put_tree(self, node->children[i], in_star);
		close_nested(self, branch);
	}
	close_nested(self, choice);
}

static void
put_repeat(struct program_writer *self, const struct hir *node)
{
	const struct hir *body = node->children[0];

	while (body->kind == AST_GROUP)
		body = body->children[0];
	if (body->kind == AST_SET) {
		put_run(self, body->set, node->min, node->max);
		return;
	}

	size_t loop = open_nested(self, POSITIONS_LOOP);

	put_counts(self, node->min, node->max);
	put_tree(self, body, node->max == UNBOUNDED);
	close_nested(self, loop);
}

static void
put_lookahead(struct program_writer *self, const struct hir *node)
{
	bool was_exact = self->is_exact;
	size_t look =
	    open_nested(self, POSITIONS_LOOKAHEAD | (node->negated ? OPERATION_NEGATED : 0));

	self->is_exact = true;
	put_tree(self, node->children[0], false);
	close_nested(self, look);
	/* Negating an inexact body would lose matches. */
	if (node->negated && !self->is_exact && !self->failed)
		self->code->words.count = look;
	self->is_exact &= was_exact;
}

static void
put_tree(struct program_writer *self, const struct hir *node, bool in_star)
{
	switch (node->kind) {
	case AST_SET:
		if (in_star)
			put_run(self, node->set, 1, UNBOUNDED);
		else
			put_with_class(self, POSITIONS_READ, false, node->set);
		break;
	case AST_SEQUENCE:
	case AST_GROUP:
	case AST_ATOMIC:
		self->is_exact &= node->kind != AST_ATOMIC;
		for (size_t i = node->count; i-- > 0;)
			put_tree(self, node->children[i], in_star && node->count == 1);
		break;
	case AST_CHOICE:
		put_choice(self, node, in_star);
		break;
	case AST_REPEAT:
		put_repeat(self, node);
		break;
	case AST_BOUNDARY:
		put_with_class(self, POSITIONS_BOUNDARY, node->negated, node->set);
		break;
	case AST_LOOK:
		if (node->count == 0)
			put_with_class(self, node->behind ? POSITIONS_BEHIND : POSITIONS_AHEAD,
			               node->negated, node->set);
		else if (!node->behind)
			put_lookahead(self, node);
		else
			self->is_exact = false;
		break;
	case AST_BACKREF:
		put_run(self, charset_any(false), 0, UNBOUNDED);
		self->is_exact = false;
		break;
	default:
		self->is_exact &= node->kind == AST_KEEP;
	}
}

bool
position_code_add(struct position_code *code, const struct hir *tree,
                  struct position_program *program)
{
	struct program_writer self = { .code = code, .is_exact = true };
	uint32_t first = (uint32_t)code->words.count;

	if (!ARRAY_RESERVE(&code->words, 1))
		return false;
	put_tree(&self, tree, false);
	*program = (struct position_program){ first, (uint32_t)code->words.count, self.deepest,
		                              self.is_exact };
	return !self.failed;
}

void
position_code_free(struct position_code *code)
{
	free(code->words.at);
	intern_free(&code->classes);
}
