/*
 * starts.h: the places from which the backtracker is to try, found a chunk at a time.
 *
 * A start is judged by its byte and the one before. And a backreference that lies a fixed distance
 * after its group, as in (\d)\1, is an *echo*: two bytes that must be the same. Vectors judge only
 * printable ASCII, and let all else through.
 */
#ifndef REGEX_MATCH_STARTS_H
#define REGEX_MATCH_STARTS_H

#include "regex/match/guide.h"
#include "regex/match/sieve.h"

enum { MOST_ECHOES = 2, ECHO_REACH = 32 };

/* The bytes at these offsets from the start are equal, but for the bits of `ignored`. */
struct echo {
	uint8_t call, answer, ignored;
};

struct starts {
	const struct guide *guide;
	struct sieve first, before;
	struct echo echoes[MOST_ECHOES];
	uint32_t echo_count;

	/* Bit i is set if a match may start at at[i], for a chunk. NULL: all have to be tried. */
	uint64_t (*sift)(const struct starts *, const char *at);
};

/* Where a search for starts stands. Zero it first; it only moves forward. */
struct sifted {
	const char *chunk;
	uint64_t bits;
};

/* False if memory is short. */
bool starts_plan(struct starts *, const struct guide *, const struct tnfa *,
                 const struct rx_options *);

/* The first place from `at` on that the vectors pass. A line's end always does. */
static inline const char *
starts_skip(const struct starts *starts, struct sifted *sifted, const char *at)
{
	for (;; at = sifted->chunk + SIEVE_CHUNK) {
		if (sifted->chunk == NULL || at - sifted->chunk >= SIEVE_CHUNK)
			*sifted = (struct sifted){ at, starts->sift(starts, at) };

		uint64_t bits = sifted->bits >> (at - sifted->chunk);

		if (bits != 0)
			return at + __builtin_ctzll(bits);
	}
}

/* Moves *start to the next place in its line where a match may start. False if there is none. */
static inline bool
starts_find(const struct starts *starts, struct sifted *sifted, const struct subject *subject,
            const char **start)
{
	for (const char *at = *start;;) {
		if (starts->sift != NULL)
			at = starts_skip(starts, sifted, at);

		uint32_t behind = subject_read_before(subject, at).symbol;
		struct letter next = subject_read(subject, at);

		if (mask_has(starts->guide->starts[behind], next.symbol)) {
			*start = at;
			return true;
		}
		if (next.symbol == SYMBOL_EDGE || starts->guide->anchored)
			return false;
		at += next.width;
	}
}

#endif
