/*
 * factor.c: cat|dog|cow is c(?:at|ow)|dog. A search starts all branches at every position, so each
 * state of its automaton costs as much to build as the choice has branches. For 3,000 words in a
 * group, a search of 8 MB takes a sixth of the time.
 */
#include "regex/hir/factor.h"

enum {
	MOST_HEADS = 256,
	DEEPEST = 4,
};

/* The set that a branch starts with, or NULL. Equal sets of one pattern have one address. */
static const struct charset *
head_of(const struct hir *branch)
{
	if (branch->kind != AST_SEQUENCE || branch->count == 0 ||
	    branch->children[0]->kind != AST_SET)
		return NULL;
	return branch->children[0]->set;
}

/*
 * How many branches from the first on may be sorted by their heads: those are equal or have no
 * character in common, so that the order of two with different heads never counts.
 */
static size_t
count_sortable(struct hir *const *branches, size_t count)
{
	const struct charset *heads[MOST_HEADS];
	size_t known = 0;

	for (size_t i = 0; i < count; i++) {
		const struct charset *head = head_of(branches[i]);
		size_t k = 0;

		if (head == NULL)
			return i;
		while (k < known && heads[k] != head && !charset_overlaps(heads[k], head))
			k++;
		if (k == MOST_HEADS || (k < known && heads[k] != head))
			return i;
		if (k == known)
			heads[known++] = head;
	}
	return count;
}

static struct hir *factor(struct arena *, struct hir **branches, size_t count, unsigned depth);

/* Joins the first branch and all others with its head, and leaves NULL in their places. */
static struct hir *
join(struct arena *arena, struct hir **branches, size_t count, unsigned depth)
{
	struct hir *first = branches[0];
	size_t kin = 0;

	for (size_t i = 0; i < count; i++)
		kin += branches[i] != NULL && head_of(branches[i]) == head_of(first);
	if (kin == 1)
		return first;

	struct hir **tails = arena_alloc(arena, kin, sizeof(struct hir *));

	for (size_t i = 0, k = 0; tails != NULL && k < kin; i++) {
		const struct hir *branch = branches[i];

		if (branch == NULL || head_of(branch) != head_of(first))
			continue;
		tails[k] = hir_make(arena, (struct hir){ .kind = AST_SEQUENCE },
		                    branch->children + 1, branch->count - 1);
		if (tails[k++] == NULL)
			return NULL;
		branches[i] = NULL;
	}
	return tails != NULL
	           ? hir_sequence(arena, first->children[0], factor(arena, tails, kin, depth + 1))
	           : NULL;
}

static struct hir *
factor(struct arena *arena, struct hir **branches, size_t count, unsigned depth)
{
	size_t kept = 0;

	for (size_t i = 0; i < count;) {
		size_t end = i + (depth < DEEPEST ? count_sortable(branches + i, count - i) : 0);

		if (end == i)
			branches[kept++] = branches[i++];
		for (; i < end; i++)
			if (branches[i] != NULL &&
			    (branches[kept++] = join(arena, branches + i, end - i, depth)) == NULL)
				return NULL;
	}
	return hir_choice_of(arena, branches, kept);
}

struct hir *
factor_choice(struct arena *arena, struct hir *choice)
{
	if (hir_has_groups(choice))
		return choice;
	return factor(arena, choice->children, choice->count, 0);
}
