/* sed.h: tagrep --sed, which stands in for GNU sed. */
#ifndef SED_SED_H
#define SED_SED_H

#include "sed/options.h"

/* Parses the script and runs it. Returns the exit status. */
int sed_run(const struct sed_options *);

#endif
