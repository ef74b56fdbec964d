/* pseudonym.c: HMAC as in RFC 2104, on libmd's SHA-256. */
#include "expr/modifier/pseudonym.h"

#include <err.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef HAVE_MD
#include <sha2.h>

#include "base/message.h"

enum { PSEUDONYM_BYTES = 8, INNER_PAD = 0x36, OUTER_PAD = 0x5C };

/* The two hashes after their first block, which is all that they take from the key. */
static SHA2_CTX inner, outer;
static bool has_key;

static void
start_hash(SHA2_CTX *hash, const uint8_t key[SHA256_BLOCK_LENGTH], uint8_t pad)
{
	uint8_t block[SHA256_BLOCK_LENGTH];

	for (size_t i = 0; i < sizeof block; i++)
		block[i] = key[i] ^ pad;
	SHA256Init(hash);
	SHA256Update(hash, block, sizeof block);
}

static void
set_key(const uint8_t key[SHA256_BLOCK_LENGTH])
{
	start_hash(&inner, key, INNER_PAD);
	start_hash(&outer, key, OUTER_PAD);
	has_key = true;
}

enum { LONGEST_KEY = 1 << 20 }; /* so that /dev/urandom is refused, and not read for ever */

/*
 * Fills a zeroed block with the file's bytes or, if they are more, their hash. Returns how many.
 * It stops once they are more than LONGEST_KEY.
 */
static size_t
read_key(FILE *file, uint8_t key[SHA256_BLOCK_LENGTH])
{
	size_t size = fread(key, 1, SHA256_BLOCK_LENGTH, file);
	uint8_t more[1024];
	SHA2_CTX hash;

	SHA256Init(&hash);
	SHA256Update(&hash, key, size);
	while (!feof(file) && !ferror(file) && size <= LONGEST_KEY) {
		size_t count = fread(more, 1, sizeof more, file);

		SHA256Update(&hash, more, count);
		size += count;
	}
	if (size > SHA256_BLOCK_LENGTH) {
		memset(key, 0, SHA256_BLOCK_LENGTH);
		SHA256Final(key, &hash);
	}
	return size;
}

bool
pseudonym_load_key(const char *path)
{
	uint8_t key[SHA256_BLOCK_LENGTH] = { 0 };

	if (has_key) /* the file may be a pipe, which can be read only once */
		return true;

	FILE *file = fopen(path, "rb");
	size_t size = file != NULL ? read_key(file, key) : 0;
	bool good = file != NULL && !ferror(file);

	if (file != NULL && fclose(file) != 0)
		good = false;
	if (!good) {
		message_warn("--hash-key-file: %s: %s", path, strerror(errno));
		return false;
	}
	if (size > LONGEST_KEY) {
		message_warn("--hash-key-file: %s: the key is longer than the limit of %d MiB",
		             path, LONGEST_KEY >> 20);
		return false;
	}
	if (size == 0)
		message_warn(
		    "%s: warning: the key is empty, so anyone can test a guess at a pseudonym",
		    path);
	set_key(key);
	return true;
}

bool
pseudonym_prepare(void)
{
	uint8_t key[SHA256_BLOCK_LENGTH];

	if (!has_key) {
		arc4random_buf(key, sizeof key);
		set_key(key);
	}
	return true;
}

void
pseudonym_write(struct buffer *out, const char *start, const char *end)
{
	uint8_t digest[SHA256_DIGEST_LENGTH];
	SHA2_CTX hash = inner;

	SHA256Update(&hash, (const uint8_t *)start, (size_t)(end - start));
	SHA256Final(digest, &hash);
	hash = outer;
	SHA256Update(&hash, digest, sizeof digest);
	SHA256Final(digest, &hash);
	for (size_t i = 0; i < PSEUDONYM_BYTES; i++) {
		buffer_add_byte(out, "0123456789abcdef"[digest[i] / 16]);
		buffer_add_byte(out, "0123456789abcdef"[digest[i] % 16]);
	}
}

#else

bool
pseudonym_load_key(const char *path)
{
	warnx("--hash-key-file: %s: this build has no SHA-256; it needs libmd", path);
	return false;
}

bool
pseudonym_prepare(void)
{
	return false;
}

void
pseudonym_write(struct buffer *out, const char *start, const char *end)
{
	(void)out, (void)start, (void)end;
	abort(); /* no template with :hash compiles */
}

#endif
