/* limit.h: how long a line or record may get: max_line, or less if memory runs out first. */
#ifndef INPUT_BLOCKS_LIMIT_H
#define INPUT_BLOCKS_LIMIT_H

#include "input/block.h"

#define LIMIT_NONE (SIZE_MAX / 2) /* the largest max_line; adding to it cannot overflow */

/* The most bytes that a line within the limit takes up. */
static inline size_t
limit_with_line_end(const struct input_options *options)
{
	return options->max_line + strlen("\r\n");
}

/* Makes room for more of a long line. False, with a fault, if memory is short. */
bool limit_reserve(const struct input_options *, struct buffer *, size_t more,
                   struct input_fault *);

/*
 * Ends the block, with a fault, before its first line or record that is longer than max_line.
 * `context` is for starts_record.
 */
void limit_enforce(const struct input_options *, void *context, struct block *);

#endif
