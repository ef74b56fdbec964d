/*
 * literals.c: each part of a sequence gives a candidate: the literals with which the rest of the
 * sequence can begin there. A choice gives the literals of its branches, taken together. The
 * caller's cost function picks among the candidates.
 */
#include "regex/prefilter/literals.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/bits.h"

enum {
	MOST_PARTS = 256, /* only so many parts of a sequence are considered */
	/* A trial reads the sample, so after so many only promising candidates get one. */
	FREE_TRIALS = 10,

	MOST_TRIALS = 20,
	/* Parts with so many positions, such as an IPv6 address, are tried last. */
	LARGE_PART = 256,
	NARROW_SET = 10,  /* the most bytes of a set that counts in guess_density */
	FEW_LITERALS = 7, /* up to so many literals each get one of Teddy's buckets */
	UNROLLED = 3,     /* how many optional rounds of a repeat are spelled out */
	MOST_ENCODINGS = 256,
	DEEPEST = 8, /* how deep choices may nest and still give literals */

	/* A byte is rare if the sample has it at most once in so many. */
	RARE_ONE_IN = 500,
};

struct literal_extractor {
	const struct literal_criteria *criteria;
	struct arena *arena;
	struct set_encoding *encodings[MOST_ENCODINGS];
	size_t encoding_count;
	unsigned trials;
	uint8_t leads[MOST_LEADS]; /* the first bytes of the sample's common two-byte characters */
	size_t lead_count;
	bool has_wide; /* the sample is not all ASCII */
	bool branches; /* a literal may split into several, by a repeat's rounds or by `leads` */
	bool out_of_memory; /* literals then just end early, which is safe */
};

/* Extending literals by the parts of a tree */

/* The memory is not cleared: a list of literals takes 17 KB, and most of that is never used. */
static void *
allocate(struct literal_extractor *self, size_t size)
{
	void *memory = malloc(size);

	self->out_of_memory |= memory == NULL;
	return memory;
}

/* NULL if MOST_ENCODINGS are known already, or memory is short. */
static const struct set_encoding *
encoding_of(struct literal_extractor *self, const struct charset *set)
{
	for (size_t i = 0; i < self->encoding_count; i++) {
		const struct charset *known = self->encodings[i]->set;

		if (known == set || (known->count == 1 && set->count == 1 &&
		                     known->ranges->first == set->ranges->first &&
		                     known->ranges->last == set->ranges->last))
			return self->encodings[i];
	}
	if (self->encoding_count == MOST_ENCODINGS)
		return NULL;

	struct set_encoding *encoding = arena_alloc(self->arena, 1, sizeof *encoding);

	if (encoding == NULL) {
		self->out_of_memory = true;
		return NULL;
	}
	set_encoding_make(encoding, set, self->criteria->options);
	return self->encodings[self->encoding_count++] = encoding;
}

/* How many bytes of the sample are in the set. */
static size_t
count_in_sample(const struct literal_extractor *self, const struct byte_set *set)
{
	size_t count = 0;

	for (size_t word = 0; word < COUNT_OF(set->bits); word++)
		for (uint64_t bits = set->bits[word]; bits != 0; bits &= bits - 1)
			count +=
			    self->criteria->frequency[word * 64 + (size_t)__builtin_ctzll(bits)];
	return count;
}

static size_t
count_rare(const struct literal_extractor *self, const struct set_encoding *encoding)
{
	return self->has_wide || self->criteria->options->one_subject
	           ? count_in_sample(self, &encoding->rare)
	           : 0;
}

static void
literals_clear(struct required_literals *required)
{
	required->count = required->prefix_bytes = required->behind = 0;
	required->prefix = (struct byte_set){ 0 };
}

static bool
is_open(const struct required_literals *required)
{
	for (uint32_t i = 0; i < required->count; i++)
		if (required->literals[i].open)
			return true;
	return false;
}

static void
literals_close(struct required_literals *required)
{
	for (uint32_t i = 0; i < required->count; i++)
		required->literals[i].open = false;
}

