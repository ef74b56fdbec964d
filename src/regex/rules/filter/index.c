/*
 * index.c: a q-gram filter finds the atoms, and watched clauses find the rules.
 *
 * The hash of the next four characters picks a byte, which has a bit for each length of the atoms
 * that start with those. Only where a bit is set is the text looked up in the table of atoms. No
 * look-up waits for the one before, and nothing like an automaton has to be built first.
 *
 * Watched clauses
 *
 * Hundreds of rules may need "Mozilla", which every line has. So, as in a SAT solver (Moskewicz et
 * al. 2001), a rule *watches* just one of its clauses, and is looked at only when that holds. If
 * another clause then fails, the rule watches that one instead. Each rule thus comes to wait for
 * what is rare in this very input, without a sample.
 */
#include "regex/rules/filter/index.h"

#include <stdlib.h>
#include <string.h>

#include "base/inline.h"

enum { GRAM_BITS = 16, SLOTS_PER_ATOM = 16, SCAN_CHUNK = 256 };

#define KEY_BITS (0x0101010101010101U * KEY_BIT)
#define LIST_END UINT32_MAX
#define UNLISTED (UINT32_MAX - 1)

/* An atom's place in a clause. */
struct atom_use {
	uint32_t atom, clause;
};

struct formula_clause {
	uint32_t rule, first_use, end_use;
};

struct rule_index {
	ARRAY(uint64_t) atoms;
	uint32_t *slots; /* a hash table of the atoms' numbers, each plus one */
	unsigned slot_bits;

	uint8_t *lengths; /* by gram: bit n is for atoms of SHORTEST_ATOM + n characters */
	uint32_t gram_mask;
	bool has_trigrams; /* some atoms are shorter than a gram, and need a look-up of their own */

	ARRAY(struct atom_use) uses;
	ARRAY(struct formula_clause) clauses;
	ARRAY(uint32_t) first_clauses; /* by rule, and one for the end */
};

struct rule_finder {
	const struct rule_index *index;
	bool *is_seen;  /* by atom */
	uint32_t *seen; /* the atoms for which is_seen is set */
	size_t seen_count;

	/*
	 * A linked list of uses for each atom: `heads` by atom, `next` by use. It has all uses in
	 * watched clauses, and some in clauses that are no longer watched.
	 */
	uint32_t *heads, *next;
	uint32_t *watched;         /* by rule: a clause, or LIST_END while the rule is selected */
	ARRAY(uint32_t) satisfied; /* the clauses that the selected rules watch */
};

static inline uint64_t
load_keys(const char *at)
{
	uint64_t bytes;

	memcpy(&bytes, at, sizeof bytes);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
	bytes = __builtin_bswap64(bytes);
#endif
	return bytes | KEY_BITS;
}

/* These hash the first four keys, and the first three: the factor shifts the fourth out. */
static inline uint32_t
gram_hash(uint64_t keys)
{
	return (uint32_t)((uint32_t)keys * 0x9E3779B97F4A7C15U >> 40);
}

static inline uint32_t
trigram_hash(uint64_t keys)
{
	return (uint32_t)keys * 0x9E377900U >> (32 - GRAM_BITS);
}

/* The slot that holds the atom, or else the free one where it would go. */
static inline uint32_t *
slot_of(const struct rule_index *index, uint64_t atom)
{
	size_t slot = (size_t)(atom * 0xC2B2AE3D27D4EB4FU >> (64 - index->slot_bits));

	while (index->slots[slot] != 0 && index->atoms.at[index->slots[slot] - 1] != atom)
		slot = (slot + 1) & (((size_t)1 << index->slot_bits) - 1);
	return &index->slots[slot];
}

static bool
resize_slots(struct rule_index *index, unsigned bits)
{
	free(index->slots);
	index->slot_bits = bits;
	if ((index->slots = calloc((size_t)1 << bits, sizeof *index->slots)) == NULL)
		return false;
	for (uint32_t i = 0; i < index->atoms.count; i++)
		*slot_of(index, index->atoms.at[i]) = i + 1;
	return true;
}

struct rule_index *
rule_index_new(void)
{
	struct rule_index *index = calloc(1, sizeof *index);

	if (index != NULL && resize_slots(index, 10) && ARRAY_PUSH(&index->first_clauses, 0))
		return index;
	rule_index_free(index);
	return NULL;
}

