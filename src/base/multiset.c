/*
 * multiset.c: a hash table with open addressing, which is probed for a whole batch at once, as in
 * the grouping of a column store.
 *
 * Texts are hashed and compared in pieces of a fixed size, with a mask in place of a test of their
 * length (padded.h). One loop takes the head of every row, which is all there is of most keys. The
 * next takes a further chunk of the rows that have one, and so on. A row is compared only with the
 * member in its home slot. The few that this does not settle go to find_or_add, one by one.
 */
#include "base/multiset.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/inline.h"
#include "base/padded.h"

enum {
	HEAD_BYTES = 16,
	FIRST_SLOTS = 64,

	/* Up to so many slots, an eighth are used at most, so that few members leave their home. */
	MOST_SPARSE_SLOTS = 1 << 15,
};

/* An empty slot is zeroed. */
struct multiset_slot {
	uint32_t hash;   /* it is never 0 */
	uint32_t number; /* of the member */
};

/* Hashing. The step is that of XXH3 and wyhash: multiply two words, each hidden by a secret. */

/* The two halves of the product, folded into one. */
static inline uint64_t
mix(uint64_t a, uint64_t b)
{
#ifdef __SIZEOF_INT128__
	__extension__ unsigned __int128 product = (unsigned __int128)a * b;

	return (uint64_t)product ^ (uint64_t)(product >> 64);
#else
	return a * b ^ ((a >> 32) * (b >> 32) + ((a >> 32) * (uint32_t)b >> 32) +
	                ((b >> 32) * (uint32_t)a >> 32));
#endif
}

/* The size is left out. So texts collide if they differ only in NULs at the end of a piece. */
static inline uint64_t
hash_head(const uint64_t *secret, uint64_t tag, const char *at, size_t size)
{
	const char *mask = chunk_mask(size);

	return mix((load_word(at) & load_word(mask)) ^ secret[0],
	           (load_word(at + 8) & load_word(mask + 8)) ^ (secret[1] + tag * secret[4]));
}

/* Takes in the chunk at `at`, where the text has `left` more bytes. */
static inline uint64_t
hash_chunk(const uint64_t *secret, uint64_t hash, const char *at, size_t left)
{
	const char *mask = chunk_mask(left);

	return mix((load_word(at) & load_word(mask)) ^ secret[0],
	           (load_word(at + 8) & load_word(mask + 8)) ^ secret[1] ^ hash) +
	       mix((load_word(at + 16) & load_word(mask + 16)) ^ secret[2],
	           (load_word(at + 24) & load_word(mask + 24)) ^ secret[3] ^ hash);
}

static inline uint32_t
hash_end(uint64_t hash)
{
	return (uint32_t)hash | UINT32_C(1) << 31;
}

/* One member */

static OUT_OF_LINE void
grow_slots(struct multiset *set)
{
	size_t count = MAX(2 * set->slot_count, FIRST_SLOTS);
	struct multiset_slot *slots =
	    must(count <= UINT32_MAX ? calloc(count, sizeof *slots) : NULL);

	if (set->slot_count == 0) {
		arc4random_buf(set->secret, sizeof set->secret);
		set->secret[4] |= 1; /* so that distinct tags have distinct products */
	}
	/*
	 * Frequent members tend to come early, and so to hold their home slots. Since the slots
	 * move in order, they keep them.
	 */
	for (size_t i = 0; i < set->slot_count; i++) {
		size_t place = set->slots[i].hash & (count - 1);

		if (set->slots[i].hash == 0)
			continue;
		while (slots[place].hash != 0)
			place = (place + 1) & (count - 1);
		slots[place] = set->slots[i];
	}
	free(set->slots);
	set->slots = slots;
	set->slot_count = count;
}

static uint32_t
find_or_add(struct multiset *set, struct span text, uint64_t tag, uint32_t hash)
{
	size_t mask = set->slot_count - 1, place = hash & mask, size = span_length(text);
	uint32_t number = (uint32_t)set->members.count;

	for (; set->slots[place].hash != 0; place = (place + 1) & mask) {
		const struct multiset_member *member = &set->members.at[set->slots[place].number];

		if (set->slots[place].hash == hash && member->tag == tag &&
		    span_equals(multiset_text(member), text))
			return set->slots[place].number;
	}

	const char *copy = must(arena_copy(&set->copies, text.start, size));

	ARRAY_ADD(&set->members, (struct multiset_member){ copy, size, tag, 0 });
	set->slots[place] = (struct multiset_slot){ hash, number };
	if (number >= set->slot_count / (set->slot_count < MOST_SPARSE_SLOTS ? 8 : 2))
		grow_slots(set);
	return number;
}

uint32_t
multiset_add(struct multiset *set, struct span text, uint64_t tag, uint64_t count)
{
	size_t size = span_length(text);

	assert(count <= INT64_MAX);
	if (set->slot_count == 0)
		grow_slots(set);

	uint64_t hash = hash_head(set->secret, tag, padded_start(text), size);

	for (size_t done = HEAD_BYTES; done < size; done += CHUNK_BYTES)
		hash = hash_chunk(set->secret, hash, text.start + done, size - done);

	uint32_t number = find_or_add(set, text, tag, hash_end(hash));

	set->has_overflowed |= (set->members.at[number].count += count) > INT64_MAX;
	return number;
}

/* Many rows */

/* One call of multiset_add_rows. */
struct probe {
	const struct multiset *set;
	struct multiset_columns columns;
	uint64_t *numbers;           /* by row: the member that it is compared with */
	uint64_t hashes[BATCH_ROWS]; /* by row */

