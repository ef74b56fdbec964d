/*
 * prefilter.c: turns a window into tables, and chooses its probes by trying them on the sample. The
 * bytes of a log are far from independent, so their frequencies alone would mislead.
 */
#include "regex/match/prefilter.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/bits.h"
#include "regex/match/window.h"

/* Rough costs, in cycles. */
enum {
	NIBBLES_COST = 5, /* of a probe, for 64 bytes */
	RANGE_COST = 2,
	CHECK_COST = 30,
	ATTEMPT_COST = 60,
	STEP_COST = 5,
	MOST_COST = 4, /* for a byte; the table alone is no slower */
};

enum { MOST_SURVIVORS = 512 };

struct survivor {
	uint32_t at;
	uint8_t buckets;
};

struct planner {
	struct prefilter *filter;
	const struct rx_options *options;
	struct sample sample;
	size_t frequency[256];
	struct window window;

	/* The trial at hand. */
	struct probe probes[WINDOW];
	uint8_t verdicts[WINDOW][256]; /* each probe's buckets for each byte */
	size_t passes[WINDOW];         /* bytes of the sample, by probe; SIZE_MAX once used */
	struct survivor survivors[MOST_SURVIVORS];
	size_t survivor_count, tried, hits;
};

static void
add_to_bucket(uint8_t *buckets, const struct byteset *set, unsigned bucket)
{
	for (size_t word = 0; word < COUNT_OF(set->bits); word++)
		for (uint64_t bits = set->bits[word]; bits != 0; bits &= bits - 1)
			buckets[word * 64 + (size_t)__builtin_ctzll(bits)] |= (uint8_t)bucket;
}

