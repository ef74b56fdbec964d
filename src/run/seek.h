/*
 * seek.h: --assume-sorted. A time well before the window rules out all lines above it, and one
 * well past it all below, so a plain file is entered by bisection and a stream is left early.
 * scan/sorted.h tells how a time is taken so that stray stamps do no harm.
 */
#ifndef RUN_SEEK_H
#define RUN_SEEK_H

#include "run/state.h"

/*
 * The part of a plain file that can hold lines of the window, or their context. The matcher is that
 * of --record-start, or NULL.
 */
struct input_extent seek_window(const struct plan *, const struct time_window *,
                                struct line_clock *, struct rx_matcher *, struct input *,
                                const struct block *first);

/*
 * For an input that was not bisected, in a block's commit: returns whether the blocks so far are
 * enough. If the log is not sorted, the block's notes say so. The scanner is NULL for an empty
 * block.
 */
bool seek_follow_block(struct block_view *, struct scanner *);

#endif
