/*
 * columns.h: runs each step of a pattern over many rows before the next step, as a column store
 * runs a query. A *row* is one try at a match, from a line's start or from another likely place.
 *
 * An automaton reads a line byte by byte, waits for each step before it can take the next, and
 * mispredicts a branch at the end of each field. Here a step such as `\S+ ` is one vector test for
 * each row, a failure is a move to another list, and the CPU works on several rows at once.
 *
 *	1. The text is cut into *segments* of whole lines, which fit the first-level cache.
 *	2. Vectors find where the rows start (starts.h).
 *	3. Up to 256 rows at a time go through the steps (program.h, machine.h, steps.h).
 *	4. Their matches are listed in order, without those that overlap an earlier one.
 *
 * The automata stay the judge of all that is unusual. They get the rest of a line in which a row
 * was declined or took too long, a segment with a lone CR, a line that is very long or unended,
 * and the rest of a text that has cost far more than it would cost them.
 */
#ifndef REGEX_EXEC_COLUMNS_COLUMNS_H
#define REGEX_EXEC_COLUMNS_COLUMNS_H

#include "regex/exec/columns/program.h"

struct columns;

/* What the columns have done since the count was last taken. */
struct column_counts {
	size_t work; /* about one for each row of each step, and for each pass over 64 bytes */
	size_t matches, matched_bytes; /* the second is an estimate */
};

/*
 * Makes columns for the context's text, and for later ones that end their lines alike. NULL if the
 * steps cannot serve the pattern, or if memory is short.
 */
struct columns *columns_new(const struct column_pattern *, enum row_kind, struct match_context *);
void columns_free(struct columns *);

/* Turns to the context's text. False if that has another rule for CRs. */
bool columns_start(struct columns *);

/*
 * Fills a list with the next matches, as an engine does. In a new text, list->reached must be at
 * the start of a line.
 */
void columns_list(struct columns *, struct match_list *);

struct column_counts columns_take_counts(struct columns *);

#endif
