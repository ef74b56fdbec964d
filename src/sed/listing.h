/* listing.h: the l command shows every byte in a form that can be read. */
#ifndef SED_LISTING_H
#define SED_LISTING_H

#include <stdint.h>

#include "base/buffer.h"

/* Appends the text, a $ and its terminator, in lines of `width` bytes at most; 0 never wraps. */
void listing_add(const struct text *, uint64_t width, struct buffer *out);

#endif
