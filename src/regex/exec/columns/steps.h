/* steps.h: the order in which the steps run. Those that need vectors are in steps_loop.h. */
#ifndef REGEX_EXEC_COLUMNS_STEPS_H
#define REGEX_EXEC_COLUMNS_STEPS_H

#include "regex/exec/columns/machine.h"

/* Runs rows from these positions of the segment, and leaves their outcomes and spans. */
void steps_run(struct machine *, const uint16_t *starts, size_t count);

#endif
