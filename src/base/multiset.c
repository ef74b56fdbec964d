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

enum {
	FIRST_SLOTS = 64,

	/* Up to so many slots, an eighth are used at most, so that few members leave their home. */
	MOST_SPARSE_SLOTS = 1 << 15,
};

/* An empty slot is zeroed. */
struct multiset_slot {
	uint32_t hash;   /* it is never 0 */
	uint32_t number; /* of the member */
};

/* A member's head, as two words. */
struct head_words {
	uint64_t first, second;
};

/* For a text of that size: the masks of the head's two words, and the size in its place. */
#define LOW_BYTES(n) ((n) >= 8 ? UINT64_MAX : (UINT64_C(1) << 8 * ((n)&7)) - 1)
#define HEAD_MASK(n)                                                                               \
	{                                                                                          \
		LOW_BYTES(n), (n) > 8 ? LOW_BYTES((n)-8) << 8 >> 8 : 0, (uint64_t)(n) << 56        \
	}
#define FOUR_MASKS(n) HEAD_MASK(n), HEAD_MASK((n) + 1), HEAD_MASK((n) + 2), HEAD_MASK((n) + 3)

/*
 * The head that the text has as a member, if it is short. A long text gets its first bytes and a
 * size of 16, which is no member's head.
 */
static inline struct head_words
head_of(struct span text)
{
	static const struct head_mask {
		_Alignas(32) uint64_t first;
		uint64_t second, size;
	} masks[] = { FOUR_MASKS(0), FOUR_MASKS(4), FOUR_MASKS(8), FOUR_MASKS(12), HEAD_MASK(16) };
	const struct head_mask *mask = &masks[MIN(padded_length(text), (size_t)MULTISET_SHORT + 1)];
	const char *at = padded_start(text);

	return (struct head_words){ load_word(at) & mask->first,
		                    (load_word(at + 8) & mask->second) | mask->size };
}

/* The second word of the head of a member whose text is long. */
static inline uint64_t
long_size(size_t size)
{
	return size | (uint64_t)MULTISET_LONG_MARK << 56;
}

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

static inline uint64_t
hash_head(const uint64_t *secret, struct head_words head, uint64_t tag)
{
	return mix(head.first ^ secret[0], head.second ^ (secret[1] + tag * secret[4]));
}

/*
 * Takes in the chunk at `at`, where the text has `left` more bytes. The size is left out, so texts
 * collide if they differ only in NULs at the end of their last chunk: at most 32 of them.
 */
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

static void
add_member(struct multiset *set, struct span text, uint64_t tag)
{
	struct multiset_member member = { .tag = tag };
	struct head_words head = head_of(text);
	size_t size = span_length(text);

	store_word(member.head, head.first);
	store_word(member.head + 8, size > MULTISET_SHORT ? long_size(size) : head.second);
	if (size > MULTISET_SHORT)
		member.copy = must(arena_copy(&set->copies, text.start, size));
	/* The room after the last member is the padding of the heads. */
	ARRAY_MAKE_ROOM(&set->members, set->members.count + 1 + TEXT_PADDING / sizeof member);
	set->members.at[set->members.count++] = member;
}

static uint32_t
find_or_add(struct multiset *set, struct span text, uint64_t tag, uint32_t hash)
{
	size_t mask = set->slot_count - 1, place = hash & mask;
	uint32_t number = (uint32_t)set->members.count;

	for (; set->slots[place].hash != 0; place = (place + 1) & mask) {
		const struct multiset_member *member = &set->members.at[set->slots[place].number];

		if (set->slots[place].hash == hash && member->tag == tag &&
		    span_equals(multiset_text(member), text))
			return set->slots[place].number;
	}
	add_member(set, text, tag);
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

	uint64_t hash = hash_head(set->secret, head_of(text), tag);

	for (size_t done = MULTISET_SHORT; done < size; done += CHUNK_BYTES)
		hash = hash_chunk(set->secret, hash, text.start + done, size - done);

	uint32_t number = find_or_add(set, text, tag, hash_end(hash));

	set->has_overflowed |= (set->members.at[number].count += count) > INT64_MAX;
	return number;
}

/* Many rows */

/* One call of multiset_add_rows. */
struct probe {
	struct multiset *set;
	struct multiset_columns columns;
	uint64_t *numbers;           /* by row: the member that it is compared with */
	uint64_t hashes[BATCH_ROWS]; /* by row */

	/* The rows that probe_heads has not counted, and those of them that have long texts */
	row_index pending[BATCH_ROWS], longer[BATCH_ROWS];
	size_t pending_count, longer_count;

	row_index misses[BATCH_ROWS]; /* the rows that are not the member in their home slot */
	size_t miss_count;
};

static inline struct span
text_of(const struct probe *probe, size_t row)
{
	return probe->columns.texts[row * probe->columns.stride];
}

/* An empty slot has the number 0, so the set must have that member. */
static inline size_t
number_at_home(const struct multiset *set, uint64_t hash)
{
	return set->slots[hash & (set->slot_count - 1)].number;
}

static inline uint64_t
tag_of(const struct probe *probe, size_t row)
{
	return probe->columns.tags != NULL ? probe->columns.tags[row] : 0;
}

/*
 * Counts the short rows that are found at home, and leaves the others pending. `has_tags` is a
 * constant in each copy. Counts of 1 cannot overflow.
 */
