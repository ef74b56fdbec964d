/* stats.h: what --stats prints on standard error when the run is over. */
#ifndef RUN_STATS_H
#define RUN_STATS_H

#include "run/state.h"

void stats_print(const struct run_state *, double seconds);

#endif