	/* The rows that have more to hash or to compare, and those that were not in their home. */
	row_index pending[BATCH_ROWS], misses[BATCH_ROWS];
	size_t pending_count, miss_count;
};

/* An empty slot has the number 0, so the set must have that member. */
static inline size_t
number_at_home(const struct multiset *set, uint64_t hash)
{
	return set->slots[hash & (set->slot_count - 1)].number;
}

/* Settles the short rows that are found at home, and leaves the others pending. */
static OUT_OF_LINE void
probe_heads(struct probe *probe, struct selection rows)
{
	const struct multiset set = *probe->set;
	const struct multiset_columns columns = probe->columns;
	uint64_t *numbers = probe->numbers;
	size_t count = 0;

	for (size_t i = 0; i < rows.count; i++) {
		size_t row = rows.rows[i];
		struct span text = columns.texts[row * columns.stride];
		size_t size = padded_length(text);
		const char *at = padded_start(text), *mask = chunk_mask(size);
		uint64_t tag = columns.tags[row], hash = hash_head(set.secret, tag, at, size);
		size_t number = number_at_home(&set, hash);
		const struct multiset_member *member = &set.members.at[number];
		uint64_t difference =
		    ((load_word(member->text) ^ load_word(at)) & load_word(mask)) |
		    ((load_word(member->text + 8) ^ load_word(at + 8)) & load_word(mask + 8)) |
		    (member->size ^ size) | (member->tag ^ tag) | load_word(mask + HEAD_BYTES);

		probe->hashes[row] = hash;
		numbers[row] = number;
		count = row_list_add_if(probe->pending, count, row, difference != 0);
	}
	probe->pending_count = count;
}

static inline struct span
text_of(const struct probe *probe, size_t row)
{
	return probe->columns.texts[row * probe->columns.stride];
}

/* Finishes the hashes of the pending rows. */
static OUT_OF_LINE void
hash_tails(struct probe *probe)
{
	const struct multiset set = *probe->set;
	row_index longer[BATCH_ROWS];
	size_t count = 0;

	for (size_t i = 0; i < probe->pending_count; i++)
		count =
		    row_list_add_if(longer, count, probe->pending[i],
		                    padded_length(text_of(probe, probe->pending[i])) > HEAD_BYTES);
	for (size_t done = HEAD_BYTES; count > 0; done += CHUNK_BYTES) {
		size_t due = count;

		count = 0;
		for (size_t i = 0; i < due; i++) {
			size_t row = longer[i];
			struct span text = text_of(probe, row);
			size_t left = padded_length(text) - done;

			probe->hashes[row] =
			    hash_chunk(set.secret, probe->hashes[row], text.start + done, left);
			count = row_list_add_if(longer, count, row, left > CHUNK_BYTES);
		}
	}
}

/* Compares the pending rows with the members in their homes, and lists those that differ. */
static OUT_OF_LINE void
probe_tails(struct probe *probe)
{
	const struct multiset set = *probe->set;
	uint64_t *numbers = probe->numbers;
	size_t count = 0, missed = 0;

	for (size_t i = 0; i < probe->pending_count; i++) {
		size_t row = probe->pending[i], number = number_at_home(&set, probe->hashes[row]);
		const struct multiset_member *member = &set.members.at[number];
		bool differs = ((member->size ^ padded_length(text_of(probe, row))) |
		                (member->tag ^ probe->columns.tags[row])) != 0;

		numbers[row] = number;
		missed = row_list_add_if(probe->misses, missed, row, differs);
		count = row_list_add_if(probe->pending, count, row, !differs);
	}
	for (size_t done = 0; count > 0; done += CHUNK_BYTES) {
		size_t due = count;

		count = 0;
		for (size_t i = 0; i < due; i++) {
			size_t row = probe->pending[i];
			const struct multiset_member *member = &set.members.at[numbers[row]];
			size_t left = member->size - done;

			/* The size and the hash seldom leave a difference to be found here. */
			if (chunk_difference(member->text + done,
			                     padded_start(text_of(probe, row)) + done, left) != 0)
				probe->misses[missed++] = (row_index)row;
			else
				count =
				    row_list_add_if(probe->pending, count, row, left > CHUNK_BYTES);
		}
	}
	probe->miss_count = missed;
}

void
multiset_add_rows(struct multiset *set, struct multiset_columns columns, struct selection rows,
                  uint64_t *numbers)
{
	struct probe probe;
	uint64_t all_counts = 0;

	assert(rows.count <= BATCH_ROWS);
	if (rows.count == 0)
		return;
	probe.set = set;
	probe.columns = columns;
	probe.numbers = numbers;
	if (set->members.count == 0)
		multiset_add(set, text_of(&probe, rows.rows[0]), columns.tags[rows.rows[0]], 0);
	probe_heads(&probe, rows);
	hash_tails(&probe);
	probe_tails(&probe);
	for (size_t i = 0; i < probe.miss_count; i++) {
		size_t row = probe.misses[i];

		numbers[row] = find_or_add(set, text_of(&probe, row), columns.tags[row],
		                           hash_end(probe.hashes[row]));
	}

	struct multiset_member *members = set->members.at;

	for (size_t i = 0; i < rows.count; i++)
		all_counts |= members[numbers[rows.rows[i]]].count += columns.counts[rows.rows[i]];
	set->has_overflowed |= all_counts > INT64_MAX;
}

void
multiset_free(struct multiset *set)
{
	free(set->members.at);
	free(set->slots);
	arena_free(&set->copies);
}
