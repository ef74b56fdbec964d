/*
 * teddy.c: turns required literals into tables, and chooses its masks by trying them on the sample.
 * The bytes of a log are far from independent, so their frequencies alone would mislead.
 */
#include "regex/prefilter/teddy.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/bits.h"

/* Rough costs, in cycles. */
enum {
	NIBBLES_COST = 5, /* testing 64 bytes with one mask */
	RANGE_COST = 2,
	VERIFY_COST = 30,
	ATTEMPT_COST = 60,
	STEP_COST = 5,
	MOST_COST = 4, /* the most for a byte; at that cost the automaton alone is as fast */
};

enum { MOST_CANDIDATES = 512 };

struct sample_candidate {
	uint32_t at;
	uint8_t buckets;
};

struct teddy_builder {
	struct prefilter *filter;
	const struct rx_options *options;
	struct input_sample sample;
	size_t frequency[256];
	struct required_literals required;

	/* For the literals that are being tried. */
	struct teddy_mask masks[LITERAL_WIDTH];
	uint8_t verdicts[LITERAL_WIDTH][256]; /* each mask's buckets for each byte */
	/* By mask: how many bytes of the sample pass it; SIZE_MAX once used. */
	size_t passes[LITERAL_WIDTH];

	struct sample_candidate candidates[MOST_CANDIDATES];
	size_t candidate_count, tried, hits;
};

static void
add_to_bucket(uint8_t *buckets, const struct byte_set *set, unsigned bucket)
{
	for (size_t word = 0; word < COUNT_OF(set->bits); word++)
		for (uint64_t bits = set->bits[word]; bits != 0; bits &= bits - 1)
			buckets[word * 64 + (size_t)__builtin_ctzll(bits)] |= (uint8_t)bucket;
}

static int
shorter_first(const void *left, const void *right)
{
	uint32_t a = ((const struct required_literal *)left)->width;
	uint32_t b = ((const struct required_literal *)right)->width;

	return (a > b) - (a < b);
}

/* The range around the bytes that have one of the buckets. It is empty if it would hold all. */
static struct byte_range
range_around(const uint8_t *buckets, unsigned wanted)
{
	unsigned first = 0, end = 256;

	while (first < end && !(buckets[first] & wanted))
		first++;
	while (first < end && !(buckets[end - 1] & wanted))
		end--;
	return (struct byte_range){ (uint8_t)first, (uint8_t)(end - first) };
}

static bool
is_in_range(struct byte_range range, unsigned byte)
{
	return (uint8_t)(byte - range.first) < range.count;
}

/* Literals of like length share a bucket, since past its shortest one a bucket takes any byte. */
static void
fill_buckets(struct teddy_builder *self, const struct required_literals *required)
{
	struct prefilter *filter = self->filter;
	struct required_literal literals[MOST_LITERALS];
	uint8_t ended[LITERAL_WIDTH + 1] = { 0 };
	struct byte_set rare = { 0 };

	assert(required->count > 0 && required->count <= MOST_LITERALS);
	memset(filter, 0, sizeof *filter);
	memcpy(literals, required->literals, required->count * sizeof *literals);
	qsort(literals, required->count, sizeof *literals, shorter_first);
	for (uint32_t i = 0; i < required->count; i++) {
		unsigned bucket = 1U << i * BUCKETS / required->count;
		uint32_t offset = 0;

		for (uint32_t k = 0; k < literals[i].count; k++) {
			const struct set_encoding *encoding = literals[i].characters[k];

			for (uint32_t byte = 0; byte < encoding->width; byte++)
				add_to_bucket(filter->buckets[offset++], &encoding->usual[byte],
				              bucket);
			filter->has_rare |=
			    bits_add_all(rare.bits, encoding->rare.bits, COUNT_OF(rare.bits));
		}
		ended[offset] |= (uint8_t)bucket;
		filter->width = offset;
	}
	for (uint32_t offset = 0; offset < filter->width; offset++) {
		for (unsigned byte = 0; byte < 256; byte++)
			filter->buckets[offset][byte] |= ended[offset];
		ended[offset + 1] |= ended[offset];
		add_to_bucket(filter->buckets[offset], &rare, RARE_BUCKET);
	}
	filter->rare = range_around(filter->buckets[0], RARE_BUCKET);
	filter->prefix = shufti_of_wide((required->prefix.bits[2] | required->prefix.bits[3]) != 0);
	for (unsigned byte = 0; byte < 0x80; byte++)
		if (bits_have(required->prefix.bits, byte))
			shufti_add(&filter->prefix, byte);
	filter->prefix_bytes = required->prefix_bytes;
	filter->behind = required->behind;
}

