/* hash.h: hashing of byte strings, by xxHash. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Random bytes that keep whoever writes the keys from choosing ones that collide. */
struct hash_secret {
	unsigned char bytes[192];
};

/* `secret` may be NULL where the keys are the program's own. */
uint64_t hash_bytes(const void *bytes, size_t size, const struct hash_secret *secret);

#endif
