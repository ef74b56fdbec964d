/* report.h: the one place that turns notes, and what else went wrong with a file, into messages. */
#ifndef RUN_REPORT_REPORT_H
#define RUN_REPORT_REPORT_H

#include "run/state.h"

/*
 * A warning with a count waits for the file's end, but a pipe may have none. There it is given
 * after so many milliseconds of silence, or once it has been due for so many.
 */
enum { REPORT_SILENCE = 500, REPORT_PATIENCE = 3000 };

/* Before any input is read: warns of conditions that look mistyped. */
void report_plan(const struct plan *);

/* For a block in its turn, before its notes are merged into the file's. `scanner` is its own. */
void report_block(struct run_state *, struct block_view *, struct scanner *scanner);

/* After they are merged: what the file so far calls for. With `ends`, no block follows. */
void report_file(const struct plan *, struct block_view *, bool ends);

/* Whether the template of an edit names, without a default, a field that the file has lacked. */
bool report_lacks_field(const struct plan *, const struct notes *);

/* For a summary that SIGINT ends: what the values so far call for. The argument is the run. */
void report_interrupted(void *run);

/* What only the whole input can tell. It may set the run's `trouble`. */
void report_run(struct run_state *);

#endif
