/* loops.h: the passes over lanes that use vectors. lanes.h tells how they fit together. */
#ifndef REGEX_EXEC_LANES_LOOPS_H
#define REGEX_EXEC_LANES_LOOPS_H

#include "regex/exec/lanes/automaton.h"

enum {
	LANE_LONGEST = 4096, /* bytes of text */

	/* An odd number of cache lines, so that the lanes' bytes do not compete for one set. */
	LANE_STRIDE = LANE_LONGEST + 64,
};

/* The registers before an event that reports, with the event's place in LANE_HERE. */
struct lane_report {
	_Alignas(64) uint16_t registers[VECTOR_REGISTERS];
};

struct lane_reports {
	const struct lane_report *next, *end;
};

/* Each may read and write up to a vector beyond the size that it is given. */
struct lane_loops {
	/* Gives each byte its class. Returns whether some may have CLASS_DECODE instead. */
	bool (*classify)(const struct lane_automaton *, const char *text, size_t size,
	                 uint8_t *lane);

	/* Replaces the first `size` classes of every lane with codes. It needs `lookups`. */
	void (*step)(const struct lane_automaton *, uint8_t *lanes, size_t size);

	/* Lists the offsets of a lane's events, each plus one. Returns how many there are. */
	size_t (*list_events)(const uint8_t *lane, size_t size, uint8_t first_event,
	                      const uint8_t *overwrites, uint16_t *events);

	/* Does the events' copies, and gives their reports in two parts. It needs `shuffles`. */
	void (*replay)(const struct lane_automaton *, const uint8_t *lane, const uint16_t *events,
	               size_t count, struct lane_report *room,
	               struct lane_reports halves[static 2]);

	/*
	 * Turns reports into spans, up to the first report that declines, and returns the end of
	 * the spans. It needs `backs`.
	 */
	struct span *(*read_spans)(const struct lane_automaton *, const uint8_t *lane,
	                           const char *text, struct lane_reports *, struct span *);
};

extern const struct lane_loops lane_loops_avx512, lane_loops_plain;

#endif
