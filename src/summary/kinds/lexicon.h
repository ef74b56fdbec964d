/* lexicon.h: the few English words whose role in a log line is known. Case is ignored. */
#ifndef SUMMARY_KINDS_LEXICON_H
#define SUMMARY_KINDS_LEXICON_H

#include <stddef.h>
#include <stdint.h>

enum {
	WORD_OUTCOME = 1 << 0,   /* error, ok, denied: tells events apart wherever it stands */
	WORD_ACTION = 1 << 1,    /* start, GET, closing: tells events apart, unless a key's value */
	WORD_EVENT_KEY = 1 << 2, /* msg, level: its value tells events apart */
	WORD_VALUE = 1 << 3,     /* true, null, localhost */
	WORD_UNIT = 1 << 4,      /* KB, ms, UTC: part of the number before it */
	WORD_PREPOSITION = 1 << 5, /* for, from, invalid: a name may follow, or "user" and a name */
	WORD_NOUN = 1 << 6,        /* host, table: a name often follows */
	WORD_USER = 1 << 7,        /* user, account */
	WORD_ENDING = 1 << 8,      /* com, exe: ends the name of a host or a file */
	WORD_GRAMMAR = 1 << 9,     /* the, is, with */
};

enum { LEXICON_SLOTS = 2048 };

struct kind_lexicon {
	uint64_t hashes[LEXICON_SLOTS];
	uint16_t traits[LEXICON_SLOTS]; /* 0 in a free slot */
};

/* Fills a zeroed lexicon. */
void kind_lexicon_init(struct kind_lexicon *);

/* A hash that ignores the case of ASCII letters. */
uint64_t kind_word_hash(const char *word, size_t length);

/* The WORD_ flags of the word with that hash: those it is listed with, or else its ending's. */
unsigned kind_word_traits(const struct kind_lexicon *, const char *word, size_t length,
                          uint64_t hash);

#endif
