/* class_runs_loop.h: the loop that lists runs. It is compiled once for each instruction set. */
#ifndef REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H
#define REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H

#include <string.h>

#include "regex/exec/literal/class_runs.h"
#include "regex/simd/shufti_loop.h"

/* An edge is the start or the end of a match. */
static inline void
set_edge(struct span *spans, size_t edge, const char *at)
{
	memcpy((char *)spans + edge * sizeof at, &at, sizeof at);
}

/*
 * Writes an edge for each bit, eight at a time with some to spare, so that the loop's end is seldom
 * mispredicted.
 */
VEC_TARGET static inline size_t
add_edges(struct span *spans, size_t count, const char *at, uint64_t edges)
{
	size_t total = count + (size_t)__builtin_popcountll(edges);

	while (edges != 0) {
#pragma GCC unroll 8
		for (int i = 0; i < 8; i++, edges &= edges - 1)
			set_edge(spans, count++, at + __builtin_ctzll(edges | (uint64_t)1 << 63));
	}
	return total;
}

/*
 * Lists the matches from list->reached on, a span for each: some hundred, or those before an
 * undecided byte or the end.
 */
VEC_TARGET static void
list_runs(const struct class_runs *runs, const char *end, struct match_list *list)
{
	struct span *spans = list->room;
	const char *at = list->reached;
	uint64_t carry = 0, stops = 0;
	size_t count = 0; /* of edges */

	while (stops == 0 && count / 2 < LISTED_MATCHES - SHUFTI_CHUNK) {
		uint64_t members = shufti_chunk(&runs->members, at);

		stops = shufti_chunk(&runs->undecided, at);
		if (end - at < SHUFTI_CHUNK)
			stops |= (uint64_t)1 << (end - at);

		uint64_t before_stop = (stops - 1) & ~stops;

		if (runs->is_repeated) {
			count = add_edges(spans, count, at,
			                  (members ^ (members << 1 | carry)) & before_stop);
		} else {
			for (uint64_t left = members & before_stop; left != 0; left &= left - 1) {
				set_edge(spans, count++, at + __builtin_ctzll(left));
				set_edge(spans, count++, at + __builtin_ctzll(left) + 1);
			}
		}
		carry = members >> (SHUFTI_CHUNK - 1);
		at += stops != 0 ? __builtin_ctzll(stops) : SHUFTI_CHUNK;
	}
	if (count % 2 != 0 && at == end)
		set_edge(spans, count++, end);
	list->reached = count % 2 != 0 ? spans[count / 2].start : at;
	list->next = spans;
	list->end = spans + count / 2;
}

#endif