static int
shorter_first(const void *left, const void *right)
{
	uint32_t a = ((const struct strand *)left)->width;
	uint32_t b = ((const struct strand *)right)->width;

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

/* Strands of like length share a bucket, since past its shortest strand a bucket takes any byte. */
static void
fill_buckets(struct planner *self, const struct window *window)
{
	struct prefilter *filter = self->filter;
	struct strand strands[MOST_STRANDS];
	uint8_t ended[WINDOW + 1] = { 0 };
	struct byteset odd = { 0 };

	memset(filter, 0, sizeof *filter);
	memcpy(strands, window->strands, window->count * sizeof *strands);
	qsort(strands, window->count, sizeof *strands, shorter_first);
	for (uint32_t i = 0; i < window->count; i++) {
		unsigned bucket = 1U << i * BUCKETS / window->count;
		uint32_t offset = 0;

		for (uint32_t k = 0; k < strands[i].count; k++) {
			const struct spelling *spelling = strands[i].characters[k];

			for (uint32_t byte = 0; byte < spelling->width; byte++)
				add_to_bucket(filter->buckets[offset++], &spelling->usual[byte],
				              bucket);
			filter->has_odd |=
			    bits_add_all(odd.bits, spelling->odd.bits, COUNT_OF(odd.bits));
		}
		ended[offset] |= (uint8_t)bucket;
		filter->width = offset;
	}
	for (uint32_t offset = 0; offset < filter->width; offset++) {
		for (unsigned byte = 0; byte < 256; byte++)
			filter->buckets[offset][byte] |= ended[offset];
		ended[offset + 1] |= ended[offset];
		add_to_bucket(filter->buckets[offset], &odd, ODD_BUCKET);
	}
	filter->odd = range_around(filter->buckets[0], ODD_BUCKET);
	filter->lead = sieve_of_wide((window->lead.bits[2] | window->lead.bits[3]) != 0);
	for (unsigned byte = 0; byte < 0x80; byte++)
		if (bits_have(window->lead.bits, byte))
			sieve_add(&filter->lead, byte);
	filter->lead_bytes = window->lead_bytes;
	filter->behind = window->behind;
}

/* Whether offset 0 has to be probed, to find the odd bytes. The other probes then let them pass. */
static bool
probes_find_odd(const struct prefilter *filter)
{
	return filter->has_odd && filter->probing == BY_NIBBLES;
}

static void
make_probe(struct planner *self, uint32_t offset)
{
	const struct prefilter *filter = self->filter;
	const uint8_t *buckets = filter->buckets[offset];
	struct probe *probe = &self->probes[offset];
	uint8_t always = offset > 0 && probes_find_odd(filter) ? ODD_BUCKET : 0;

	*probe = (struct probe){ .offset = offset, .range = range_around(buckets, ODD_BUCKET - 1) };
	for (unsigned byte = 0; byte < 256; byte++) {
		probe->low[byte % 16] |= buckets[byte] | always;
		probe->high[byte / 16] |= buckets[byte] | always;
	}
	self->passes[offset] = 0;
	for (unsigned byte = 0; byte < 256; byte++) {
		uint8_t verdict = filter->probing == BY_NIBBLES
		                      ? probe->low[byte % 16] & probe->high[byte / 16]
		                      : is_in_range(probe->range, byte);

		self->verdicts[offset][byte] = verdict;
		if (verdict & ~always)
			self->passes[offset] += self->frequency[byte];
	}
	if (filter->probing != BY_NIBBLES && probe->range.count == 0)
		self->passes[offset] = SIZE_MAX;
}

static uint8_t
probe_at(const struct planner *self, uint32_t offset, size_t at)
{
	return self->verdicts[offset][(uint8_t)self->sample.bytes[at + offset]];
}

static void
add_probe(struct planner *self, uint32_t offset)
{
	self->filter->probes[self->filter->probe_count++] = self->probes[offset];
	self->passes[offset] = SIZE_MAX;
}

/* False if no offset can be probed. */
static bool
try_first_probe(struct planner *self)
{
	uint32_t rarest = 0;

	for (uint32_t offset = 0; offset < self->filter->width; offset++) {
		make_probe(self, offset);
		if (self->passes[offset] < self->passes[rarest] && !probes_find_odd(self->filter))
			rarest = offset;
	}
	if (self->passes[rarest] == SIZE_MAX)
		return false;
	self->filter->probe_count = 0;
	add_probe(self, rarest);
	self->survivor_count = self->hits = 0;
	for (self->tried = 0;
	     self->tried + WINDOW <= self->sample.size && self->survivor_count < MOST_SURVIVORS;
	     self->tried++) {
		uint8_t buckets = probe_at(self, rarest, self->tried);

		self->survivors[self->survivor_count] =
		    (struct survivor){ (uint32_t)self->tried, buckets };
		self->survivor_count += buckets != 0;
	}
	return true;
}

/* Counts the survivors that would pass one more probe, and if `commit`, drops the others. */
static size_t
sift(struct planner *self, uint32_t offset, bool commit)
{
	size_t count = 0;

	for (size_t i = 0; i < self->survivor_count; i++) {
		struct survivor survivor = self->survivors[i];

		survivor.buckets &= probe_at(self, offset, survivor.at);
		if (commit)
			self->survivors[count] = survivor;
		count += survivor.buckets != 0;
	}
	if (commit)
		self->survivor_count = count;
	return count;
}

static size_t
probe_cost(const struct prefilter *filter)
{
	return filter->probing == BY_NIBBLES ? NIBBLES_COST : RANGE_COST;
}

/* A second probe is always taken: the sample may be kinder than the text. */
static bool
try_another_probe(struct planner *self)
{
	uint32_t best = 0;
	size_t fewest = SIZE_MAX;

	for (uint32_t offset = 0; offset < self->filter->width; offset++) {
		size_t count =
		    self->passes[offset] == SIZE_MAX ? SIZE_MAX : sift(self, offset, false);

		if (count < fewest ||
		    (count == fewest && self->passes[offset] < self->passes[best])) {
			best = offset;
			fewest = count;
		}
	}
	if (fewest == SIZE_MAX ||
	    (self->filter->probe_count > 1 && (self->survivor_count - fewest) * CHECK_COST <=
	                                          self->tried / 64 * probe_cost(self->filter)))
		return false;
	sift(self, best, true);
	add_probe(self, best);
	return self->filter->probe_count < MOST_PROBES;
}

/* Counts the hits among the survivors, and returns the cycles that all those would take. */
static size_t
weigh_survivors(struct planner *self)
{
	struct prefilter *filter = self->filter;
	size_t floor = 0, walked = 0;

	for (size_t i = 0; i < self->survivor_count; i++) {
		size_t at = self->survivors[i].at;
		size_t start = at;

		if (prefilter_check(filter, self->sample.bytes + at) == 0)
			continue;
		while (start > floor && at - start < filter->lead_bytes &&
		       sieve_has(&filter->lead, (uint8_t)self->sample.bytes[start - 1]))
			start--;
		self->hits++;
		walked += at - start;
		floor = at;
	}
	filter->trusts_probes = 4 * self->hits > 3 * self->survivor_count &&
	                        (!filter->has_odd || filter->odd.first >= 0x80);
	return self->survivor_count * CHECK_COST + self->hits * ATTEMPT_COST +
	       walked * STEP_COST / 2;
}

/* Chooses the probes, and returns the cycles that they would take for 1,024 bytes. */
static size_t
try_probing(struct planner *self, enum probing probing)
{
	struct prefilter *filter = self->filter;
	size_t odd = 0;

	filter->probing = probing;
	if ((probing == BY_RANGES_OR_ODD && filter->odd.count == 0) || !try_first_probe(self))
		return SIZE_MAX;
	while (try_another_probe(self))
		continue;
	for (unsigned byte = 0; probing == BY_RANGES_OR_ODD && byte < 256; byte++)
		odd += is_in_range(filter->odd, byte) ? self->frequency[byte] : 0;
	return weigh_survivors(self) * 1024 / (self->tried + 1) +
	       odd * CHECK_COST * 1024 / (self->sample.size + 1) +
	       (filter->probe_count + (probing == BY_RANGES_OR_ODD)) * probe_cost(filter) *
	           (1024 / 64);
}

/* Of two windows that the sample has neither of, the longer is the safer. */
static size_t
try_window(void *context, const struct window *window)
{
	struct planner *self = context;

	fill_buckets(self, window);
	return try_probing(self, BY_NIBBLES) + 256 / (self->filter->width + 1);
}

/* Builds the best filter for the chosen window, and returns its cost. */
static size_t
settle_probing(struct planner *self)
{
	size_t by_nibbles = try_window(self, &self->window);
	size_t by_ranges = try_probing(self, self->filter->has_odd ? BY_RANGES_OR_ODD : BY_RANGES);

	return by_ranges <= by_nibbles ? by_ranges : try_probing(self, BY_NIBBLES);
}

/* An anchored pattern fails or matches at once, so its filter has to rule out whole lines. */
static bool
pays(const struct planner *self, const struct node *tree, size_t cost)
{
	size_t lines = self->frequency[(uint8_t)self->options->terminator];

	if (self->options->without & RX_WITHOUT_PATIENCE)
		return true;
	if (tree_is_anchored(tree))
		return self->hits * 2 * self->sample.size <= lines * self->tried;
	return cost <= (size_t)MOST_COST * 1024;
}

enum rx_status
prefilter_plan(struct prefilter *filter, const struct node *tree, const struct rx_options *options,
               struct sample sample)
{
	struct planner *self = calloc(1, sizeof *self);
	struct arena arena = { 0 };

	if (self == NULL)
		return RX_NO_MEMORY;
	self->filter = filter;
	self->options = options;
	self->sample = sample;
	for (size_t i = 0; i < sample.size; i++)
		self->frequency[(uint8_t)sample.bytes[i]]++;

	struct window_search search = { options, self->frequency, sample.size, try_window, self };
	enum rx_status status = window_choose(&self->window, &arena, tree, &search);

	if (status == RX_OK && !pays(self, tree, settle_probing(self)))
		status = RX_NONE;
	arena_free(&arena);
	free(self);
	return status;
}

/* An offset shows as its byte if it has just one, in either case, else as a dot. */
void
prefilter_describe(const struct prefilter *filter, char *text, size_t size)
{
	char shape[WINDOW + 1] = { 0 };

	for (uint32_t offset = 0; offset < filter->width; offset++) {
		unsigned count = 0, last = 0;

		for (unsigned byte = 0; byte < 256; byte++) {
			bool twin = byte >= 'a' && byte <= 'z' && last == byte - 'a' + 'A';

			if (filter->buckets[offset][byte] & (ODD_BUCKET - 1)) {
				count += !twin;
				last = byte;
			}
		}
		shape[offset] = (char)(count == 1 && last >= ' ' && last <= '~' ? last : '.');
	}
	snprintf(text, size, "window \"%s\" %s the match, probed at %u of its offsets", shape,
	         filter->behind > 0       ? "before"
	         : filter->lead_bytes > 0 ? "inside"
	                                  : "at the start of",
	         filter->probe_count);
}
