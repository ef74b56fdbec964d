/*
 * votes.c: four passes over the texts count the words, note the keys of the places, count the
 * votes for each key, and mask. Nothing is kept for each text, and since most keys belong to one
 * text alone, only those that a bit filter has seen twice get a record.
 */
#include "summary/kinds/votes.h"

#include <stdlib.h>

#include "base/bits.h"
#include "base/intern.h"
#include "summary/kinds/mask.h"
#include "summary/kinds/places.h"

enum { FILTER_BITS_PER_WORD = 16, SMALL_SKETCH = 1 << 16 };

struct place_votes {
	uint32_t texts;
	bool has_variable;
};

struct kind_ballot {
	struct kind_reading *reading;
	struct kind_places places; /* of the text last read */
	struct word_counts words;
	uint64_t *seen, *seen_twice; /* the filter */
	size_t filter_mask;
	struct hash_secret secret;
	struct intern_table keys;
	ARRAY(struct place_votes) votes; /* by the keys' numbers */
};

static size_t
power_of_two_from(size_t least)
{
	size_t power = 1;

	while (power < least && power <= SIZE_MAX / 2)
		power *= 2;
	return power;
}

/* Returns how many constants and texts there are, which is about how many places. */
static size_t
count_words(struct kind_ballot *ballot, const struct kind_text *texts, size_t count)
{
	/* A large sketch may be crowded: rare words need only stay far below frequent ones. */
	size_t counters = power_of_two_from(MAX(MIN(256 * count, SMALL_SKETCH), 2 * count));
	size_t total = count;

	ballot->words =
	    (struct word_counts){ must(calloc(counters, sizeof(uint32_t))), counters - 1 };
	for (size_t i = 0; i < count; i++) {
		kind_read(ballot->reading, texts[i].bytes, texts[i].length);
		kind_count_words(&ballot->words, ballot->reading);
		total += ballot->reading->constant_count;
	}
	return total;
}

static size_t
filter_bit(const struct kind_ballot *ballot, const struct kind_place *place)
{
	return (place->key ^ place->key >> 32) & ballot->filter_mask;
}

static void
read_places(struct kind_ballot *ballot, struct kind_text text)
{
	kind_read(ballot->reading, text.bytes, text.length);
	kind_list_places(&ballot->places, ballot->reading, &ballot->words);
}

static void
note_keys(struct kind_ballot *ballot)
{
	for (size_t i = 0; i < ballot->places.count; i++) {
		size_t bit = filter_bit(ballot, &ballot->places.at[i]);

		bits_add(bits_have(ballot->seen, bit) ? ballot->seen_twice : ballot->seen, bit);
	}
}

/* NULL if no other text can have the place's key. */
static struct place_votes *
votes_for(struct kind_ballot *ballot, const struct kind_place *place)
{
	uint32_t number;

	if (!bits_have(ballot->seen_twice, filter_bit(ballot, place)))
		return NULL;
	if (!intern(&ballot->keys, &place->key, sizeof place->key, &number) ||
	    (number == ballot->votes.count &&
	     !ARRAY_PUSH(&ballot->votes, (struct place_votes){ 0 })))
		out_of_memory();
	return &ballot->votes.at[number];
}

static void
cast_votes(struct kind_ballot *ballot)
{
	for (size_t i = 0; i < ballot->places.count; i++) {
		const struct kind_place *place = &ballot->places.at[i];
		struct place_votes *votes = votes_for(ballot, place);

		if (votes != NULL) {
			votes->texts += place->votes;
			votes->has_variable |= place->type == PLACE_VARIABLE;
		}
	}
}

static bool
is_carried(struct kind_ballot *ballot, const struct kind_place *place)
{
	const struct place_votes *votes =
	    place->type == PLACE_VARIABLE ? NULL : votes_for(ballot, place);

	return votes != NULL &&
	       votes->texts >= (votes->has_variable ? place->lower_quorum : place->quorum);
}

/* Sets the length of each token that is to be masked to 0. Returns whether there is any. */
static bool
strike_tokens(struct kind_ballot *ballot)
{
	struct kind_reading *reading = ballot->reading;
	bool any = false;

	for (size_t i = 0; i < ballot->places.count; i++) {
		const struct kind_place *place = &ballot->places.at[i];

		if (!is_carried(ballot, place))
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

/* The text with a wildcard for each run of struck tokens. */
static struct kind_text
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
	return (struct kind_text){ must(arena_copy(copies, scratch->data, scratch->length)),
		                   scratch->length };
}

bool
kind_mask_by_votes(struct kind_text *texts, size_t count, struct kind_reading *reading,
                   struct arena *copies)
{
	struct kind_ballot *ballot = must(calloc(1, sizeof *ballot));
	struct buffer scratch = { 0 };
	bool changed = false;

	ballot->reading = reading;
	arc4random_buf(&ballot->secret, sizeof ballot->secret);
	ballot->keys.secret = &ballot->secret;

	size_t bits = power_of_two_from(FILTER_BITS_PER_WORD * count_words(ballot, texts, count));

	ballot->filter_mask = bits - 1;
	ballot->seen = must(calloc(bits_words(bits), sizeof(uint64_t)));
	ballot->seen_twice = must(calloc(bits_words(bits), sizeof(uint64_t)));
	for (size_t i = 0; i < count; i++) {
		read_places(ballot, texts[i]);
		note_keys(ballot);
	}
	free(ballot->seen);
	for (size_t i = 0; i < count; i++) {
		read_places(ballot, texts[i]);
		cast_votes(ballot);
	}
	for (size_t i = 0; i < count; i++) {
		read_places(ballot, texts[i]);
		if (strike_tokens(ballot)) {
			texts[i] = copy_masked(reading, &scratch, copies);
			changed = true;
		}
	}
	buffer_free(&scratch);
	free(ballot->votes.at);
	intern_free(&ballot->keys);
	free(ballot->seen_twice);
	free(ballot->words.counters);
	free(ballot);
	return changed;
}
