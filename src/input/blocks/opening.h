/* opening.h: makes a file's first block long enough to learn from, whatever the block size. */
#ifndef INPUT_BLOCKS_OPENING_H
#define INPUT_BLOCKS_OPENING_H

#include "input/blocks/cutter.h"

/* If the block that was just cut is the first with text, adds to it as opening_lines asks. */
void opening_complete(struct cutter *, struct block *);

#endif
