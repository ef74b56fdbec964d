/*
 * program.h: a rule as operations on sets of positions, for positions.h to run. It is the
 * tree written out from its last character to its first, in about a word for each, with no groups
 * and no priorities. Counted repeats stay one operation.
 */
#ifndef REGEX_RULES_FILTER_PROGRAM_H
#define REGEX_RULES_FILTER_PROGRAM_H

#include "base/intern.h"
#include "regex/hir/hir.h"

/* A word is an operation, then a bit for "negated", then the operand. */
enum position_operation {
	POSITIONS_READ,     /* one character of the class */
	POSITIONS_RUN,      /* as many as the next word says: the least, and above it the most */
	POSITIONS_BEHIND,   /* the character before is of the class */
	POSITIONS_AHEAD,    /* the one after is */
	POSITIONS_BOUNDARY, /* just one of the two is */

	/* The operand of these is the number of words that they enclose. */
	POSITIONS_CHOICE, /* of branches, each after a word that gives its size */
	POSITIONS_LOOP,   /* a word of counts, as for a run, and the body */
	POSITIONS_LOOKAHEAD,
};

enum {
	OPERATION_MASK = 7,
	OPERATION_NEGATED = 8,
	OPERAND_SHIFT = 4,
	RECENT_CLASSES = 512,
	COUNT_BITS = 16,
	NO_MOST = (1 << COUNT_BITS) - 1,
};

/* The programs of all rules. A zeroed one is ready. */
struct position_code {
	ARRAY(uint32_t) words;
	struct intern_table classes;     /* their ranges */
	uint32_t recent[RECENT_CLASSES]; /* numbers plus one, by a hash that is quick to take */
};

struct position_program {
	uint32_t first, end; /* words */
	uint32_t depth;      /* of the operations that enclose others */

	/*
	 * If not, it finds more starts than there are: it takes a backreference for any text, and
	 * ignores conditions, atomicity, and lookbehinds of more than one character.
	 */
	bool is_exact;
};

/* False if memory is short. The tree need not outlive the call. */
bool position_code_add(struct position_code *, const struct hir *, struct position_program *);
void position_code_free(struct position_code *);

static inline struct charset
position_code_class(const struct position_code *code, uint32_t number)
{
	const struct interned *key = &code->classes.keys.at[number];

	return (struct charset){ key->bytes, key->size / sizeof(struct code_range) };
}

#endif
