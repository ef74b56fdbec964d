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
	POSITIONS_READ, /* one character of the class */
	/* A run of the class; the next word has the least count, and above it the most. */
	POSITIONS_RUN,
	POSITIONS_BEHIND,   /* the character before is of the class */
	POSITIONS_AHEAD,    /* the character after is of the class */
	POSITIONS_BOUNDARY, /* exactly one of those two is */

	/* The operand of these is the number of words that they enclose. */
	POSITIONS_CHOICE, /* branches, each after a word that gives its size */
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
	struct intern_table classes;     /* the ranges of each class */
	uint32_t recent[RECENT_CLASSES]; /* a cache of class numbers plus one, by a cheap hash */
};

struct position_program {
	uint32_t first, end; /* the program's place in position_code.words */
	uint32_t depth;      /* how deep its operations nest */

	/*
	 * Whether it finds exactly the starts of matches. Otherwise it finds more: it takes a
	 * backreference for any text, and ignores conditions, atomicity, and lookbehinds of more
	 * than one character.
	 */
	bool is_exact;
};

/* False if memory is short. The tree need not outlive the call. */
bool position_code_add(struct position_code *, const struct hir *, struct position_program *);
void position_code_free(struct position_code *);

#endif
