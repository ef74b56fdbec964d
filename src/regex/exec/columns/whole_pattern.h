/*
 * whole_pattern.h: makes the program of a pattern. It decides in which order the parts are matched:
 * from the start, from a pivot, or from the end.
 */
#ifndef REGEX_EXEC_COLUMNS_WHOLE_PATTERN_H
#define REGEX_EXEC_COLUMNS_WHOLE_PATTERN_H

#include "regex/exec/columns/program.h"

/* Fills in a program. RX_NONE if the steps cannot serve the pattern. Free it in any case. */
enum rx_status column_program_make(struct column_program *, const struct column_pattern *,
                                   enum row_kind, struct line_enders);
void column_program_free(struct column_program *);

#endif