static void
extend_literal(struct required_literal *literal, const struct set_encoding *encoding)
{
	literal->open &= literal->width + encoding->width <= LITERAL_WIDTH;
	if (literal->open) {
		literal->characters[literal->count++] = encoding;
		literal->width += encoding->width;
		literal->open = !encoding->partial;
	}
}

/* Turns the one literal into one for each variant of the encoding. False if it has none. */
static bool
extend_by_variants(struct literal_extractor *self, struct required_literals *required,
                   const struct set_encoding *encoding)
{
	struct set_encoding variants[MOST_VARIANTS];
	size_t count = set_encoding_split(variants, encoding, self->leads, self->lead_count);

	if (count < 2)
		return false;

	const struct set_encoding *kept =
	    arena_copy(self->arena, variants, count * sizeof *variants);

	if (kept == NULL) {
		self->out_of_memory = true;
		return false;
	}
	required->count = (uint32_t)count;
	while (count-- > 0) {
		required->literals[count] = required->literals[0];
		extend_literal(&required->literals[count], &kept[count]);
	}
	return true;
}

static void
extend_by_set(struct literal_extractor *self, struct required_literals *required,
              const struct charset *set)
{
	const struct set_encoding *encoding = encoding_of(self, set);

	if (encoding != NULL && self->branches && required->count == 1 &&
	    extend_by_variants(self, required, encoding))
		return;
	if (encoding == NULL ||
	    count_rare(self, encoding) * RARE_ONE_IN > self->criteria->sample_size) {
		literals_close(required);
		return;
	}
	for (uint32_t i = 0; i < required->count; i++)
		extend_literal(&required->literals[i], encoding);
}

/* Appends those literals of `from` that are open, or that are not. False if there is no room. */
static bool
literals_take(struct required_literals *to, const struct required_literals *from, bool open)
{
	for (uint32_t i = 0; i < from->count; i++) {
		if (from->literals[i].open != open)
			continue;
		if (to->count == MOST_LITERALS)
			return false;
		to->literals[to->count++] = from->literals[i];
	}
	return true;
}

static void
replace_literals(struct required_literals *required, const struct required_literals *by,
                 bool only_open)
{
	required->count = 0;
	if (!only_open)
		literals_take(required, by, false);
	literals_take(required, by, true);
}

static void extend(struct literal_extractor *, struct required_literals *, const struct hir *,
                   unsigned depth);

/* Extends the literals by any branch of a choice, or any number of a repeat's optional rounds. */
static void
extend_by_any(struct literal_extractor *self, struct required_literals *required,
              const struct hir *node, unsigned depth)
{
	struct required_literals *all = depth < DEEPEST ? allocate(self, 3 * sizeof *all) : NULL;
	bool is_repeat = node->kind == AST_REPEAT;
	size_t rounds = is_repeat ? MIN(node->max - node->min, (uint32_t)UNROLLED) : node->count;

	if (all != NULL)
		all->count = 0;

	bool fits = all != NULL && literals_take(all, required, false) &&
	            (!is_repeat || literals_take(all, required, true));

	for (size_t i = 0; i < rounds && fits; i++) {
		struct required_literals *branch = all + 1 + i % 2, *before = all + 2 - i % 2;

		replace_literals(branch, is_repeat && i > 0 ? before : required, true);
		extend(self, branch, node->children[is_repeat ? 0 : i], depth + 1);
		if (is_repeat && i + 1 == rounds && node->max - node->min > rounds)
			literals_close(branch);
		fits = literals_take(all, branch, false) && literals_take(all, branch, true);
	}
	if (fits)
		replace_literals(required, all, false);
	else
		literals_close(required);
	free(all);
}

/* Spelling out a few rounds of \d+ lets \.\d+\. be the literal, and not just \.\d. */
static bool
may_branch(const struct literal_extractor *self, const struct required_literals *required,
           const struct hir *repeat)
{
	if (repeat->max == repeat->min + 1)
		return required->count < FEW_LITERALS;
	return self->branches && required->count == 1 && repeat->children[0]->kind == AST_SET;
}

