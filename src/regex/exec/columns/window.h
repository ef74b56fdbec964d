/*
 * window.h: a step's *window* has, for each of the next few characters, the bytes that may stand
 * there if the row is to match. For (?:GET|PUT) / it is [GP] [EU] [T] [ ] [/] and then anything.
 * Windows give the cheap tests that forks, lazy runs and the search for starts go by. They may pass
 * too much, never too little.
 */
#ifndef REGEX_EXEC_COLUMNS_WINDOW_H
#define REGEX_EXEC_COLUMNS_WINDOW_H

#include "regex/exec/columns/program.h"

struct window {
	struct window_set at[WINDOW_WIDTH];
};

/* Fills in a zeroed window for each step. */
void windows_find(struct window *, const struct column_program *);

/* Whether the step may succeed without reading a character. */
bool window_has_line_end(const struct window *, struct line_enders);

/* Fills in a fork's zeroed tables. Returns whether some text lets a row go both ways. */
bool window_plan_fork(struct column_step *, const struct window *windows);

void window_plan_assertion(struct column_step *);
void window_plan_guards(struct column_step *, const struct window *next);

/* Sets the start tests. Drops `first_class` if a row cannot start with a wide character. */
void window_plan_starts(struct column_program *, const struct window *windows);

#endif
