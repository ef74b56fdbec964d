/* report.h: the warnings and errors about a file, given as its blocks are committed. */
#ifndef RUN_REPORT_H
#define RUN_REPORT_H

#include "scan/scanner.h"

/* For --strict. `total` counts the misses of the run, of which only the first are shown. */
void report_misses(struct block_view *, struct scanner *, uint64_t *total);

/* All else, once the block has been added to its file's state. With `ends`, it is the last. */
void report_block(struct block_view *, bool ends);

#endif