static ALWAYS_INLINE void
probe_heads(struct probe *probe, struct selection rows, bool has_tags)
{
	const struct multiset set = *probe->set;
	const struct multiset_columns columns = probe->columns;
	uint64_t *numbers = probe->numbers, all_counts = 0;
	size_t count = 0;

	for (size_t i = 0; i < rows.count; i++) {
		size_t row = rows.rows[i];
		struct head_words head = head_of(columns.texts[row * columns.stride]);
		uint64_t tag = has_tags ? columns.tags[row] : 0,
		         hash = hash_head(set.secret, head, tag);
		size_t number = number_at_home(&set, hash);
		struct multiset_member *member = &set.members.at[number];
		bool differs =
		    ((load_word(member->head) ^ head.first) |
		     (load_word(member->head + 8) ^ head.second) | (member->tag ^ tag)) != 0;

		probe->hashes[row] = hash;
		numbers[row] = number;
		member->count += (has_tags ? columns.counts[row] : 1) & ((uint64_t)differs - 1);
		all_counts |= has_tags ? member->count : 0;
		count = row_list_add_if(probe->pending, count, row, differs);
	}
	probe->pending_count = count;
	probe->set->has_overflowed |= all_counts > INT64_MAX;
}

static OUT_OF_LINE void
probe_tagged_heads(struct probe *probe, struct selection rows)
{
	probe_heads(probe, rows, true);
}

static OUT_OF_LINE void
probe_plain_heads(struct probe *probe, struct selection rows)
{
	probe_heads(probe, rows, false);
}

/* A short row that is still pending has had its chance. */
static void
sort_pending(struct probe *probe)
{
	size_t longer = 0, missed = 0;

	for (size_t i = 0; i < probe->pending_count; i++) {
		size_t row = probe->pending[i];
		bool is_long = padded_length(text_of(probe, row)) > MULTISET_SHORT;

		longer = row_list_add_if(probe->longer, longer, row, is_long);
		missed = row_list_add_if(probe->misses, missed, row, !is_long);
	}
	probe->longer_count = longer;
	probe->miss_count = missed;
}

/* Finishes the hashes of the long rows. */
static OUT_OF_LINE void
hash_tails(struct probe *probe)
{
	const struct multiset set = *probe->set;
	struct selection due = { probe->longer, probe->longer_count };
	row_index further[BATCH_ROWS];

	for (size_t done = MULTISET_SHORT; due.count > 0; done += CHUNK_BYTES) {
		size_t count = 0;

		for (size_t i = 0; i < due.count; i++) {
			size_t row = due.rows[i];
			struct span text = text_of(probe, row);
			size_t left = padded_length(text) - done;

			probe->hashes[row] =
			    hash_chunk(set.secret, probe->hashes[row], text.start + done, left);
			count = row_list_add_if(further, count, row, left > CHUNK_BYTES);
		}
		due = (struct selection){ further, count };
	}
}

/* Compares the long rows with the members in their home slots. Those that differ are misses. */
static OUT_OF_LINE void
probe_tails(struct probe *probe)
{
	const struct multiset set = *probe->set;
	const char *copies[BATCH_ROWS];
	size_t count = 0, missed = probe->miss_count;

	for (size_t i = 0; i < probe->longer_count; i++) {
		size_t row = probe->longer[i], number = number_at_home(&set, probe->hashes[row]);
		const struct multiset_member *member = &set.members.at[number];
		uint64_t size = long_size(padded_length(text_of(probe, row)));
		bool differs = ((load_word(member->head + 8) ^ size) |
		                (member->tag ^ tag_of(probe, row))) != 0;

		probe->numbers[row] = number;
		copies[row] = member->copy;
		missed = row_list_add_if(probe->misses, missed, row, differs);
		count = row_list_add_if(probe->longer, count, row, !differs);
	}
	for (size_t done = 0; count > 0; done += CHUNK_BYTES) {
		size_t due = count;

		count = 0;
		for (size_t i = 0; i < due; i++) {
			size_t row = probe->longer[i];
			struct span text = text_of(probe, row);
			size_t left = padded_length(text) - done;

			/* The size and the hash seldom leave a difference to be found here. */
			if (chunk_difference(copies[row] + done, text.start + done, left) != 0)
				probe->misses[missed++] = (row_index)row;
			else
				count =
				    row_list_add_if(probe->longer, count, row, left > CHUNK_BYTES);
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

	assert(rows.count <= BATCH_ROWS && (columns.tags == NULL) == (columns.counts == NULL));
	if (rows.count == 0)
		return;
	probe.set = set;
	probe.columns = columns;
	probe.numbers = numbers;
	if (set->members.count == 0)
		multiset_add(set, text_of(&probe, rows.rows[0]), tag_of(&probe, rows.rows[0]), 0);
	(columns.tags != NULL ? probe_tagged_heads : probe_plain_heads)(&probe, rows);
	sort_pending(&probe);
	hash_tails(&probe);
	probe_tails(&probe);
	for (size_t i = 0; i < probe.miss_count; i++) {
		size_t row = probe.misses[i];

		numbers[row] = find_or_add(set, text_of(&probe, row), tag_of(&probe, row),
		                           hash_end(probe.hashes[row]));
	}
	for (size_t i = 0; i < probe.pending_count; i++) {
		size_t row = probe.pending[i];

		all_counts |= set->members.at[numbers[row]].count +=
		    columns.counts != NULL ? columns.counts[row] : 1;
	}
	set->has_overflowed |= all_counts > INT64_MAX;
}

void
multiset_free(struct multiset *set)
{
	free(set->members.at);
	free(set->slots);
	arena_free(&set->copies);
}
