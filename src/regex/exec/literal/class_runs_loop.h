/* class_runs_loop.h: the loop that lists runs. It is compiled once for each instruction set. */
#ifndef REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H
#define REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H

#include "regex/exec/literal/class_runs.h"
#include "regex/simd/shufti_loop.h"

_Static_assert(BATCH_SPARE >= 2 * SHUFTI_CHUNK, "the matches of one more chunk fit");

/*
 * Lists the matches from batch->reached on: some hundred, or those before an undecided byte or the
 * end.
 */
VEC_TARGET static void
list_runs(const struct class_runs *runs, const char *end, struct match_batch *batch)
{
	const char **edge = batch->bounds;
	const char *at = batch->reached;
	uint64_t carry = 0, stops = 0;

	while (stops == 0 && edge < batch->bounds + BATCH_BOUNDS) {
		uint64_t members = shufti_chunk(&runs->members, at);

		stops = shufti_chunk(&runs->undecided, at);
		if (end - at < SHUFTI_CHUNK)
			stops |= (uint64_t)1 << (end - at);

		uint64_t edges = runs->is_repeated ? members ^ (members << 1 | carry) : members;

		for (edges &= (stops - 1) & ~stops; edges != 0; edges &= edges - 1) {
			*edge++ = at + __builtin_ctzll(edges);
			if (!runs->is_repeated)
				*edge++ = at + __builtin_ctzll(edges) + 1;
		}
		carry = members >> (SHUFTI_CHUNK - 1);
		at += stops != 0 ? __builtin_ctzll(stops) : SHUFTI_CHUNK;
	}

	bool is_open = (edge - batch->bounds) % 2 != 0;

	if (is_open && at == end)
		*edge++ = end;
	else if (is_open)
		at = *--edge;
	batch->reached = at;
	batch->next = batch->bounds;
	batch->end = edge;
}

#endif
