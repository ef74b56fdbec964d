#include "base/hash.h"

#ifndef __clang_analyzer__
#define XXH_INLINE_ALL /* one library fewer to load at start-up */
#endif
#include <xxhash.h>

uint64_t
hash_bytes(const void *bytes, size_t size, const struct hash_secret *secret)
{
	if (secret == NULL)
		return XXH3_64bits(bytes, size);
	return XXH3_64bits_withSecret(bytes, size, secret->bytes, sizeof secret->bytes);
}
