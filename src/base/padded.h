/* padded.h: copying between places that both have TEXT_PADDING after them. */
#ifndef BASE_PADDED_H
#define BASE_PADDED_H

#include <string.h>

#include "base/text.h"

/*
 * Returns the copy's end. A usual field takes one fixed move and no call, and nearly any other just
 * one more, so that the branch depends on which field it is more than on its length.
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
