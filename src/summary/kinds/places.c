/*
 * places.c: a place's key is a hash of the skeleton before it, the tokens of the gaps beside it,
 * and the skeleton after it. Its threshold is the support at which it counts as a variable: low
 * where a name is expected, high where the word seems to tell what happened. A hash collision can
 * mask a word too many, but every line still fits its kind.
 */
#include "summary/kinds/places.h"

#include "base/bits.h"

enum {
	THRESHOLD_VALUE = 2,     /* key:word, or a list */
	THRESHOLD_NAME = 3,      /* "for word", "key: word", "(word)", or a quoted string */
	THRESHOLD_WORD = 5,      /* nothing is known */
	THRESHOLD_UNLIKELY = 12, /* a key, a method, a text's first word, or one of only two */
	THRESHOLD_EVENT = 24,    /* "failed", "stopping", or what follows "msg=" */
	THRESHOLD_NEVER = INT32_MAX,

	LONGEST_NAME = 3, /* in words, between quotes */
	RARITY = 3, /* a rare word is in at most 1 / RARITY as many texts as most words beside it */
};

static const uint64_t variable_hash = 0x9E3779B97F4A7C15;

static uint64_t
mix(uint64_t hash, uint64_t more)
{
	hash = (hash ^ hash >> 29) * 0xBF58476D1CE4E5B9 + more;
	return (hash ^ hash >> 32) * 0x94D049BB133111EB;
}

static const struct kind_token *
constant_at(const struct kind_reading *reading, size_t number)
{
	return &reading->tokens.at[reading->constants[number]];
}

/* Each word has two counters, chosen by the halves of its hash. */
void
kind_count_words(struct word_counts *counts, const struct kind_reading *reading)
{
	for (size_t number = 0; number < reading->constant_count; number++) {
		uint64_t hash = mix(constant_at(reading, number)->hash, 0);

		counts->counters[hash & counts->mask]++;
		counts->counters[hash >> 32 & counts->mask]++;
	}
}

static uint32_t
frequency_of(const struct word_counts *counts, const struct kind_token *word)
{
	uint64_t hash = mix(word->hash, 0);

	return MIN(counts->counters[hash & counts->mask],
	           counts->counters[hash >> 32 & counts->mask]);
}

/* Mixes in the tokens [first, end), all variables as one and the same. */
static uint64_t
mix_tokens(uint64_t hash, const struct kind_reading *reading, size_t first, size_t end)
{
	for (const struct kind_token *token = reading->tokens.at + first; first++ < end; token++)
		hash = mix(hash, token->role == ROLE_VARIABLE ? variable_hash : token->hash);
	return hash;
}

static void
hash_skeleton(struct kind_places *places, const struct kind_reading *reading)
{
	size_t count = reading->constant_count;
	uint64_t gaps[KIND_MOST_CONSTANTS + 1];

	for (size_t i = 0; i <= count; i++) {
		struct kind_span gap = kind_gap(reading, i);

		gaps[i] = kind_gap_varies(reading, gap)
		              ? variable_hash
		              : mix_tokens(0, reading, gap.first, gap.end);
	}
	places->before[0] = places->after[count] = 0;
	for (size_t i = 0; i < count; i++)
		places->before[i + 1] =
		    mix(places->before[i] + gaps[i], constant_at(reading, i)->hash);
	for (size_t i = count; i > 0; i--)
		places->after[i - 1] =
		    mix(places->after[i] + gaps[i], constant_at(reading, i - 1)->hash);
}

/* Widens the span over the variables on either side that would join it if it were masked. */
static struct kind_span
with_neighbours(const struct kind_reading *reading, struct kind_span span)
{
	size_t first = span.first, end = span.end;

	while (kind_joins_variables(kind_punctuation(reading, first - 1)))
		first--;
	if (first > 0 && reading->tokens.at[first - 1].role == ROLE_VARIABLE)
		span.first = first - 1;
	while (kind_joins_variables(kind_punctuation(reading, end)))
		end++;
	if (end < reading->tokens.count && reading->tokens.at[end].role == ROLE_VARIABLE)
		span.end = end + 1;
	return span;
}

/* The key of the text with one variable for `span`, which is within the gaps `first` to `last`. */
static uint64_t
key_without(const struct kind_places *places, const struct kind_reading *reading, size_t first,
            size_t last, struct kind_span span)
{
	uint64_t hash =
	    mix_tokens(places->before[first], reading, kind_gap(reading, first).first, span.first);

	hash = mix_tokens(mix(hash, variable_hash), reading, span.end, kind_gap(reading, last).end);
	return mix(hash, places->after[last]);
}

static bool
tells_event(const struct kind_reading *reading, size_t index)
{
	const struct kind_token *key = kind_key_of(reading, index);

	return reading->tokens.at[index].traits & (WORD_OUTCOME | WORD_ACTION) ||
	       (key != NULL && key->traits & WORD_EVENT_KEY);
}

