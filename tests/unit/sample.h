/* sample.h: seeded random patterns, texts and options for trials. All strings go into the arena. */
#ifndef TESTS_SAMPLE_H
#define TESTS_SAMPLE_H

#include "base/arena.h"
#include "trial.h"

/* What a sample may hold, beyond letters, classes, groups, choices and repeats. */
enum sample_feature {
	WITH_ASSERTIONS = 1 << 0,   /* of one character, and \K */
	WITH_LOOKAROUND = 1 << 1,   /* of any length */
	WITH_BACKTRACKING = 1 << 2, /* backreferences, atomic groups, possessive repeats */
	WITH_NAMES = 1 << 3,        /* one name on several groups, and (?|...) */
	WITH_UNICODE = 1 << 4,      /* stray bytes and other cases too */
	WITH_LINES = 1 << 5,        /* several lines, CRs, NULs, records */
	WITH_LITERALS = 1 << 6,     /* longer strings and runs, for prefilters and vector loops */
	WITH_CONDITIONALS = 1 << 7,
	WITH_BOMS = 1 << 8,
};

struct sampler {
	uint64_t seed;
	unsigned features;
	struct arena arena;
};

/* TEST_ROUNDS, from the environment, times `usual`. */
size_t sample_rounds(size_t usual);

bool sample_one_in(struct sampler *, size_t odds);

/* Moves a text into the arena, and frees its buffer. */
struct rx_pattern sample_keep(struct sampler *, struct buffer *);

/* Sets all of a trial but its patterns, texts and engine. */
void sample_settings(struct sampler *, struct trial *);

/* In Perl's syntax, and valid under the policy. */
struct rx_pattern sample_pattern(struct sampler *, enum rx_policy);

/* Up to `most` pieces, each a character or, WITH_LITERALS, a few. */
struct rx_pattern sample_text(struct sampler *, size_t most);

#endif
