/*
 * first_sets.h: as in an LL(k) parser, a step's *first sets* have, for each of the next few
 * characters, the bytes that may stand there if the row is to match. For (?:GET|PUT) / they are
 * [GP] [EU] [T] [ ] [/] and then anything. They give the cheap tests that forks, lazy runs and the
 * search for starts go by. They may pass too much, never too little.
 */
#ifndef REGEX_EXEC_COLUMNS_FIRST_SETS_H
#define REGEX_EXEC_COLUMNS_FIRST_SETS_H

#include "regex/exec/columns/program.h"

struct first_sets {
	struct first_set at[FIRST_SET_COUNT];
};

/* Fills in the first sets of each step, which must be zeroed. */
void first_sets_find(struct first_sets *, const struct column_program *);

/* Whether the step may succeed without reading a character. */
bool first_sets_has_line_end(const struct first_sets *, struct line_enders);

/* Fills in a fork's zeroed tables. Returns whether some text lets a row go both ways. */
bool first_sets_plan_fork(struct column_step *, const struct first_sets *by_step);

void first_sets_plan_assertion(struct column_step *);
void first_sets_plan_guards(struct column_step *, const struct first_sets *next);

/* Sets the start tests. Drops `first_class` if a row cannot start with a wide character. */
void first_sets_plan_starts(struct column_program *, const struct first_sets *by_step);

#endif
