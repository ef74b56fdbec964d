/* tdfa.h: what other engines may ask of the TDFA(1) engine. */
#ifndef REGEX_EXEC_TDFA_TDFA_H
#define REGEX_EXEC_TDFA_TDFA_H

#include "regex/exec/tdfa/table.h"

/* The table that a cache of tdfa_engine runs, or NULL. It lasts until the next attempt. */
const struct tdfa_table *tdfa_current_table(const void *cache);

#endif
