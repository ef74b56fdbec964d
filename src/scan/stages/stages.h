/* stages.h: the stages that a scan plan can have, and the argument that each takes. */
#ifndef SCAN_STAGES_STAGES_H
#define SCAN_STAGES_STAGES_H

#include "scan/scanner.h"

/* columns.c: these add a column for the live rows, and take no argument. */
extern const struct stage_type line_numbers_stage, time_stage, level_stage;

/* filters.c: these drop rows. */
extern const struct stage_type window_stage;         /* takes a struct time_window */
extern const struct stage_type and_stage, not_stage; /* take a struct rx */
extern const struct stage_type where_stage;          /* tests the plan's condition */
extern const struct stage_type where_by_line_stage;  /* keeps a line's first match that meets it */
extern const struct stage_type first_of_line_stage;
extern const struct stage_type limit_stage; /* counts lines against -m */

/* For --stats: this only notes how often each pattern matched. */
extern const struct stage_type pattern_counts_stage;

/* gaps.c: these look at the lines that have no match. */
extern const struct stage_type misfits_stage;      /* notes the first that is not empty */
extern const struct stage_type all_failures_stage; /* notes all, for --strict */
extern const struct stage_type invert_stage;       /* passes them on in place of the matches */
extern const struct stage_type invert_runs_stage;  /* the same, with one row for adjacent ones */

#endif