/* Extends the open literals by the node, and closes those that can go no further. */
static void
extend(struct literal_extractor *self, struct required_literals *required, const struct hir *node,
       unsigned depth)
{
	if (node->longest == 0 || !is_open(required))
		return;
	switch (node->kind) {
	case AST_SET:
		extend_by_set(self, required, node->set);
		break;
	case AST_CHOICE:
		extend_by_any(self, required, node, depth);
		break;
	case AST_REPEAT:
		for (uint32_t i = 0; i < node->min && i <= LITERAL_WIDTH; i++)
			extend(self, required, node->children[0], depth);
		if (node->min > LITERAL_WIDTH ||
		    (node->max > node->min && !may_branch(self, required, node)))
			literals_close(required);
		else if (node->max > node->min)
			extend_by_any(self, required, node, depth);
		break;
	default:
		for (size_t i = 0; i < node->count; i++)
			extend(self, required, node->children[i], depth);
	}
}

/* Choosing where in the tree they start */

static void
add_prefix_bytes(struct literal_extractor *self, struct byte_set *prefix, const struct hir *node)
{
	const struct set_encoding *encoding =
	    node->kind == AST_SET ? encoding_of(self, node->set) : NULL;

	if (encoding != NULL)
		bits_add_all(prefix->bits, encoding->any.bits, COUNT_OF(prefix->bits));
	else if (node->kind == AST_SET)
		byte_set_add(prefix, 0, 0xFF);
	for (size_t i = 0; i < node->count && node->longest > 0; i++)
		add_prefix_bytes(self, prefix, node->children[i]);
}

/* The parts of a sequence, with sequences and groups opened up. */
struct sequence_parts {
	const struct hir *at[MOST_PARTS];
	size_t count;
	bool cut_short;
	uint32_t behind;
};

static void
list_parts(struct sequence_parts *parts, const struct hir *node)
{
	if (node->kind == AST_SEQUENCE || node->kind == AST_GROUP) {
		for (size_t i = 0; i < node->count; i++)
			list_parts(parts, node->children[i]);
	} else if (node->longest > 0 ||
	           (node->kind == AST_LOOK && node->count > 0 && !node->negated)) {
		parts->cut_short = parts->count == MOST_PARTS;
		if (!parts->cut_short)
			parts->at[parts->count++] = node;
	}
}

/* The text of a leading lookbehind, and of a trailing lookahead, must be there too. */
static void
open_lookarounds(struct sequence_parts *parts)
{
	const struct hir **first = parts->at;
	const struct hir **last = parts->at + parts->count - 1;

	if ((*first)->kind == AST_LOOK && (*first)->behind &&
	    (*first)->children[0]->longest <= LITERAL_WIDTH) {
		*first = (*first)->children[0];
		parts->behind = (*first)->longest_bytes;
	}
	if ((*last)->kind == AST_LOOK && (*last)->count > 0 && !(*last)->negated &&
	    !(*last)->behind && !parts->cut_short) {
		parts->count--;
		list_parts(parts, (*last)->children[0]);
	}
}

static bool
is_usable(const struct required_literals *required)
{
	for (uint32_t i = 0; i < required->count; i++)
		if (required->literals[i].count == 0)
			return false;
	return required->count > 0;
}

static void
add_to_prefix(struct required_literals *required, const struct byte_set *prefix, uint32_t bytes)
{
	bits_add_all(required->prefix.bits, prefix->bits, COUNT_OF(prefix->bits));
	required->prefix_bytes = (uint32_t)MIN((uint64_t)required->prefix_bytes + bytes, UNBOUNDED);
}

/* A whole pattern among several is searched for literals until it has some as rare as this. */
#define RARE_DENSITY 1e-9

/* The best literals of a sequence so far, and the prefix of the part at hand. */
struct literal_ranking {
	struct required_literals *best;
	size_t cost; /* SIZE_MAX until there is a candidate */
	double least_density;
	bool guesses; /* no trials are left for this branch, so the guessed density decides */
	struct byte_set prefix;
	uint32_t prefix_bytes;
	struct required_literals candidate;
	struct sequence_parts parts;
};