/* The threshold for a word, judged by its neighbours and its spelling. */
static uint32_t
word_threshold(const struct kind_reading *reading, size_t index)
{
	char before = kind_punctuation(reading, index - 1);
	char after = kind_punctuation(reading, index + 1);
	bool is_last = index + 1 == reading->tokens.count || (after != ' ' && after != ':') ||
	               (before == ':' && after == ' ' && kind_is_key(reading, index + 2));
	bool is_announced =
	    kind_traits_before(reading, index) & (WORD_PREPOSITION | WORD_NOUN | WORD_USER);

	if (tells_event(reading, index))
		return is_announced ? THRESHOLD_UNLIKELY : THRESHOLD_EVENT;
	if (after == '(' || after == '=' ||
	    reading->tokens.at[index].traits & (WORD_GRAMMAR | WORD_PREPOSITION | WORD_NOUN))
		return THRESHOLD_UNLIKELY;
	if (is_announced || (after != 0 && after == kind_closer(before)))
		return THRESHOLD_NAME;
	if (kind_key_of(reading, index) != NULL && is_last)
		return before == ':' ? THRESHOLD_VALUE : THRESHOLD_NAME;
	if (index == 0 || kind_is_key(reading, index) ||
	    kind_is_camel_case(&reading->tokens.at[index]))
		return THRESHOLD_UNLIKELY;
	return THRESHOLD_WORD;
}

/* The fewer words two texts share, the less it means that they differ in one place only. */
static uint32_t
threshold_with_context(uint32_t threshold, size_t other_constants)
{
	if (other_constants == 0)
		return THRESHOLD_NEVER;
	if (other_constants == 1)
		return threshold <= THRESHOLD_NAME ? THRESHOLD_WORD
		                                   : MAX(threshold, THRESHOLD_UNLIKELY);
	return threshold;
}

/*
 * Where another text has a number, one word is enough: "for ann from" goes with "for <*> from".
 * That does not hold beside a variable, as "to server <*>" need not go with "to <*>".
 */
static uint32_t
lower_threshold(uint32_t threshold, bool beside_variable)
{
	if (threshold <= THRESHOLD_WORD && !beside_variable)
		return 0;
	return threshold <= THRESHOLD_UNLIKELY ? (threshold + 1) / 2 : threshold;
}

/* Adds `span`, which holds the constants [first, end). */
static void
add_span(struct kind_places *places, const struct kind_reading *reading, size_t first, size_t end,
         struct kind_span span, uint32_t threshold)
{
	struct kind_span run = with_neighbours(reading, span);

	threshold = threshold_with_context(threshold, reading->constant_count - (end - first));
	places->at[places->count++] = (struct kind_place){
		.key = key_without(places, reading, first, end, run),
		.type = PLACE_SPAN,
		.span = span,
		.threshold = threshold,
		.lower_threshold =
		    lower_threshold(threshold, run.end - run.first > span.end - span.first),
		.gives_support = !tells_event(reading, span.first),
	};
}

/*
 * The index of what closes the quote or bracket at `open`; 0 if nothing does, if that opens
 * nothing, or if the brackets hold more than a list of single words.
 */
static size_t
find_closer(const struct kind_reading *reading, size_t open)
{
	char opener = kind_punctuation(reading, open), closer = kind_closer(opener);

	if (closer == 0 || kind_punctuation(reading, open - 1) == '\\')
		return 0;
	for (size_t index = open + 1; index < reading->tokens.count; index++) {
		char byte = kind_punctuation(reading, index);

		if (byte == closer && kind_punctuation(reading, index - 1) != '\\')
			return index;
		if (opener != closer && byte != 0 && byte != ',' &&
		    (byte != ' ' || kind_punctuation(reading, index - 1) != ','))
			break;
	}
	return 0;
}

/* Whether what starts at `index`, with the constants [first, end), is a message and no name. */
static bool
is_message(const struct kind_reading *reading, size_t index, size_t first, size_t end)
{
	unsigned traits = 0;

	if (tells_event(reading, index))
		return true;
	if (reading->constants[first] != index || kind_punctuation(reading, index + 1) != ' ')
		return false;
	for (size_t number = first; number < end; number++)
		traits |= constant_at(reading, number)->traits;
	return end - first > LONGEST_NAME ||
	       traits & (WORD_OUTCOME | WORD_ACTION | WORD_GRAMMAR | WORD_PREPOSITION);
}

