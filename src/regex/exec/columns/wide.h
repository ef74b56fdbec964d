/*
 * wide.h: the steps for rows that meet a wide character. A byte past ASCII does not tell whether
 * its character is in a class such as \w, nor how long it is.
 *
 * Where such characters are few, the rows that meet one are decoded one at a time. Where they are
 * many, as in Russian, each class gets a *bitmap* of the whole segment, and a run is a count of
 * ones.
 */
#ifndef REGEX_EXEC_COLUMNS_WIDE_H
#define REGEX_EXEC_COLUMNS_WIDE_H

#include "regex/exec/columns/machine.h"

/* A bit for each byte of the segment that is in a member. NULL if there are too many bitmaps. */
const uint64_t *wide_bitmap(struct machine *, const struct char_class *);

/*
 * Both set `flags`, and the first also `ends` and the floors. They return false, and leave the rows
 * to the caller, if the segment has few wide characters or no bitmap can serve.
 */
bool wide_match_runs_by_bitmap(struct machine *, const struct char_run *, struct row_list *);
bool wide_test_assertion_by_bitmap(struct machine *, const struct column_step *,
                                   const struct row_list *);

/* Corrects the end, flag and floor of each row whose run has stopped at a wide byte. */
void wide_match_runs(struct machine *, const struct char_run *, struct row_list *);

/*
 * Tries again the flagged rows that have a wide byte in their tails, unless their runs have failed.
 * The end of one that fits is set so that adding the tail's usual width gives its true end.
 */
void wide_match_tails(struct machine *, const struct tail *, size_t count,
                      const uint16_t *run_flags);

bool wide_assertion_holds(struct machine *, const struct column_step *, const char *at);

/* The length in bytes of the run that ends at `at`; 0 if it has too few characters. */
size_t wide_walk_back(struct machine *, const struct char_run *, const char *at);

#endif
