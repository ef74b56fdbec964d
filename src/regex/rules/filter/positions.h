/*
 * positions.h: finds all the places in a line where a rule's matches start, with no automaton.
 *
 * A set of the line's positions is a few words of bits, and each piece of a pattern is a few
 * operations on those, as in Parabix (Cameron et al. 2014, "Bitwise data parallelism in regular
 * expression matching"). Going from the pattern's end to its start, the set holds the positions
 * from which the rest can match. There are no states to build or keep, so [\w.-]{0,50}?key.{0,200}=
 * costs as little on the first line as on any other. It cannot tell which match wins.
 */
#ifndef REGEX_RULES_FILTER_POSITIONS_H
#define REGEX_RULES_FILTER_POSITIONS_H

#include "regex/rules/filter/flat_line.h"
#include "regex/rules/filter/program.h"

/* One for each thread. NULL if memory is short. */
struct position_finder *position_finder_new(const struct position_code *);
void position_finder_free(struct position_finder *);

/* Turns to a line, which must stay as it is. False if memory is short. */
bool position_finder_start(struct position_finder *, const struct flat_line *);

/*
 * Finds where a rule's matches start. RX_OK: *starts is the handle of a set that is not empty, and
 * is valid for this line. RX_NONE: there is no start. RX_GAVE_UP: it would take too much time or
 * memory to tell.
 */
enum rx_status position_finder_run(struct position_finder *, const struct position_program *,
                                   size_t *starts);

/* An estimate of the time that all its runs have taken, in about nanoseconds. */
size_t position_finder_work(const struct position_finder *);

/* The first position of the set `starts` at or after `from`, or NULL. */
const char *position_finder_next(const struct position_finder *, size_t starts, const char *from);

#endif
