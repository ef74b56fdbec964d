/*
 * formula.c: one walk from left to right, which keeps the few *suffixes* that the text matched
 * so far may end in. They become a clause whenever they have grown by an atom's length, and where
 * the pattern goes on with something that has too many spellings.
 */
#include "regex/rules/filter/formula.h"

#include <stdlib.h>
#include <string.h>

#include "regex/rules/filter/flat_line.h"

enum {
	MOST_SUFFIXES = 16,
	MOST_KEYS = 4,     /* a class is spelled out only if it has at most so many keys */
	MOST_MEMBERS = 12, /* and at most so many characters; the cases of a letter share a key */
	CHOICE_CLAUSES = 3,
};

/*
 * A suffix has its last key in the highest byte, and 0 is the empty suffix. No suffix of a set ends
 * in another.
 */
struct suffix_set {
	uint64_t at[MOST_SUFFIXES];
	unsigned count;
	unsigned fresh; /* characters that no clause has covered yet */
};

struct formula_builder {
	literal_formula *formula;
	bool bytes, failed;
};

static const struct suffix_set unknown_suffix = { .count = 1 };

static unsigned
unused_bits(uint64_t suffix)
{
	return suffix == 0 ? 64 : (unsigned)__builtin_ctzll(suffix) / 8 * 8;
}

static bool
ends_in(uint64_t suffix, uint64_t end)
{
	return end == 0 || (suffix ^ end) >> unused_bits(end) == 0;
}

/* False if there is no room. */
static bool
add_suffix(struct suffix_set *set, uint64_t suffix)
{
	unsigned kept = 0;

	for (unsigned i = 0; i < set->count; i++)
		if (ends_in(suffix, set->at[i]))
			return true;
	for (unsigned i = 0; i < set->count; i++)
		if (!ends_in(set->at[i], suffix))
			set->at[kept++] = set->at[i];
	if (kept == MOST_SUFFIXES)
		return false;
	set->at[kept] = suffix;
	set->count = kept + 1;
	return true;
}

static void
append(struct formula_builder *self, literal_formula *formula, uint64_t atom)
{
	self->failed |= !ARRAY_PUSH(formula, atom);
}

/* Makes a clause of the suffixes, if they tell something new and none is too short. */
static void
require(struct formula_builder *self, struct suffix_set *set)
{
	if (set->fresh == 0)
		return;
	for (unsigned i = 0; i < set->count; i++)
		if (unused_bits(set->at[i]) > 8 * (LONGEST_ATOM - SHORTEST_ATOM))
			return;
	for (unsigned i = 0; i < set->count; i++)
		append(self, self->formula, set->at[i] >> unused_bits(set->at[i]));
	append(self, self->formula, 0);
	set->fresh = 0;
}

/* Ends the literal at a place where any text may follow. */
static void
end_literal(struct formula_builder *self, struct suffix_set *set)
{
	require(self, set);
	set->at[0] = 0;
	set->count = 1;
	set->fresh = 0;
}

/* How many keys the class has; 0 if too many. */
static unsigned
list_keys(const struct charset *class, bool bytes, uint8_t keys[static MOST_KEYS])
{
	unsigned count = 0, members = 0;

	for (size_t i = 0; i < class->count; i++) {
		for (uint32_t code = class->ranges[i].first; code <= class->ranges[i].last;
		     code++) {
			uint8_t key = key_of_character(code, bytes);

			if (++members > MOST_MEMBERS)
				return 0;
			if (count > 0 && memchr(keys, key, count) != NULL)
				continue;
			if (count == MOST_KEYS)
				return 0;
			keys[count++] = key;
		}
	}
	return count;
}

static void
walk_class(struct formula_builder *self, struct suffix_set *set, const struct charset *class)
{
	uint8_t keys[MOST_KEYS];
	uint64_t old[MOST_SUFFIXES];
	unsigned key_count = list_keys(class, self->bytes, keys);

	if (key_count == 0 || key_count * set->count > MOST_SUFFIXES)
		end_literal(self, set);
	if (key_count == 0)
		return;

	unsigned old_count = set->count;

	memcpy(old, set->at, sizeof old);
	set->count = 0;
	for (unsigned i = 0; i < old_count; i++)
		for (unsigned k = 0; k < key_count; k++)
			add_suffix(set, old[i] >> 8 | (uint64_t)keys[k] << 56);
	if (++set->fresh >= LONGEST_ATOM)
		require(self, set);
}

/*
 * Finds the clauses from `first` on that are likely to be the rarest: those whose shortest atom is
 * longest, and then those with few atoms. Returns how many it has put into `best`, in order.
 */
