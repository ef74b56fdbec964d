/*
 * support.c: four passes over the texts count the words, note the keys of the places, count each
 * key's support, and mask. Nothing is kept for each text. Most keys belong to one text alone, so
 * only those that a bit filter has seen twice get a record.
 */
#include "summary/kinds/support.h"

#include <stdlib.h>

#include "base/bits.h"
#include "base/intern.h"
#include "summary/kinds/mask.h"
#include "summary/kinds/places.h"

enum { FILTER_BITS_PER_WORD = 16, SMALL_SKETCH = 1 << 16 };

struct key_support {
	uint32_t texts;
	bool has_variable;
};

struct support_counter {
	struct kind_reading *reading;
	struct kind_places places; /* the places of the text last read */
	struct word_counts words;
	uint64_t *seen, *seen_twice; /* the filter: a bit for each hash of a key */
	size_t filter_mask;
	struct hash_secret secret;
	struct intern_table keys;
	ARRAY(struct key_support) support; /* by the keys' numbers */
};

static size_t
power_of_two_from(size_t least)
{
	size_t power = 1;

	while (power < least && power <= SIZE_MAX / 2)
		power *= 2;
	return power;
}

/* Fills the sketch of words. Returns the number of constants and texts, to estimate the places. */
static size_t
count_words(struct support_counter *counter, const struct span *texts, size_t count)
{
	/* A large sketch may be crowded: rare words need only stay far below frequent ones. */
	size_t counters = power_of_two_from(MAX(MIN(256 * count, SMALL_SKETCH), 2 * count));
	size_t total = count;

	counter->words =
	    (struct word_counts){ must(calloc(counters, sizeof(uint32_t))), counters - 1 };
	for (size_t i = 0; i < count; i++) {
		kind_read(counter->reading, texts[i]);
		kind_count_words(&counter->words, counter->reading);
		total += counter->reading->constant_count;
	}
	return total;
}

static size_t
filter_bit(const struct support_counter *counter, const struct kind_place *place)
{
	return (place->key ^ place->key >> 32) & counter->filter_mask;
}

static void
read_places(struct support_counter *counter, struct span text)
{
	kind_read(counter->reading, text);
	kind_list_places(&counter->places, counter->reading, &counter->words);
}

static void
note_keys(struct support_counter *counter)
{
	for (size_t i = 0; i < counter->places.count; i++) {
		size_t bit = filter_bit(counter, &counter->places.at[i]);

		bits_add(bits_have(counter->seen, bit) ? counter->seen_twice : counter->seen, bit);
	}
}

/* The record for the place's key; NULL if no other text can have that key. */
static struct key_support *
support_of(struct support_counter *counter, const struct kind_place *place)
{
	if (!bits_have(counter->seen_twice, filter_bit(counter, place)))
		return NULL;

	uint32_t number = must_intern(&counter->keys, &place->key, sizeof place->key);

	if (number == counter->support.count)
		ARRAY_ADD(&counter->support, (struct key_support){ 0 });
	return &counter->support.at[number];
}

static void
add_support(struct support_counter *counter)
{
	for (size_t i = 0; i < counter->places.count; i++) {
		const struct kind_place *place = &counter->places.at[i];
		struct key_support *support = support_of(counter, place);

		if (support != NULL) {
			support->texts += place->gives_support;
			support->has_variable |= place->type == PLACE_VARIABLE;
		}
	}
}

static bool
reaches_threshold(struct support_counter *counter, const struct kind_place *place)
{
	const struct key_support *support =
	    place->type == PLACE_VARIABLE ? NULL : support_of(counter, place);

	return support != NULL && support->texts >= (support->has_variable ? place->lower_threshold
	                                                                   : place->threshold);
}

/* Marks the tokens to be masked, by a length of 0. Returns whether there are any. */
static bool
mark_tokens(struct support_counter *counter)
{
	struct kind_reading *reading = counter->reading;
	bool any = false;

	for (size_t i = 0; i < counter->places.count; i++) {
		const struct kind_place *place = &counter->places.at[i];

		if (!reaches_threshold(counter, place))
			continue;
		any = true;
		if (place->type == PLACE_SPAN)
			for (size_t at = place->span.first; at < place->span.end; at++)
				reading->tokens.at[at].length = 0;
		else
			for (size_t number = 0; number < reading->constant_count; number++)
				if (bits_have(place->constants, number))
					reading->tokens.at[reading->constants[number]].length = 0;
	}
	return any;
}

/* Copies the text, with a wildcard for each run of marked tokens. */
static struct span
copy_masked(const struct kind_reading *reading, struct buffer *scratch, struct arena *copies)
{
	scratch->length = 0;
	for (size_t i = 0; i < reading->tokens.count; i++) {
		const struct kind_token *token = &reading->tokens.at[i];

		if (token->length > 0)
			buffer_add(scratch, token->at, token->length);
		else if (i == 0 || token[-1].length > 0)
			buffer_add_string(scratch, MASK_WILDCARD);
	}

	const char *copy = must(arena_copy(copies, scratch->data, scratch->length));

	return (struct span){ copy, copy + scratch->length };
}

bool
kind_mask_by_support(struct span *texts, size_t count, struct kind_reading *reading,
                     struct arena *copies)
{
	struct support_counter *counter = must(calloc(1, sizeof *counter));
	struct buffer scratch = { 0 };
	bool changed = false;

	counter->reading = reading;
	arc4random_buf(&counter->secret, sizeof counter->secret);
	counter->keys.secret = &counter->secret;

	size_t bits = power_of_two_from(FILTER_BITS_PER_WORD * count_words(counter, texts, count));

	counter->filter_mask = bits - 1;
	counter->seen = must(calloc(bits_words(bits), sizeof(uint64_t)));
	counter->seen_twice = must(calloc(bits_words(bits), sizeof(uint64_t)));
	for (size_t i = 0; i < count; i++) {
		read_places(counter, texts[i]);
		note_keys(counter);
	}
	free(counter->seen);
	for (size_t i = 0; i < count; i++) {
		read_places(counter, texts[i]);
		add_support(counter);
	}
	for (size_t i = 0; i < count; i++) {
		read_places(counter, texts[i]);
		if (mark_tokens(counter)) {
			texts[i] = copy_masked(reading, &scratch, copies);
			changed = true;
		}
	}
	buffer_free(&scratch);
	free(counter->support.at);
	intern_free(&counter->keys);
	free(counter->seen_twice);
	free(counter->words.counters);
	free(counter);
	return changed;
}
