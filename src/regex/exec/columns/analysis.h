/*
 * analysis.h: finds which of a program's choices need not stay open, and what the others should
 * look for.
 */
#ifndef REGEX_EXEC_COLUMNS_ANALYSIS_H
#define REGEX_EXEC_COLUMNS_ANALYSIS_H

#include "regex/exec/columns/program.h"

/* Whether an assertion of one character fails wherever it stands between two of the class. */
bool assertion_fails_inside(const struct hir *, const struct char_class *);

/* Whether the class has every character that a line can hold. */
bool class_fills_line(const struct char_class *, struct line_enders);

/* Whether a step may succeed at a place where the run before it could have gone on. */
bool step_may_succeed_inside(const struct column_program *, step_number, struct char_run);

/* Whether a greedy run before the step never has to give anything back. */
bool step_spares_run(const struct column_program *, step_number, const struct regex_program *);

/* Completes the steps. RX_NONE if their first match may not be the one that the policy asks for. */
enum rx_status steps_analyze(struct column_program *, const struct regex_program *);

#endif