static bool
is_narrow(const struct byte_set *set)
{
	int count = 0;

	for (size_t word = 0; word < COUNT_OF(set->bits); word++)
		count += __builtin_popcountll(set->bits[word]);
	return count <= NARROW_SET;
}

/* A rough guess at the share of places where a literal starts, as if bytes were independent. */
static double
guess_density(const struct literal_extractor *self, const struct required_literals *required)
{
	double sum = 0, size = (double)self->criteria->sample_size + 1;

	for (uint32_t i = 0; i < required->count; i++) {
		const struct required_literal *literal = &required->literals[i];
		double product = 1;

		for (uint32_t k = 0; k < literal->count; k++) {
			const struct set_encoding *encoding = literal->characters[k];
			const struct byte_set *last = &encoding->usual[encoding->width - 1];

			if (is_narrow(last))
				product *= ((double)count_in_sample(self, last) + 1) / size;
		}
		sum += product;
	}
	return sum;
}

static void
consider(struct literal_extractor *self, struct literal_ranking *ranking)
{
	const struct literal_criteria *criteria = self->criteria;
	struct required_literals *candidate = &ranking->candidate, *best = ranking->best;

	if (!is_usable(candidate))
		return;
	add_to_prefix(candidate, &ranking->prefix, ranking->prefix_bytes);
	candidate->behind = MAX(candidate->behind, ranking->parts.behind);

	double density = guess_density(self, candidate);
	bool is_promising = best->count == 0 || density < ranking->least_density;

	if (is_promising)
		ranking->least_density = density;
	if (ranking->guesses && !is_promising)
		return;
	if (best->count > 0 && !ranking->guesses) {
		if (self->trials >= (is_promising ? MOST_TRIALS : FREE_TRIALS))
			return;
		self->trials++;
		if (ranking->cost == SIZE_MAX)
			ranking->cost = criteria->cost(criteria->context, best);

		size_t cost = criteria->cost(criteria->context, candidate);

		if (cost >= ranking->cost)
			return;
		ranking->cost = cost;
	}
	literals_clear(best);
	literals_take(best, candidate, false);
	add_to_prefix(best, &candidate->prefix, candidate->prefix_bytes);
	best->behind = candidate->behind;
}

/* Two candidates start at a part: a plain one, and one whose literals may split. */
static void
consider_literals_at(struct literal_extractor *self, struct literal_ranking *ranking, size_t part)
{
	uint32_t plain_count = 0;

	for (int round = 0; round < 2; round++) {
		self->branches = round == 1;
		literals_clear(&ranking->candidate);
		ranking->candidate.literals[ranking->candidate.count++] =
		    (struct required_literal){ .open = true };
		for (size_t i = part; i < ranking->parts.count; i++)
			extend(self, &ranking->candidate, ranking->parts.at[i], 0);
		literals_close(&ranking->candidate);
		if (ranking->candidate.count > plain_count)
			consider(self, ranking);
		plain_count = ranking->candidate.count;
	}
}

static void choose(struct literal_extractor *, struct required_literals *, const struct hir *,
                   unsigned depth, bool outer);

/*
 * Unites the best literals of each branch. If none has a prefix, consider_literals_at has tried the
 * same already, and the result is left empty.
 */
static void
choose_in_branches(struct literal_extractor *self, struct required_literals *required,
                   const struct hir *node, unsigned depth, bool outer)
{
	struct required_literals *branch = depth < DEEPEST ? allocate(self, sizeof *branch) : NULL;
	bool fits = branch != NULL;

	literals_clear(required);
	for (size_t i = 0; i < node->count && fits; i++) {
		choose(self, branch, node->children[i], depth + 1,
		       outer && node->kind == AST_CHOICE);
		fits = branch->count > 0 && literals_take(required, branch, false);
		add_to_prefix(required, &branch->prefix,
		              branch->prefix_bytes -
		                  MIN(branch->prefix_bytes, required->prefix_bytes));
		required->behind = MAX(required->behind, branch->behind);
	}
	if (!fits || (required->prefix_bytes == 0 && required->behind == 0))
		required->count = 0;
	free(branch);
}