void
rule_index_free(struct rule_index *index)
{
	if (index == NULL)
		return;
	free(index->atoms.at);
	free(index->slots);
	free(index->lengths);
	free(index->uses.at);
	free(index->clauses.at);
	free(index->first_clauses.at);
	free(index);
}

static bool
add_use(struct rule_index *index, uint64_t atom)
{
	if (4 * index->atoms.count >> index->slot_bits > 0 &&
	    !resize_slots(index, index->slot_bits + 1))
		return false;

	uint32_t *slot = slot_of(index, atom);

	if (*slot == 0) {
		if (!ARRAY_PUSH(&index->atoms, atom))
			return false;
		*slot = (uint32_t)index->atoms.count;
	}
	return index->uses.count < UNLISTED &&
	       ARRAY_PUSH(&index->uses,
	                  (struct atom_use){ *slot - 1, (uint32_t)index->clauses.count });
}

bool
rule_index_add(struct rule_index *index, const literal_formula *formula)
{
	struct formula_clause clause = { .rule = (uint32_t)index->first_clauses.count - 1 };

	for (size_t i = 0; i < formula->count; i++) {
		clause.first_use = (uint32_t)index->uses.count;
		for (; formula->at[i] != 0; i++)
			if (!add_use(index, formula->at[i]))
				return false;
		clause.end_use = (uint32_t)index->uses.count;
		if (!ARRAY_PUSH(&index->clauses, clause))
			return false;
	}
	return ARRAY_PUSH(&index->first_clauses, (uint32_t)index->clauses.count);
}

bool
rule_index_finish(struct rule_index *index)
{
	uint32_t size = 1 << GRAM_BITS;

	while (size < 1 << 24 && size / SLOTS_PER_ATOM < index->atoms.count)
		size *= 2;
	if ((index->lengths = calloc(size, 1)) == NULL)
		return false;
	index->gram_mask = size - 1;
	for (size_t i = 0; i < index->atoms.count; i++) {
		uint64_t atom = index->atoms.at[i];
		unsigned bit = atom_length(atom) - SHORTEST_ATOM;

		index->has_trigrams |= bit == 0;
		index
		    ->lengths[bit == 0 ? trigram_hash(atom) : gram_hash(atom) & index->gram_mask] |=
		    (uint8_t)(1U << bit);
	}
	return true;
}

size_t
rule_index_atom_count(const struct rule_index *index)
{
	return index->atoms.count;
}

static void
watch(struct rule_finder *self, uint32_t number)
{
	const struct formula_clause *clause = &self->index->clauses.at[number];

	self->watched[clause->rule] = number;
	for (uint32_t use = clause->first_use; use < clause->end_use; use++) {
		uint32_t *head = &self->heads[self->index->uses.at[use].atom];

		if (self->next[use] == UNLISTED) {
			self->next[use] = *head;
			*head = use;
		}
	}
}

struct rule_finder *
rule_finder_new(const struct rule_index *index)
{
	struct rule_finder *self = calloc(1, sizeof *self);
	size_t atoms = index->atoms.count, rules = index->first_clauses.count - 1;

	if (self == NULL)
		return NULL;
	self->index = index;
	self->is_seen = calloc(atoms + 1, sizeof *self->is_seen);
	self->seen = calloc(atoms + 1, sizeof *self->seen);
	self->heads = calloc(atoms + 1, sizeof *self->heads);
	self->next = calloc(index->uses.count + 1, sizeof *self->next);
	self->watched = calloc(rules + 1, sizeof *self->watched);
	if (self->is_seen == NULL || self->seen == NULL || self->heads == NULL ||
	    self->next == NULL || self->watched == NULL) {
		rule_finder_free(self);
		return NULL;
	}
	for (size_t atom = 0; atom < atoms; atom++)
		self->heads[atom] = LIST_END;
	for (size_t use = 0; use < index->uses.count; use++)
		self->next[use] = UNLISTED;
	for (size_t rule = 0; rule < rules; rule++)
		if (index->first_clauses.at[rule] < index->first_clauses.at[rule + 1])
			watch(self, index->first_clauses.at[rule]);
	return self;
}

void
rule_finder_free(struct rule_finder *self)
{
	if (self == NULL)
		return;
	free(self->is_seen);
	free(self->seen);
	free(self->heads);
	free(self->next);
	free(self->watched);
	free(self->satisfied.at);
	free(self);
}

