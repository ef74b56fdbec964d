/* class_runs_loop.h: the loop that lists runs. It is compiled once for each instruction set. */
#ifndef REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H
#define REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H

#include <string.h>

#include "regex/exec/literal/class_runs.h"
#include "regex/simd/char_class_loop.h"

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
			set_edge(spans, count++, at + vec_trailing_zeros(edges));
	}
	return total;
}

/* For a class without a repeat: each member is a match, up to where the next character starts. */
VEC_TARGET static inline size_t
add_characters(struct span *spans, size_t count, const char *at, struct class_bits bits,
               uint64_t spilled)
{
	for (uint64_t left = bits.members & ~bits.inner; left != 0; left &= left - 1) {
		unsigned start = (unsigned)__builtin_ctzll(left);
		uint64_t inner = bits.inner >> 1 >> start | spilled << (63 - start);

		set_edge(spans, count++, at + start);
		set_edge(spans, count++, at + start + 1 + __builtin_ctzll(~inner));
	}
	return count;
}

/*
 * Lists the matches from list->reached on, a span for each: some hundred, or those before a CR that
 * it stops at, or before the end. `has_wide`, which is a constant in each copy, tells whether the
 * class has wide members.
 */
VEC_TARGET static ALWAYS_INLINE void
list_runs_of(const struct class_runs *runs, const char *end, struct match_list *list, bool has_wide)
{
	struct shufti plain = runs->class.plain;
	struct chunk_carry spilled = { 0 };
	struct span *spans = list->room;
	const char *at = list->reached;
	uint64_t carry = 0, stops = 0;
	size_t count = 0; /* of edges */

	while (stops == 0 && count / 2 < LISTED_MATCHES - SHUFTI_CHUNK) {
		struct class_bits bits = has_wide
		                             ? char_class_chunk(&runs->class, at, end, &spilled)
		                             : (struct class_bits){ shufti_chunk(&plain, at), 0 };

		if (runs->stops_at_cr)
			stops = range_chunk((struct byte_range){ '\r', 1 }, at);
		if (end - at < SHUFTI_CHUNK)
			stops |= (uint64_t)1 << (end - at);

		uint64_t before_stop = (stops - 1) & ~stops, members = bits.members;

		bits.members &= before_stop;
		if (runs->is_repeated)
			count = add_edges(spans, count, at,
			                  (members ^ (members << 1 | carry)) & before_stop);
		else
			count = add_characters(spans, count, at, bits, spilled.bytes);
		carry = members >> (SHUFTI_CHUNK - 1);
		at += stops != 0 ? __builtin_ctzll(stops) : SHUFTI_CHUNK;
	}
	if (stops == 0) /* the next call has to start with a character */
		at += __builtin_popcountll(spilled.bytes);
	if (count % 2 != 0 && at == end)
		set_edge(spans, count++, end);
	list->reached = count % 2 != 0 ? spans[count / 2].start : at;
	list->next = spans;
	list->end = spans + count / 2;
}

VEC_TARGET static void
list_runs(const struct class_runs *runs, const char *end, struct match_list *list)
{
	if (runs->class.wide != WIDE_NONE)
		list_runs_of(runs, end, list, true);
	else
		list_runs_of(runs, end, list, false);
}

#endif