/* Whether offset 0 needs a mask, to find the rare bytes. The other masks let them pass. */
static bool
masks_find_rare(const struct prefilter *filter)
{
	return filter->has_rare && filter->mask_kind == BY_NIBBLES;
}

static void
make_mask(struct teddy_builder *self, uint32_t offset)
{
	const struct prefilter *filter = self->filter;
	const uint8_t *buckets = filter->buckets[offset];
	struct teddy_mask *mask = &self->masks[offset];
	uint8_t always = offset > 0 && masks_find_rare(filter) ? RARE_BUCKET : 0;

	*mask = (struct teddy_mask){ .offset = offset,
		                     .range = range_around(buckets, RARE_BUCKET - 1) };
	for (unsigned byte = 0; byte < 256; byte++) {
		mask->low[byte % 16] |= buckets[byte] | always;
		mask->high[byte / 16] |= buckets[byte] | always;
	}
	self->passes[offset] = 0;
	for (unsigned byte = 0; byte < 256; byte++) {
		uint8_t verdict = filter->mask_kind == BY_NIBBLES
		                      ? mask->low[byte % 16] & mask->high[byte / 16]
		                      : is_in_range(mask->range, byte);

		self->verdicts[offset][byte] = verdict;
		if (verdict & ~always)
			self->passes[offset] += self->frequency[byte];
	}
	if (filter->mask_kind != BY_NIBBLES && mask->range.count == 0)
		self->passes[offset] = SIZE_MAX;
}

static uint8_t
mask_at(const struct teddy_builder *self, uint32_t offset, size_t at)
{
	return self->verdicts[offset][(uint8_t)self->sample.bytes[at + offset]];
}

static void
add_mask(struct teddy_builder *self, uint32_t offset)
{
	self->filter->masks[self->filter->mask_count++] = self->masks[offset];
	self->passes[offset] = SIZE_MAX;
}

/* False if no offset can have a mask. */
static bool
try_first_mask(struct teddy_builder *self)
{
	uint32_t rarest = 0;

	for (uint32_t offset = 0; offset < self->filter->width; offset++) {
		make_mask(self, offset);
		if (self->passes[offset] < self->passes[rarest] && !masks_find_rare(self->filter))
			rarest = offset;
	}
	if (self->passes[rarest] == SIZE_MAX)
		return false;
	self->filter->mask_count = 0;
	add_mask(self, rarest);
	self->candidate_count = self->hits = 0;
	for (self->tried = 0; self->tried + LITERAL_WIDTH <= self->sample.size &&
	                      self->candidate_count < MOST_CANDIDATES;
	     self->tried++) {
		uint8_t buckets = mask_at(self, rarest, self->tried);

		self->candidates[self->candidate_count] =
		    (struct sample_candidate){ (uint32_t)self->tried, buckets };
		self->candidate_count += buckets != 0;
	}
	return true;
}

/* Counts the candidates that would pass one more mask, and if `commit`, drops the others. */
static size_t
apply_mask(struct teddy_builder *self, uint32_t offset, bool commit)
{
	size_t count = 0;

	for (size_t i = 0; i < self->candidate_count; i++) {
		struct sample_candidate candidate = self->candidates[i];

		candidate.buckets &= mask_at(self, offset, candidate.at);
		if (commit)
			self->candidates[count] = candidate;
		count += candidate.buckets != 0;
	}
	if (commit)
		self->candidate_count = count;
	return count;
}

static size_t
mask_cost(const struct prefilter *filter)
{
	return filter->mask_kind == BY_NIBBLES ? NIBBLES_COST : RANGE_COST;
}

/* A second mask is always taken: the text may have more candidates than the sample. */
static bool
try_another_mask(struct teddy_builder *self)
{
	uint32_t best = 0;
	size_t fewest = SIZE_MAX;

	for (uint32_t offset = 0; offset < self->filter->width; offset++) {
		size_t count =
		    self->passes[offset] == SIZE_MAX ? SIZE_MAX : apply_mask(self, offset, false);

		if (count < fewest ||
		    (count == fewest && self->passes[offset] < self->passes[best])) {
			best = offset;
			fewest = count;
		}
	}
	if (fewest == SIZE_MAX ||
	    (self->filter->mask_count > 1 && (self->candidate_count - fewest) * VERIFY_COST <=
	                                         self->tried / 64 * mask_cost(self->filter)))
		return false;
	apply_mask(self, best, true);
	add_mask(self, best);
	return self->filter->mask_count < MOST_MASKS;
}

