/*
 * aho_corasick.h: an Aho-Corasick automaton over characters, for lists of strings.
 *
 * A state is the longest suffix of the text read so far that is a prefix of some string, and that
 * starts where a match may. So under -w and -x the failure links pass over all other suffixes, and
 * a state's longest string always starts at an allowed place: no chain of outputs is ever walked.
 */
#ifndef REGEX_EXEC_LITERAL_AHO_CORASICK_H
#define REGEX_EXEC_LITERAL_AHO_CORASICK_H

#include "base/array.h"
#include "base/utf8.h"
#include "regex/regex.h"
#include "regex/unicode/charset.h"

/* No step leads to the root: one that finds no way on leads to TRIE_DEAD. */
enum { TRIE_DEAD, TRIE_ROOT };

enum { TRIE_PAGE = 256 };

#define TRIE_NO_STRING UINT32_MAX

/* Nodes are numbered level by level, so the children of one end where those of the next begin. */
struct trie_node {
	uint32_t letter; /* the letter on the edge that leads here; siblings are in its order */
	uint32_t children;
	uint32_t failure;
	uint32_t string; /* the longest string that ends here, and of equal ones the earliest */
};

struct trie {
	struct rx_options options;

	/*
	 * The strings' characters are *letters* from 1 on; all others are 0. Under -i, all cases of
	 * a character are one letter.
	 */
	uint32_t letter_count;
	ARRAY(uint32_t) letters; /* by code point, in pages; the first page is all 0 */
	uint16_t pages[(UNICODE_LAST + 1) / TRIE_PAGE];

	ARRAY(struct trie_node) nodes;
	ARRAY(uint32_t) levels; /* the first node of each depth */
	uint32_t *lengths;      /* the length of each string, in characters */

	/* The first nodes, where most steps are taken, have a full row of successors. */
	uint32_t row_count;
	ARRAY(uint32_t) rows;
};

/*
 * Fills a zeroed trie, which must be freed even if this fails for lack of memory. No match starts
 * after a character of `forbidden`, unless that is NULL.
 */
bool trie_build(struct trie *, const struct rx_pattern *, size_t count,
                const struct charset *forbidden, const struct rx_options *);
void trie_free(struct trie *);

static inline uint32_t
trie_letter(const struct trie *trie, uint32_t code)
{
	return trie->letters
	    .at[trie->pages[code / TRIE_PAGE] * (size_t)TRIE_PAGE + code % TRIE_PAGE];
}

static inline uint32_t
trie_step(const struct trie *trie, uint32_t state, uint32_t letter)
{
	const struct trie_node *nodes = trie->nodes.at;

	for (; state >= trie->row_count; state = nodes[state].failure) {
		uint32_t child = nodes[state].children, count = nodes[state + 1].children - child;

		for (; count > 1; count -= count / 2)
			child += nodes[child + count / 2].letter <= letter ? count / 2 : 0;
		if (count > 0 && nodes[child].letter == letter)
			return child;
	}
	return trie->rows.at[(size_t)state * trie->letter_count + letter];
}

#endif
