/*
 * hir.h: the high-level intermediate representation, a pattern's tree as the automata want it.
 * Groups that nobody reads are gone, what needs no backtracking is spelled without it, and each
 * node knows its lengths. A node may have several parents.
 */
#ifndef REGEX_HIR_HIR_H
#define REGEX_HIR_HIR_H

#include "regex/regex.h"
#include "regex/syntax/ast.h"

#define UNBOUNDED AST_UNBOUNDED

struct hir {
	enum ast_kind kind;
	bool lazy, negated, behind, ignore_case;
	uint32_t min, max, group;
	/* An AST_LOOK that has a set tests one character, and has no child. */
	const struct charset *set;

	struct hir **children;
	size_t count;

	uint32_t shortest, longest; /* in characters */
	uint32_t longest_bytes;
	uint32_t positions;              /* leaves, once repeats are written out */
	uint32_t first_group, end_group; /* the groups in here are among [first_group, end_group) */
	bool backtracks;                 /* no automaton can match it */
	bool has_conditions;             /* it holds an AST_IS_SET */
	bool has_keep;                   /* it holds a \K */
	uint32_t look;                   /* the number that tnfa.c gave this lookaround, plus one */
};

/*
 * Each maker of a node returns NULL if memory is short, and takes NULL for a child and passes it
 * on, so calls can nest unchecked.
 */

/* A node like `model` with room for its children, yet to be measured. */
struct hir *hir_blank(struct arena *, struct hir model);

/* Fills in the lengths and flags from the children. An AST_SET's maker sets longest_bytes. */
struct hir *hir_measured(struct hir *);

struct hir *hir_make(struct arena *, struct hir model, struct hir *const *, size_t count);
struct hir *hir_empty(struct arena *);
struct hir *hir_sequence(struct arena *, struct hir *first, struct hir *second);
struct hir *hir_choice(struct arena *, struct hir *first, struct hir *second);
struct hir *hir_choice_of(struct arena *, struct hir *const *, size_t count);
struct hir *hir_repeat(struct arena *, struct hir *, uint32_t min, uint32_t max);
struct hir *hir_look(struct arena *, struct hir *body, bool behind, bool negated);

/* The node with a ^ before it. */
struct hir *hir_anchored(struct arena *, struct hir *, bool bytes);

/*
 * Simplifies one end of a node, for when it only matters that there is a match and not how far that
 * end reaches. A repeat there need not go past its minimum: \w+=.* is \w=. And a lookahead at the
 * back, or a lookbehind at the front, may as well consume its text: a(?=bc) is abc.
 */
struct hir *hir_trimmed(struct arena *, struct hir *, bool front);

/* atomic.c: a tree that matches as the AST_ATOMIC node does, without backtracking; or that node. */
struct hir *atomic_spell_out(struct arena *, struct hir *);

/* factor.c: a trie that matches as the AST_CHOICE node does. It may use up the node. */
struct hir *factor_choice(struct arena *, struct hir *);

/* The characters that a match can have at its front or back. The node must not match empty. */
const struct charset *hir_edge(struct arena *, const struct hir *, bool front);

/* Whether every match starts at the start of a line. */
bool hir_is_anchored(const struct hir *);

/* Whether a BOM that starts a line can change its matches. It must not need backtracking. */
bool hir_notices_boms(const struct hir *, const struct rx_options *);

static inline bool
hir_has_groups(const struct hir *node)
{
	return node->first_group < node->end_group;
}

/* How many copies of its body an AST_REPEAT is written out as: at least one. */
static inline uint32_t
hir_copies(const struct hir *repeat)
{
	uint32_t copies = repeat->max == UNBOUNDED ? repeat->min : repeat->max;

	return copies > 0 ? copies : 1;
}

/* Whether all its matches have as many bytes, which is then `longest_bytes`. */
static inline bool
hir_has_fixed_width(const struct hir *node)
{
	return node->longest_bytes != UNBOUNDED && node->longest_bytes == node->shortest;
}

#endif
