/*
 * start_filter.h: the places from which the backtracker is to try, found a chunk at a time.
 *
 * A start is judged by its byte and the one before. And a backreference that lies a fixed distance
 * after its group, as in (\d)\1, is an *equality*: two bytes that must be the same. A pattern that
 * begins with a *run* of one set may also tell what has to end that run: in (\w{2,8})-\1, the first
 * byte from the start on that is not \w must be a hyphen. Vectors judge only printable ASCII, and
 * let all else through.
 */
#ifndef REGEX_EXEC_BACKTRACK_START_FILTER_H
#define REGEX_EXEC_BACKTRACK_START_FILTER_H

#include "regex/exec/backtrack/bytecode.h"
#include "regex/exec/loops.h"
#include "regex/simd/shufti.h"

enum { MOST_EQUALITIES = 2, EQUALITY_REACH = 32 };

/* The bytes at these offsets from the start are equal, but for the bits of `ignored`. */
struct byte_equality {
	uint8_t first, second, ignored;
};

struct start_filter {
	const struct bytecode *bytecode;
	/* The bytes that may be a match's first, and come just before it. */
	struct shufti first, before;
	/* The bytes of the first run, and those that may end it, if has_run. */
	struct shufti run, run_ends;

	bool has_run;
	struct byte_equality equalities[MOST_EQUALITIES];
	uint32_t equality_count;

	/*
	 * Returns a bit for each byte of a chunk at which a match may start. If NULL, every start
	 * has to be tried.
	 */
	uint64_t (*test_chunk)(const struct start_filter *, const char *at);
};

/* Where a search for starts stands. Zero it first; it only moves forward. */
struct start_cursor {
	const char *chunk;
	uint64_t bits;
};

/* False if memory is short. */
bool start_filter_build(struct start_filter *, const struct bytecode *,
                        const struct regex_program *, const struct simd_loops *);

/* The first place from `at` on that the vectors pass. A line's end always does. */
static inline const char *
start_filter_skip(const struct start_filter *starts, struct start_cursor *cursor, const char *at)
{
	for (;; at = cursor->chunk + SHUFTI_CHUNK) {
		if (cursor->chunk == NULL || at - cursor->chunk >= SHUFTI_CHUNK)
			*cursor = (struct start_cursor){ at, starts->test_chunk(starts, at) };

		uint64_t bits = cursor->bits >> (at - cursor->chunk);

		if (bits != 0)
			return at + __builtin_ctzll(bits);
	}
}

/* Moves *start to the next place in its line where a match may start. False if there is none. */
static inline bool
start_filter_find(const struct start_filter *starts, struct start_cursor *cursor,
                  const struct subject *subject, const char **start)
{
	for (const char *at = *start;;) {
		if (starts->test_chunk != NULL)
			at = start_filter_skip(starts, cursor, at);

		uint32_t behind = subject_read_before(subject, at).symbol;
		struct input_symbol next = subject_read(subject, at);

		if (mask_has(starts->bytecode->starts[behind], next.symbol)) {
			*start = at;
			return true;
		}
		if (next.symbol == SYMBOL_EDGE || starts->bytecode->anchored)
			return false;
		at += next.width;
	}
}

#endif
