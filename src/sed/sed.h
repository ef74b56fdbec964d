/* sed.h: tagrep --sed, which stands in for GNU sed. */
#ifndef SED_SED_H
#define SED_SED_H

#include "sed/session.h"
#include "sed/strategy.h"

/* Parses the script and runs it. Returns the exit status. */
int sed_run(const struct sed_options *);

/* Runs a parsed script. Writes to the descriptor `output`, and closes it. Returns the status. */
int run_script_on_files(struct sed_script *, const struct sed_options *, int output);

/* parallel.c: runs the script by any method but METHOD_SERIAL. */
void run_in_parallel(struct sed_session *, const struct sed_strategy *);

#endif
