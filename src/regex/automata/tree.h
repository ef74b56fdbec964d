/*
 * tree.h: a pattern's tree as the automata want it. Groups that nobody reads are gone, what needs
 * no backtracking is spelled without it, and each node knows its lengths.
 */
#ifndef REGEX_AUTOMATA_TREE_H
#define REGEX_AUTOMATA_TREE_H

#include "regex/regex.h"
#include "regex/syntax/syntax.h"

#define UNBOUNDED AST_UNBOUNDED

/* What a group is wanted for. */
enum use { USE_SPAN = 1, USE_HISTORY = 2 };

struct node {
	enum ast_kind kind;
	bool lazy, negated, behind, ignore_case;
	uint32_t min, max, group;
	const struct charset *set; /* an AST_LOOK with one tests one character, and has no child */
	struct node **children;
	size_t count;

	uint32_t shortest, longest; /* in characters */
	uint32_t longest_bytes;
	uint32_t positions;              /* leaves, once repeats are written out */
	uint32_t first_group, end_group; /* the groups in here are among [first_group, end_group) */
	bool backtracks;                 /* no automaton can match it */
	bool has_conditions;             /* it holds an AST_IS_SET */
	uint32_t look;                   /* the number that tnfa.c gave this lookaround, plus one */
};

struct lowering {
	struct arena *arena;
	const struct rx_options *options;
	const struct parsed *parsed;
	uint8_t *uses; /* of enum use, by group */
};

/*
 * All of these return NULL if memory is short.
 *
 * tree_exact matches what the pattern does. If group 0 is not used, it only matches in the same
 * lines. It adds to `uses` the groups that backreferences and conditions read.
 *
 * tree_relaxed needs no backtracking, and matches in every line that the pattern does.
 */
struct node *tree_exact(const struct lowering *);
struct node *tree_relaxed(const struct lowering *);
struct node *tree_anchored(struct arena *, struct node *, bool bytes);
struct node *tree_choice(struct arena *, struct node *const *, size_t count);

/* Whether every match starts at the start of a line. */
bool tree_is_anchored(const struct node *);

/* Whether a BOM that starts a line can change its matches. It must not need backtracking. */
bool tree_notices_boms(const struct node *, const struct rx_options *);

static inline bool
tree_has_groups(const struct node *node)
{
	return node->first_group < node->end_group;
}

/* Whether all its matches have as many bytes, which is then `longest_bytes`. */
static inline bool
tree_has_fixed_width(const struct node *node)
{
	return node->longest_bytes != UNBOUNDED && node->longest_bytes == node->shortest;
}

#endif