/* Adds each quoted string and list that has a constant and more than that one token. */
static void
add_enclosed(struct kind_places *places, const struct kind_reading *reading)
{
	size_t first = 0;

	for (size_t open = 0; first < reading->constant_count; open++) {
		size_t close = find_closer(reading, open), end = first;
		struct kind_span span = { open + 1, close };
		bool is_list = kind_punctuation(reading, open) != kind_punctuation(reading, close);

		open = MAX(open, close);
		while (end < reading->constant_count && reading->constants[end] <= open)
			end++;
		if (close > span.first + 1 && end > first &&
		    !is_message(reading, span.first, first, end))
			add_span(places, reading, first, end, span,
			         is_list ? THRESHOLD_VALUE : THRESHOLD_NAME);
		first = end;
	}
}

/* The key of the whole text, with a variable for each of the constants in the set. */
static uint64_t
key_without_constants(const struct kind_reading *reading, const uint64_t *constants)
{
	uint64_t key = 1;
	size_t done = 0;

	for (size_t number = 0; number < reading->constant_count; number++)
		if (bits_have(constants, number)) {
			key = mix(mix_tokens(key, reading, done, reading->constants[number]),
			          variable_hash);
			done = reading->constants[number] + 1;
		}
	return mix_tokens(key, reading, done, reading->tokens.count);
}

/* Adds each gap that has a number, and where two have one, the whole text. */
static void
add_variables(struct kind_places *places, const struct kind_reading *reading)
{
	struct kind_place whole = { .type = PLACE_VARIABLE, .constants = { 0 } };
	size_t first = places->count;

	for (size_t number = 0; number <= reading->constant_count; number++) {
		struct kind_span gap = kind_gap(reading, number);
		size_t index = gap.first;

		while (index < gap.end && !kind_is_numeric(&reading->tokens.at[index]))
			index++;
		if (index < gap.end)
			places->at[places->count++] = (struct kind_place){
				.key = key_without(places, reading, number, number,
				                   (struct kind_span){ index, index + 1 }),
				.type = PLACE_VARIABLE,
			};
	}
	if (places->count - first >= 2) {
		whole.key = key_without_constants(reading, whole.constants);
		places->at[places->count++] = whole;
	}
}

/* Pairs of names are masked only to join an existing text: "from ann to bo", "from <*> to <*>". */
static void
add_name_pairs(struct kind_places *places, const struct kind_reading *reading)
{
	size_t names[PAIRED_NAMES], count = 0;

	for (size_t number = 0; number < reading->constant_count && count < PAIRED_NAMES; number++)
		if (places->thresholds[number] <= THRESHOLD_NAME)
			names[count++] = number;
	for (size_t second = 1; second < count; second++)
		for (size_t first = 0; first < second; first++) {
			struct kind_place pair = { .type = PLACE_CONSTANTS,
				                   .constants = { 0 },
				                   .threshold = THRESHOLD_NEVER };

			bits_add(pair.constants, names[first]);
			bits_add(pair.constants, names[second]);
			pair.key = key_without_constants(reading, pair.constants);
			places->at[places->count++] = pair;
		}
}

/* Whether most of the words, with those counts, are far more frequent than one with `own`. */
static bool
is_rare(const uint32_t *frequencies, size_t count, uint32_t own)
{
	size_t frequent = 0;

	for (size_t i = 0; i < count; i++)
		frequent += frequencies[i] / RARITY >= own;
	return 2 * frequent >= count;
}

/*
 * Where two names vary at once, no two texts may differ in just one. So the rare words make one
 * place together. Rare words side by side are a phrase, and rule that out.
 */
static void
add_rare_words(struct kind_places *places, const struct kind_reading *reading,
               const struct word_counts *counts)
{
	uint32_t frequencies[KIND_MOST_CONSTANTS];
	size_t count = reading->constant_count, rare_count = 0;
	struct kind_place rare = {
		.type = PLACE_CONSTANTS,
		.constants = { 0 },
		.threshold = THRESHOLD_WORD,
		.gives_support = true,
	};

	for (size_t i = 0; i < count; i++)
		frequencies[i] = frequency_of(counts, constant_at(reading, i));
	for (size_t i = 0; i < count; i++) {
		if (places->thresholds[i] > THRESHOLD_WORD ||
		    !is_rare(frequencies, count, frequencies[i]))
			continue;
		if (i > 0 && bits_have(rare.constants, i - 1))
			return;
		bits_add(rare.constants, i);
		rare_count++;
	}
	if (rare_count >= 2) {
		rare.key = key_without_constants(reading, rare.constants);
		places->at[places->count++] = rare;
	}
}

void
kind_list_places(struct kind_places *places, const struct kind_reading *reading,
                 const struct word_counts *counts)
{
	places->count = 0;
	hash_skeleton(places, reading);
	for (size_t number = 0; number < reading->constant_count; number++) {
		size_t index = reading->constants[number];

		places->thresholds[number] = word_threshold(reading, index);
		add_span(places, reading, number, number + 1,
		         (struct kind_span){ index, index + 1 }, places->thresholds[number]);
	}
	add_enclosed(places, reading);
	add_variables(places, reading);
	add_name_pairs(places, reading);
	add_rare_words(places, reading, counts);
}