static size_t
rank_clauses(const literal_formula *formula, size_t first, size_t best[static CHOICE_CLAUSES])
{
	size_t scores[CHOICE_CLAUSES], count = 0;

	for (size_t start = first, end; start < formula->count; start = end + 1) {
		size_t shortest = LONGEST_ATOM, rank = count;

		for (end = start; formula->at[end] != 0; end++)
			shortest = MIN(shortest, atom_length(formula->at[end]));

		size_t score = shortest * MOST_SUFFIXES - MIN(end - start, MOST_SUFFIXES);

		count = MIN(count + 1, CHOICE_CLAUSES);
		for (; rank > 0 && scores[rank - 1] < score; rank--) {
			if (rank < count) {
				scores[rank] = scores[rank - 1];
				best[rank] = best[rank - 1];
			}
		}
		if (rank < count) {
			scores[rank] = score;
			best[rank] = start;
		}
	}
	return count;
}

static void walk(struct formula_builder *, struct suffix_set *, const struct hir *);

/*
 * (a AND b) OR (c AND d) is weakened to (a OR c) AND (b OR d): clause n of a choice joins the n-th
 * best clauses of its branches.
 */
static void
walk_choice(struct formula_builder *self, struct suffix_set *set, const struct hir *choice)
{
	literal_formula *formula = self->formula, joined[CHOICE_CLAUSES] = { 0 };
	struct suffix_set after = { 0 };
	size_t fewest = CHOICE_CLAUSES, most = 0;
	bool fits = true, is_spelled_out = true;

	if (set->fresh >= SHORTEST_ATOM)
		require(self, set);
	for (size_t i = 0, first = formula->count; i < choice->count; i++) {
		struct suffix_set branch = *set;
		size_t best[CHOICE_CLAUSES];

		walk(self, &branch, choice->children[i]);
		is_spelled_out &= formula->count == first;
		after.fresh = MAX(after.fresh, branch.fresh);
		for (unsigned k = 0; k < branch.count && fits; k++)
			fits = add_suffix(&after, branch.at[k]);
		require(self, &branch);

		size_t count = self->failed ? 0 : rank_clauses(formula, first, best);

		fewest = MIN(fewest, count);
		most = MAX(most, count);
		for (size_t rank = 0; fewest > 0 && rank < CHOICE_CLAUSES; rank++)
			for (size_t k = best[rank % count]; formula->at[k] != 0; k++)
				append(self, &joined[rank], formula->at[k]);
		formula->count = first;
	}
	for (size_t rank = 0; rank < CHOICE_CLAUSES; rank++) {
		if (fewest > 0 && rank < most && !(fits && is_spelled_out)) {
			for (size_t k = 0; k < joined[rank].count; k++)
				append(self, formula, joined[rank].at[k]);
			append(self, formula, 0);
		}
		free(joined[rank].at);
	}
	*set = fits ? after : unknown_suffix;
}

/* x? is a choice of x and nothing, and x{3,} is xxx, then any text that ends in xxx. */
static void
walk_repeat(struct formula_builder *self, struct suffix_set *set, const struct hir *node)
{
	struct hir *body = node->children[0];

	if (node->min == 0 && node->max == 1) {
		struct hir nothing = { .kind = AST_SEQUENCE }, *branches[] = { body, &nothing };

		walk_choice(self, set, &(struct hir){ .children = branches, .count = 2 });
		return;
	}

	uint32_t copies = MIN(node->min, body->kind == AST_SET ? (uint32_t)LONGEST_ATOM : 1);

	for (uint32_t i = 0; i < copies; i++)
		walk(self, set, body);
	if (copies == node->max)
		return;
	end_literal(self, set);
	for (uint32_t i = 0; i < copies && body->kind == AST_SET; i++)
		walk(self, set, body);
	set->fresh = 0;
}

static void
walk_lookaround(struct formula_builder *self, const struct hir *body)
{
	struct suffix_set set = unknown_suffix;

	walk(self, &set, body);
	require(self, &set);
}

static void
walk(struct formula_builder *self, struct suffix_set *set, const struct hir *node)
{
	switch (node->kind) {
	case AST_SET:
		walk_class(self, set, node->set);
		break;
	case AST_SEQUENCE:
	case AST_GROUP:
	case AST_ATOMIC:
		for (size_t i = 0; i < node->count; i++)
			walk(self, set, node->children[i]);
		break;
	case AST_CHOICE:
		walk_choice(self, set, node);
		break;
	case AST_REPEAT:
		walk_repeat(self, set, node);
		break;
	case AST_LOOK:
		/*
		 * A line filter leaves out a lookaround that backtracks. So must this, or whether
		 * the backtracker gives up on a line would depend on how the rule was selected.
		 */
		if (node->count > 0 && !node->negated && !node->backtracks)
			walk_lookaround(self, node->children[0]);
		break;
	default:
		if (node->longest > 0)
			end_literal(self, set);
	}
}

bool
formula_of_tree(literal_formula *formula, const struct hir *tree, bool bytes)
{
	struct formula_builder self = { .formula = formula, .bytes = bytes };
	struct suffix_set set = unknown_suffix;

	formula->count = 0;
	walk(&self, &set, tree);
	require(&self, &set);
	return !self.failed;
}
