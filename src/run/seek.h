/*
 * seek.h: --assume-sorted. A line well before the window rules out all above it, and one well past
 * it all below, so a plain file is entered by bisection and a stream is left early.
 */
#ifndef RUN_SEEK_H
#define RUN_SEEK_H

#include "run/state.h"

/*
 * The part of a plain file that can hold lines of the window, or their context. The matcher is that
 * of --record-start, or NULL.
 */
struct input_extent seek_window(const struct plan *, struct line_clock *, struct rx_matcher *,
                                struct input *, const struct block *first);

/* For an input that could not be bisected: whether the blocks committed so far are enough. */
bool seek_is_past_window(const struct time_window *, const struct file_state *);

#endif
