/*
 * gate_scan.h: runs gate DFAs over a *window* of whole lines, and keeps what they report by line.
 *
 * Each step of a DFA waits for the load of the one before. So the window is cut into pieces, and
 * eight *cursors* take turns of a few steps in a piece each, so that their loads overlap.
 */
#ifndef REGEX_RULES_GATE_GATE_SCAN_H
#define REGEX_RULES_GATE_GATE_SCAN_H

#include "regex/rules/gate/gate_dfa.h"

enum { WIDEST_WINDOW = 1 << 15 }; /* in bytes, apart from the rest of its last line */

/* That a rule may match in a line. */
struct gate_report {
	const struct gate_rule *rule;
	uint32_t next; /* the line's next report, plus one; or 0 */
};

/* A zeroed window is ready for gate_window_set. */
struct gate_window {
	const struct subject *subject;
	const char *begin, *end; /* in the text; `end` is where the next line starts */
	const uint8_t *bytes;    /* what the DFAs read: the text itself, or `copy` */
	ARRAY(uint8_t) copy;
	uint8_t edge; /* the byte that ends each line in `bytes` */
	size_t stops; /* how often the cursors have had to stop */

	/* A line is known by the offset of its end, or by WIDEST_WINDOW if that is less. */
	uint64_t has_reports[WIDEST_WINDOW / 64 + 1];
	uint32_t *first_reports; /* by line, plus one; only valid if it has reports */
	ARRAY(struct gate_report) reports;
};

/*
 * Turns to the lines from `begin` on that start within `size` bytes, which is from 1 to
 * WIDEST_WINDOW. False if memory is short.
 */
bool gate_window_set(struct gate_window *, const struct subject *, const struct gate_nfa *,
                     const char *begin, size_t size);
void gate_window_free(struct gate_window *);

/*
 * Adds a DFA's reports. With `only_lines`, it leaves a line as soon as an exact rule is reported.
 * RX_REFUSED: the DFA is full, and some are missing.
 */
enum rx_status gate_window_scan(struct gate_window *, struct gate_dfa *, bool only_lines);

/*
 * The first report of the first line that has any, from the line that starts at *at on; or NULL.
 * Moves *at to a place in that line.
 */
const struct gate_report *gate_window_find(const struct gate_window *, const char **at);

static inline const struct gate_report *
gate_report_next(const struct gate_window *window, const struct gate_report *report)
{
	return report->next != 0 ? &window->reports.at[report->next - 1] : NULL;
}

#endif