static inline unsigned
lengths_at(const struct rule_index *index, uint64_t keys, bool has_trigrams)
{
	return index->lengths[gram_hash(keys) & index->gram_mask] |
	       (has_trigrams ? index->lengths[trigram_hash(keys)] & 1U : 0);
}

/* Lists the offsets at which an atom may start. No branch depends on the text. */
static ALWAYS_INLINE size_t
sift(const struct rule_index *index, const char *at, size_t size, uint8_t *restrict offsets,
     bool has_trigrams)
{
	size_t count = 0;

#pragma GCC unroll 4
	for (size_t i = 0; i < size; i++) {
		offsets[count] = (uint8_t)i;
		count += lengths_at(index, load_keys(at + i), has_trigrams) != 0;
	}
	return count;
}

static inline void
note_atoms_at(struct rule_finder *self, const char *at)
{
	const struct rule_index *index = self->index;
	uint64_t keys = load_keys(at);

	for (unsigned lengths = lengths_at(index, keys, true); lengths != 0;
	     lengths &= lengths - 1) {
		int unused = 8 * (LONGEST_ATOM - SHORTEST_ATOM - __builtin_ctz(lengths));
		uint32_t number = *slot_of(index, keys & UINT64_MAX >> unused);

		if (number != 0 && !self->is_seen[number - 1]) {
			self->is_seen[number - 1] = true;
			self->seen[self->seen_count++] = number - 1;
		}
	}
}

/* An atom may be seen to run past the line's end, which only lets more through. */
void
rule_finder_read(struct rule_finder *self, const struct flat_line *line)
{
	const struct rule_index *index = self->index;
	uint8_t offsets[SCAN_CHUNK] = { 0 };

	for (size_t done = 0; done < line->length && index->atoms.count > 0; done += SCAN_CHUNK) {
		const char *at = line->bytes + done;
		size_t size = MIN(line->length - done, SCAN_CHUNK);
		size_t count = index->has_trigrams ? sift(index, at, size, offsets, true)
		                                   : sift(index, at, size, offsets, false);

		for (size_t i = 0; i < count; i++)
			note_atoms_at(self, at + offsets[i]);
	}
}

static bool
holds(const struct rule_finder *self, const struct formula_clause *clause)
{
	for (uint32_t use = clause->first_use; use < clause->end_use; use++)
		if (self->is_seen[self->index->uses.at[use].atom])
			return true;
	return false;
}

/*
 * Whether all clauses hold, given that the watched one does. If one fails, the rule watches that
 * one instead.
 */
static bool
is_satisfied(struct rule_finder *self, uint32_t rule)
{
	const struct rule_index *index = self->index;

	for (uint32_t clause = index->first_clauses.at[rule];
	     clause < index->first_clauses.at[rule + 1]; clause++) {
		if (clause != self->watched[rule] && !holds(self, &index->clauses.at[clause])) {
			watch(self, clause);
			return false;
		}
	}
	return true;
}

/* A clause that fails has no atom that was seen, so watch() never adds to the list at hand. */
static bool
visit_watchers(struct rule_finder *self, uint32_t atom)
{
	for (uint32_t *link = &self->heads[atom], use; (use = *link) != LIST_END;) {
		uint32_t clause = self->index->uses.at[use].clause;
		uint32_t rule = self->index->clauses.at[clause].rule;

		if (self->watched[rule] == clause && is_satisfied(self, rule)) {
			if (!ARRAY_PUSH(&self->satisfied, clause))
				return false;
			self->watched[rule] = LIST_END;
		}
		if (self->watched[rule] == LIST_END) {
			link = &self->next[use];
		} else {
			*link = self->next[use];
			self->next[use] = UNLISTED;
		}
	}
	return true;
}

bool
rule_finder_select(struct rule_finder *self, rule_numbers *rules)
{
	self->satisfied.count = 0;
	for (size_t i = 0; i < self->seen_count; i++)
		if (!visit_watchers(self, self->seen[i]))
			return false;
	while (self->seen_count > 0)
		self->is_seen[self->seen[--self->seen_count]] = false;
	for (size_t i = 0; i < self->satisfied.count; i++) {
		uint32_t clause = self->satisfied.at[i],
		         rule = self->index->clauses.at[clause].rule;

		self->watched[rule] = clause;
		if (!ARRAY_PUSH(rules, rule))
			return false;
	}
	return true;
}
