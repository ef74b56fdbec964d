/*
 * run_starts.h: which later starts in a run are worth trying, once one has failed.
 *
 * If a pattern begins with x+, a later start in the same run of x has only paths that the first had
 * too, and they differ only in the text of the groups that open at the start. So the later start
 * fails too, unless a backreference gives another answer. As long as every backreference has
 * failed, that needs a start whose character is one that a backreference was tried on: in "stress
 * test", (\w+) \1 fails at the first s, having looked at a t, and is tried again only from the t.
 */
#ifndef REGEX_EXEC_BACKTRACK_RUN_STARTS_H
#define REGEX_EXEC_BACKTRACK_RUN_STARTS_H

#include "regex/exec/subject.h"

#define EVERY_CHARACTER UINT64_MAX

enum { MOST_NOTED_BYTES = 4 }; /* a longer span than this counts as having every character */

struct run_starts {
	/* The end of the run; NULL until the first loop has been read to its end. */
	const char *end;
	uint64_t characters; /* the characters worth starting from, as a set of character_bit */
	bool ignores_case;   /* some backreference ignores case */
};

static inline uint64_t
character_bit(const struct run_starts *run, const struct subject *subject, uint32_t code)
{
	if (!run->ignores_case)
		return (uint64_t)1 << code % 64;
	if (code >= 0x80 && code != CODE_EDGE)
		code = charset_fold(code, subject->bytes);
	return (uint64_t)1 << (code | ('a' ^ 'A')) % 64;
}

/* A backreference was tried, or ruled out, at the positions from `first` to `last`. */
static inline void
run_starts_note(struct run_starts *run, const struct subject *subject, const char *first,
                const char *last)
{
	if (last - first > MOST_NOTED_BYTES)
		run->characters = EVERY_CHARACTER;
	while (run->characters != EVERY_CHARACTER) {
		struct character character = subject_character_at(subject, first);

		run->characters |= character_bit(run, subject, character.code);
		if (first >= last)
			break;
		first += character.width;
	}
}

/* The first start from `at` on that is worth trying, else the run's end. */
static inline const char *
run_starts_next(const struct run_starts *run, const struct subject *subject, const char *at)
{
	while (run->characters != 0 && at < run->end) {
		struct character character = subject_character_at(subject, at);

		if (run->characters & character_bit(run, subject, character.code))
			return at;
		at += character.width;
	}
	return run->end;
}

#endif