/* Counts the hits among the candidates, and returns the cycles that all those would take. */
static size_t
weigh_candidates(struct teddy_builder *self)
{
	const struct prefilter *filter = self->filter;
	size_t floor = 0, walked = 0;

	for (size_t i = 0; i < self->candidate_count; i++) {
		size_t at = self->candidates[i].at;
		size_t start = at;

		if (prefilter_verify(filter, self->sample.bytes + at) == 0)
			continue;
		while (start > floor && at - start < filter->prefix_bytes &&
		       shufti_has(&filter->prefix, (uint8_t)self->sample.bytes[start - 1]))
			start--;
		self->hits++;
		walked += at - start;
		floor = at;
	}
	return self->candidate_count * VERIFY_COST + self->hits * ATTEMPT_COST +
	       walked * STEP_COST / 2;
}

/* Chooses the masks, and returns the cycles that they would take for 1,024 bytes. */
static size_t
try_masks(struct teddy_builder *self, enum teddy_mask_kind mask_kind)
{
	struct prefilter *filter = self->filter;
	size_t rare = 0;

	filter->mask_kind = mask_kind;
	if ((mask_kind == BY_RANGES_OR_RARE && filter->rare.count == 0) || !try_first_mask(self))
		return SIZE_MAX;
	while (try_another_mask(self))
		continue;
	for (unsigned byte = 0; mask_kind == BY_RANGES_OR_RARE && byte < 256; byte++)
		rare += is_in_range(filter->rare, byte) ? self->frequency[byte] : 0;
	return weigh_candidates(self) * 1024 / (self->tried + 1) +
	       rare * VERIFY_COST * 1024 / (self->sample.size + 1) +
	       (filter->mask_count + (mask_kind == BY_RANGES_OR_RARE)) * mask_cost(filter) *
	           (1024 / 64);
}

/*
 * The cost of a set of literals. The last term breaks ties: of literals that the sample lacks, the
 * longer are the safer.
 */
static size_t
try_literals(void *context, const struct required_literals *required)
{
	struct teddy_builder *self = context;

	fill_buckets(self, required);
	return try_masks(self, BY_NIBBLES) + 256 / (self->filter->width + 1);
}

/* Builds the best filter for the chosen literals, and returns its cost. */
static size_t
choose_masks(struct teddy_builder *self)
{
	size_t by_nibbles = try_literals(self, &self->required);
	size_t by_ranges = try_masks(self, self->filter->has_rare ? BY_RANGES_OR_RARE : BY_RANGES);

	return by_ranges <= by_nibbles ? by_ranges : try_masks(self, BY_NIBBLES);
}

/* An anchored pattern fails or matches at once, so its filter has to rule out whole lines. */
static bool
pays(const struct teddy_builder *self, const struct hir *tree, size_t cost)
{
	size_t lines = self->frequency[(uint8_t)self->options->terminator];

	if (self->options->without & RX_WITHOUT_WARM_UP)
		return true;
	if (hir_is_anchored(tree))
		return self->hits * 2 * self->sample.size <= lines * self->tried;
	return cost <= (size_t)MOST_COST * 1024;
}

enum rx_status
prefilter_plan(struct prefilter *filter, const struct hir *tree, const struct rx_options *options,
               struct input_sample sample)
{
	struct teddy_builder *self = calloc(1, sizeof *self);
	struct arena arena = { 0 };

	if (self == NULL)
		return RX_NO_MEMORY;
	self->filter = filter;
	self->options = options;
	self->sample = sample;
	for (size_t i = 0; i < sample.size; i++)
		self->frequency[(uint8_t)sample.bytes[i]]++;

	struct literal_criteria criteria = { options, self->frequency, sample.size, try_literals,
		                             self };
	enum rx_status status = literals_choose(&self->required, &arena, tree, &criteria);

	if (status == RX_OK) {
		filter->cost = choose_masks(self);
		status = pays(self, tree, filter->cost) ? RX_OK : RX_NONE;
	}
	arena_free(&arena);
	free(self);
	return status;
}

/* An offset shows as its byte if it has just one, in either case, else as a dot. */
void
prefilter_describe(const struct prefilter *filter, char *text, size_t size)
{
	char shape[LITERAL_WIDTH + 1] = { 0 };

	for (uint32_t offset = 0; offset < filter->width; offset++) {
		unsigned count = 0, last = 0;

		for (unsigned byte = 0; byte < 256; byte++) {
			bool is_other_case = byte >= 'a' && byte <= 'z' && last == byte - 'a' + 'A';

			if (filter->buckets[offset][byte] & (RARE_BUCKET - 1)) {
				count += !is_other_case;
				last = byte;
			}
		}
		shape[offset] = (char)(count == 1 && last >= ' ' && last <= '~' ? last : '.');
	}
	snprintf(text, size,
	         "\"%s\" %s the match, or a rarer literal, if the input shows that it pays", shape,
	         filter->behind > 0         ? "before"
	         : filter->prefix_bytes > 0 ? "inside"
	                                    : "at the start of");
}