/* A part that follows a plain character gives no better literals than that character does. */
static bool
is_plain(struct literal_extractor *self, const struct hir *node)
{
	const struct set_encoding *encoding =
	    node->kind == AST_SET ? encoding_of(self, node->set) : NULL;

	return encoding != NULL && node->set->count <= 3 && count_rare(self, encoding) == 0;
}

/* Considers the literals at either the large parts or the others, while trials are left. */
static void
consider_parts(struct literal_extractor *self, struct literal_ranking *ranking, bool large,
               unsigned depth, bool outer)
{
	const struct sequence_parts *parts = &ranking->parts;

	ranking->prefix = (struct byte_set){ 0 };
	ranking->prefix_bytes = 0;
	for (size_t i = 0; i < parts->count; i++) {
		const struct hir *part = parts->at[i];
		bool is_wanted = (part->positions >= LARGE_PART) == large;

		ranking->guesses = depth > 0 && self->trials >= FREE_TRIALS;
		if (ranking->best->count > 0 &&
		    (ranking->guesses ? !outer || ranking->least_density < RARE_DENSITY
		                      : self->trials >= MOST_TRIALS))
			return;
		if (is_wanted &&
		    (i % (LITERAL_WIDTH / 2) == 0 || !is_plain(self, parts->at[i - 1])))
			consider_literals_at(self, ranking, i);
		if (is_wanted && (ranking->best->count == 0 || self->trials < FREE_TRIALS) &&
		    (part->kind == AST_CHOICE || (part->kind == AST_REPEAT && part->min > 0))) {
			choose_in_branches(self, &ranking->candidate, part, depth,
			                   outer && parts->count == 1);
			consider(self, ranking);
		}
		add_prefix_bytes(self, &ranking->prefix, part);
		ranking->prefix_bytes =
		    (uint32_t)MIN((uint64_t)ranking->prefix_bytes + part->longest_bytes, UNBOUNDED);
	}
}

/*
 * Puts the node's best literals into `best`, or leaves it empty if there are none. `outer`: the
 * node is a whole pattern.
 */
static void
choose(struct literal_extractor *self, struct required_literals *best, const struct hir *node,
       unsigned depth, bool outer)
{
	struct literal_ranking *ranking = allocate(self, sizeof *ranking);

	literals_clear(best);
	if (ranking == NULL)
		return;

	struct sequence_parts *parts = &ranking->parts;

	ranking->best = best;
	ranking->cost = SIZE_MAX;
	ranking->least_density = 0;
	parts->count = parts->behind = 0;
	parts->cut_short = false;
	list_parts(parts, node);
	if (outer && parts->count > 0)
		open_lookarounds(parts);
	consider_parts(self, ranking, false, depth, outer);
	if (best->count == 0 || self->trials < FREE_TRIALS)
		consider_parts(self, ranking, true, depth, outer);
	free(ranking);
}

enum rx_status
literals_choose(struct required_literals *required, struct arena *arena, const struct hir *tree,
                const struct literal_criteria *criteria)
{
	struct literal_extractor self = { .criteria = criteria, .arena = arena };

	for (unsigned lead = 0xC2; lead <= 0xDF && self.lead_count < MOST_LEADS; lead++)
		if (!criteria->options->bytes &&
		    criteria->frequency[lead] * RARE_ONE_IN > criteria->sample_size)
			self.leads[self.lead_count++] = (uint8_t)lead;
	for (unsigned byte = 0x80; byte <= 0xFF; byte++)
		self.has_wide |= criteria->frequency[byte] > 0;
	choose(&self, required, tree, 0, true);
	return self.out_of_memory ? RX_NO_MEMORY : required->count > 0 ? RX_OK : RX_NONE;
}
