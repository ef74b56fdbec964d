/* run.h: runs a parsed script over the input files. */
#ifndef SED_RUN_H
#define SED_RUN_H

#include "sed/session.h"
#include "sed/strategy.h"

/* Writes to the descriptor `output`, and closes it. Returns the exit status. */
int run_script_on_files(struct sed_script *, const struct sed_options *, int output);

/* For every method but METHOD_SERIAL. */
void run_in_parallel(struct sed_session *, const struct sed_strategy *);

#endif
