#include "regex/prefilter/literal_extractor.h"

#include <stdlib.h>

#include "base/array.h"

enum {
	FEW_LITERALS = 7, /* so many can each have one of Teddy's buckets */
	UNROLLED = 3,     /* optional rounds of a repeat */
};

void *
extractor_allocate(struct literal_extractor *self, size_t size)
{
	void *memory = malloc(size);

	self->out_of_memory |= memory == NULL;
	return memory;
}

const struct set_encoding *
extractor_encoding_of(struct literal_extractor *self, const struct charset *set)
{
	for (size_t i = 0; i < self->encoding_count; i++) {
		const struct charset *known = self->encodings[i]->set;

		if (known == set || (known->count == 1 && set->count == 1 &&
		                     known->ranges->first == set->ranges->first &&
		                     known->ranges->last == set->ranges->last))
			return self->encodings[i];
	}
	if (self->encoding_count == MOST_ENCODINGS)
		return NULL;

	struct set_encoding *encoding = arena_alloc(self->arena, 1, sizeof *encoding);

	if (encoding == NULL) {
		self->out_of_memory = true;
		return NULL;
	}
	set_encoding_make(encoding, set, self->search->options);
	return self->encodings[self->encoding_count++] = encoding;
}

size_t
extractor_count_in_sample(const struct literal_extractor *self, const struct byte_set *set)
{
	size_t count = 0;

	for (size_t word = 0; word < COUNT_OF(set->bits); word++)
		for (uint64_t bits = set->bits[word]; bits != 0; bits &= bits - 1)
			count += self->search->frequency[word * 64 + (size_t)__builtin_ctzll(bits)];
	return count;
}

size_t
extractor_count_rare(const struct literal_extractor *self, const struct set_encoding *encoding)
{
	return self->has_wide || self->search->options->one_subject
	           ? extractor_count_in_sample(self, &encoding->rare)
	           : 0;
}

void
literals_clear(struct required_literals *required)
{
	required->count = required->prefix_bytes = required->behind = 0;
	required->prefix = (struct byte_set){ 0 };
}

static bool
is_open(const struct required_literals *required)
{
	for (uint32_t i = 0; i < required->count; i++)
		if (required->literals[i].open)
			return true;
	return false;
}

void
literals_close(struct required_literals *required)
{
	for (uint32_t i = 0; i < required->count; i++)
		required->literals[i].open = false;
}

static void
extend_literal(struct required_literal *literal, const struct set_encoding *encoding)
{
	literal->open &= literal->width + encoding->width <= LITERAL_WIDTH;
	if (literal->open) {
		literal->characters[literal->count++] = encoding;
		literal->width += encoding->width;
		literal->open = !encoding->partial;
	}
}

/*
 * Turns the one literal into one for each variant of the encoding. False if it has none.
 */
static bool
extend_by_variants(struct literal_extractor *self, struct required_literals *required,
                   const struct set_encoding *encoding)
{
	struct set_encoding variants[MOST_VARIANTS];
	size_t count = set_encoding_split(variants, encoding, self->leads, self->lead_count);

	if (count < 2)
		return false;

	const struct set_encoding *kept =
	    arena_copy(self->arena, variants, count * sizeof *variants);

	if (kept == NULL) {
		self->out_of_memory = true;
		return false;
	}
	required->count = (uint32_t)count;
	while (count-- > 0) {
		required->literals[count] = required->literals[0];
		extend_literal(&required->literals[count], &kept[count]);
	}
	return true;
}

static void
extend_by_set(struct literal_extractor *self, struct required_literals *required,
              const struct charset *set)
{
	const struct set_encoding *encoding = extractor_encoding_of(self, set);

	if (encoding != NULL && self->branches && required->count == 1 &&
	    extend_by_variants(self, required, encoding))
		return;
	if (encoding == NULL ||
	    extractor_count_rare(self, encoding) * RARE_ONE_IN > self->search->sample_size) {
		literals_close(required);
		return;
	}
	for (uint32_t i = 0; i < required->count; i++)
		extend_literal(&required->literals[i], encoding);
}

bool
literals_take(struct required_literals *to, const struct required_literals *from, bool open)
{
	for (uint32_t i = 0; i < from->count; i++) {
		if (from->literals[i].open != open)
			continue;
		if (to->count == MOST_LITERALS)
			return false;
		to->literals[to->count++] = from->literals[i];
	}
	return true;
}

static void
replace_literals(struct required_literals *required, const struct required_literals *by,
                 bool only_open)
{
	required->count = 0;
	if (!only_open)
		literals_take(required, by, false);
	literals_take(required, by, true);
}

/* By any one of a choice's branches, or by any number of a repeat's optional rounds. */
static void
extend_by_any(struct literal_extractor *self, struct required_literals *required,
              const struct hir *node, unsigned depth)
{
	struct required_literals *all =
	    depth < DEEPEST ? extractor_allocate(self, 3 * sizeof *all) : NULL;
	bool is_repeat = node->kind == AST_REPEAT;
	size_t rounds = is_repeat ? MIN(node->max - node->min, (uint32_t)UNROLLED) : node->count;

	if (all != NULL)
		all->count = 0;

	bool fits = all != NULL && literals_take(all, required, false) &&
	            (!is_repeat || literals_take(all, required, true));

	for (size_t i = 0; i < rounds && fits; i++) {
		struct required_literals *branch = all + 1 + i % 2, *before = all + 2 - i % 2;

		replace_literals(branch, is_repeat && i > 0 ? before : required, true);
		extractor_extend(self, branch, node->children[is_repeat ? 0 : i], depth + 1);
		if (is_repeat && i + 1 == rounds && node->max - node->min > rounds)
			literals_close(branch);
		fits = literals_take(all, branch, false) && literals_take(all, branch, true);
	}
	if (fits)
		replace_literals(required, all, false);
	else
		literals_close(required);
	free(all);
}

/* Spelling out a few rounds of \d+ lets \.\d+\. be the literal, and not just \.\d. */
static bool
may_branch(const struct literal_extractor *self, const struct required_literals *required,
           const struct hir *repeat)
{
	if (repeat->max == repeat->min + 1)
		return required->count < FEW_LITERALS;
	return self->branches && required->count == 1 && repeat->children[0]->kind == AST_SET;
}

void
extractor_extend(struct literal_extractor *self, struct required_literals *required,
                 const struct hir *node, unsigned depth)
{
	if (node->longest == 0 || !is_open(required))
		return;
	switch (node->kind) {
	case AST_SET:
		extend_by_set(self, required, node->set);
		break;
	case AST_CHOICE:
		extend_by_any(self, required, node, depth);
		break;
	case AST_REPEAT:
		for (uint32_t i = 0; i < node->min && i <= LITERAL_WIDTH; i++)
			extractor_extend(self, required, node->children[0], depth);
		if (node->min > LITERAL_WIDTH ||
		    (node->max > node->min && !may_branch(self, required, node)))
			literals_close(required);
		else if (node->max > node->min)
			extend_by_any(self, required, node, depth);
		break;
	default:
		for (size_t i = 0; i < node->count; i++)
			extractor_extend(self, required, node->children[i], depth);
	}
}
