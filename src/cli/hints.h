/*
 * hints.h: one line on a terminal for a run that looks mistaken, most often a habit from grep,
 * sed, ripgrep or sd. Hints change neither results nor status, and a script never hears one.
 */
#ifndef CLI_HINTS_H
#define CLI_HINTS_H

#include "cli/command.h"
#include "run/run.h"

/* For what is plain before any input is read. Returns whether there was a hint. */
bool hint_before_run(const struct command *, const struct job *);

void hint_after_run(const struct command *, const struct job *, const struct outcome *);

#endif
