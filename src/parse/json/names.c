#include "parse/json/names.h"

#include "base/hash.h"
#include "parse/json/walk.h"

static void
note_key(struct json_names *names, size_t line, size_t depth, struct span key)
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
json_names_note(struct json_names *names, const struct json_walker *walker,
                const struct json_index *index)
{
	for (size_t queue = QUEUE_BARE; queue <= QUEUE_OPEN; queue++) {
		for (const uint32_t *line = walker->queues[queue]; line < walker->tails[queue];
		     line++) {
			uint32_t nesting = walker->nestings[*line];

			/* The line itself has no name, and names do not reach into arrays. */
			if (nesting == IN_NOTHING || (nesting & (nesting + 1)) != 0)
				continue;
			note_key(names, *line, (size_t)(31 - __builtin_clz(nesting)),
			         (struct span){ index->text + walker->key_starts[*line],
			                        index->text + walker->key_ends[*line] });
		}
	}
}

void
json_names_forget(struct json_names *names)
{
	memset(names->buckets, 0, sizeof names->buckets);
}
