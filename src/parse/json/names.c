#include "parse/json/names.h"

#include <string.h>

#include "base/hash.h"

void
json_names_note(struct json_names *names, size_t line, size_t depth, struct span key)
{
	uint64_t hash = names->hashes[line][depth - 1] * 0x9E3779B97F4A7C15U +
	                hash_bytes(key.start, span_length(key), NULL);
	uint64_t *bucket = names->buckets[hash % JSON_NAME_BUCKETS];

	names->hashes[line][depth] = hash;
	if (bucket[0] == hash || bucket[1] == hash)
		return;
	bucket[1] = bucket[0];
	bucket[0] = hash;
	names->has_new[line] = true;
}

void
json_names_forget(struct json_names *names)
{
	memset(names->buckets, 0, sizeof names->buckets);
}
