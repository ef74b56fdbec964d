/*
 * class_runs.h: the engine for one class, or one class repeated, such as \d+ or [,;].
 *
 * Such matches come every few bytes, and an attempt costs more to start than to make. But they are
 * just the edges of the class's bit mask, so vectors list them by the hundred with no automaton.
 * A CR may be text or the start of a line end, so if the class has it, the engine declines a match
 * that has one or is next to one.
 */
#ifndef REGEX_EXEC_LITERAL_CLASS_RUNS_H
#define REGEX_EXEC_LITERAL_CLASS_RUNS_H

#include "regex/exec/engine.h"
#include "regex/simd/char_class.h"

/* What the engine shares. */
struct class_runs {
	struct char_class class;
	bool stops_at_cr;
	bool is_repeated; /* a match is a run of members; otherwise each member is one */
};

extern const struct regex_engine runs_engine;

/*
 * Whether the pattern is one class or one repeated class, inside exactly `groups` groups that each
 * hold the whole match.
 */
bool class_runs_can_match(const struct hir *, size_t groups);

#endif
