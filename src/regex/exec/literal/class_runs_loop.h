/* class_runs_loop.h: the loop that lists runs. It is compiled once for each instruction set. */
#ifndef REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H
#define REGEX_EXEC_LITERAL_CLASS_RUNS_LOOP_H

#include "regex/exec/literal/class_runs.h"
#include "regex/simd/shufti_loop.h"

/* Lists the matches from runs->reached on: some hundred, or those before a doubt or the end. */
VEC_TARGET static void
list_runs(struct class_runs *runs, const char *end)
{
	const char **edge = runs->edges;
	const char *at = runs->reached;
	uint64_t carry = 0, stops = 0;

	while (stops == 0 && edge < runs->edges + RUNS_BATCH) {
		uint64_t members = shufti_chunk(&runs->members, at);

		stops = shufti_chunk(&runs->doubts, at);
		if (end - at < SHUFTI_CHUNK)
			stops |= (uint64_t)1 << (end - at);

		uint64_t edges = runs->singly ? members : members ^ (members << 1 | carry);

		for (edges &= (stops - 1) & ~stops; edges != 0; edges &= edges - 1) {
			*edge++ = at + __builtin_ctzll(edges);
			if (runs->singly)
				*edge++ = at + __builtin_ctzll(edges) + 1;
		}
		carry = members >> (SHUFTI_CHUNK - 1);
		at += stops != 0 ? __builtin_ctzll(stops) : SHUFTI_CHUNK;
	}

	bool is_open = (edge - runs->edges) % 2 != 0;

	if (is_open && at == end)
		*edge++ = end;
	else if (is_open)
		at = *--edge;
	runs->reached = at;
	runs->next = runs->edges;
	runs->end = edge;
}

#endif
