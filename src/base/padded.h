/* padded.h: copying between places that both have TEXT_PADDING after them. */
#ifndef BASE_PADDED_H
#define BASE_PADDED_H

#include <string.h>

#include "base/text.h"

/*
 * Returns the copy's end. A usual field takes one move of fixed size and no call, and nearly any
 * other takes just one more. So the branch is well predicted: it depends more on which field is
 * copied than on the exact length.
 */
static inline char *
copy_padded(char *to, const char *from, size_t size)
{
	enum { FIRST_MOVE = 32, LATER_MOVE = TEXT_PADDING - 16 };

	memcpy(to, from, FIRST_MOVE);
	for (size_t done = FIRST_MOVE; __builtin_expect(done < size, 0); done += LATER_MOVE)
		memcpy(to + done, from + done, LATER_MOVE);
	return to + size;
}

#endif
