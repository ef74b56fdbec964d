/*
 * screen.h: redraws some lines in place on the terminal that standard output is.
 *
 * Between frames the cursor rests on an empty line *above* the frame, and no setting of the
 * terminal is left changed. So whatever else reaches the terminal (a warning, the echo of a key)
 * lands on that line and stays, and lines that a resized window has wrapped anew are still
 * overwritten. One thread uses it at a time.
 */
#ifndef SUMMARY_LIVE_SCREEN_H
#define SUMMARY_LIVE_SCREEN_H

#include "base/buffer.h"

struct screen_size {
	size_t width, lines; /* the most that a frame may have */
};

/* False for a terminal that cannot move its cursor. */
bool screen_can_redraw(void);

/* False while the process is in the background, where it must not draw. */
bool screen_is_ours(void);

struct screen_size screen_size(void);

/* Replaces the last frame in one write, so nothing flickers. Each line must end in a newline. */
void screen_show(const struct buffer *frame);

/* Removes the frame, if there is one. This also happens at exit. */
void screen_erase(void);

#endif
