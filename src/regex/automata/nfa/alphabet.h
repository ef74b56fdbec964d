/*
 * alphabet.h: groups the characters that a pattern never tells apart into *symbols*.
 * For \w+= there are three (word characters, '=', the rest), so a row of an automaton has three
 * entries and one for the line's edge, however many ranges \w has and however long their UTF-8 is.
 */
#ifndef REGEX_AUTOMATA_NFA_ALPHABET_H
#define REGEX_AUTOMATA_NFA_ALPHABET_H

#include "base/intern.h"
#include "regex/unicode/charset.h"

enum {
	SYMBOL_EDGE,        /* the start or end of the line; it is in no set */
	NEAR_CODES = 0x800, /* code points below this are looked up by table */
	FAR_PAGE = 64,      /* for the others, a table tells where to start searching */
	FAR_PAGES = 0x10000 / FAR_PAGE,
};

/* A zeroed alphabet is ready for alphabet_add. */
struct alphabet {
	struct intern_table sets;
	/* The addresses of the sets added, so that a large set is hashed once. */
	struct intern_table addresses;
	ARRAY(uint32_t) numbers; /* each set's number, by its index in `addresses` */
	uint32_t count;          /* how many symbols there are */
	uint32_t *members;       /* a row of bits for each set, a bit for each symbol */
	size_t words;            /* how many words such a row has */
	uint32_t *starts;        /* the code points where a run of one symbol starts */
	uint32_t *of_run;        /* the symbol of each run */
	size_t runs;
	uint32_t near[NEAR_CODES];
	uint32_t first_run[FAR_PAGES];
};

/*
 * These two return false if memory is short. Equal sets get one number. A set that is added must
 * outlive the alphabet.
 */
bool alphabet_add(struct alphabet *, const struct charset *, uint32_t *number);
bool alphabet_finish(struct alphabet *, struct arena *);
void alphabet_free(struct alphabet *);

uint32_t alphabet_far_symbol(const struct alphabet *, uint32_t code);

static inline uint32_t
alphabet_symbol(const struct alphabet *alphabet, uint32_t code)
{
	return code < NEAR_CODES ? alphabet->near[code] : alphabet_far_symbol(alphabet, code);
}

static inline bool
alphabet_has(const struct alphabet *alphabet, uint32_t set, uint32_t symbol)
{
	return alphabet->members[set * alphabet->words + symbol / 32] >> symbol % 32 & 1;
}

#endif
