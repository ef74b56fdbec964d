/*
 * lanes.h: runs one automaton over 64 parts of a text at once.
 *
 * The table loop waits for each step before it can take the next, and mispredicts a branch at the
 * end of each field. Lines do not depend on each other, so lanes need do neither:
 *
 *	1. The text is cut into 64 *lanes* of whole lines, and each byte is replaced by its class.
 *	2. All lanes step together, and each class is replaced by the code of its transition.
 *	3. Lane by lane, the codes that are events are listed and *replayed* on the registers,
 *	   which gives the matches in order.
 *
 * Every byte is read, at a cost that hardly depends on the pattern. So this pays where the table
 * would make many attempts or take many steps, and not where a prefilter skips most of the text.
 * See automaton.h for the lines that are declined.
 */
#ifndef REGEX_EXEC_LANES_LANES_H
#define REGEX_EXEC_LANES_LANES_H

#include "regex/exec/lanes/loops.h"

struct lanes;

/* What the lanes have done since the count was last taken. */
struct lane_counts {
	size_t steps; /* steps of all lanes, each counted as long as the longest */
	size_t events, decoded_bytes;
};

/* NULL if memory is short. */
struct lanes *lanes_new(const struct lane_loops *);
void lanes_free(struct lanes *);

/* Makes the lanes' automaton from a table. On any status but RX_OK, they are left without one. */
enum rx_status lanes_load(struct lanes *, const struct tdfa_table *, const struct lane_pattern *,
                          const struct subject *);
const struct lane_automaton *lanes_automaton(const struct lanes *);

/* Whether the table seems to be the one that was loaded last. A wrong answer only costs time. */
bool lanes_have_table(const struct lanes *, const struct tdfa_table *);

/* Call this for each new text, before lanes_list or lanes_load. */
void lanes_stop(struct lanes *);

/*
 * Fills a list with the next matches, as an engine does. In a new text, list->reached must be at
 * the start of a line. False if memory is short.
 */
bool lanes_list(struct lanes *, const struct subject *, struct match_list *);

struct lane_counts lanes_take_counts(struct lanes *);

#endif
