/* class_runs_loop.h: the loop that lists runs. It is compiled once for each instruction set. */
#ifndef REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H
#define REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H

#include <string.h>

#include "regex/exec/literal/class_runs.h"
#include "regex/simd/shufti_loop.h"

/* An edge is the start or the end of a match. */
static inline void
set_edge(struct rx_span *spans, size_t edge, const char *at)
{
	memcpy((char *)spans + edge * sizeof at, &at, sizeof at);
}

/*
 * Lists the matches from batch->reached on, a span for each: some hundred, or those before an
 * undecided byte or the end.
 */
VEC_TARGET static void
list_runs(const struct class_runs *runs, const char *end, struct match_batch *batch)
{
	struct rx_span *spans = batch->room;
	const char *at = batch->reached;
	uint64_t carry = 0, stops = 0;
	size_t count = 0; /* of edges */

	while (stops == 0 && count / 2 < BATCH_MATCHES - SHUFTI_CHUNK) {
		uint64_t members = shufti_chunk(&runs->members, at);

		stops = shufti_chunk(&runs->undecided, at);
		if (end - at < SHUFTI_CHUNK)
			stops |= (uint64_t)1 << (end - at);

		uint64_t edges = runs->is_repeated ? members ^ (members << 1 | carry) : members;

		for (edges &= (stops - 1) & ~stops; edges != 0; edges &= edges - 1) {
			set_edge(spans, count++, at + __builtin_ctzll(edges));
			if (!runs->is_repeated)
				set_edge(spans, count++, at + __builtin_ctzll(edges) + 1);
		}
		carry = members >> (SHUFTI_CHUNK - 1);
		at += stops != 0 ? __builtin_ctzll(stops) : SHUFTI_CHUNK;
	}
	if (count % 2 != 0 && at == end)
		set_edge(spans, count++, end);
	batch->reached = count % 2 != 0 ? spans[count / 2].start : at;
	batch->next = spans;
	batch->end = spans + count / 2;
}

#endif
