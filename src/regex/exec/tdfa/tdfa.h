/* tdfa.h: what eager_table.c offers besides engine.h. */
#ifndef REGEX_EXEC_TDFA_TDFA_H
#define REGEX_EXEC_TDFA_TDFA_H

#include "regex/exec/tdfa/table.h"

/*
 * The states of the TDFA(1) that lie nearest its start, which are all of a small one. Under
 * --engine=tdfa it takes the attempts that tdfa_engine declines while it gathers its profile.
 */
extern const struct regex_engine eager_tdfa_engine;

/* `measure` and `draw` for the whole TDFA(1) or, under --engine=tdfa0, TDFA(0). */
enum rx_status eager_measure(const struct regex_program *, struct rx_report *);
enum rx_status eager_draw(const struct regex_program *, const struct dot_writer *);

#endif
