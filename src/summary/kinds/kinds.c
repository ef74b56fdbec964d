/*
 * kinds.c: two operations take turns until the second finds nothing.
 *
 * - Texts with the same skeleton become one (merge.h).
 * - Words in which enough texts differ, that are otherwise alike, are masked (support.h).
 *
 * Either replaces a text by one that it fits, so a line fits its kind however the words are judged.
 * Either looks at the texts as a set, so their order cannot matter.
 */
#include "summary/kinds/kinds.h"

#include <stdlib.h>

#include "summary/kinds/merge.h"
#include "summary/kinds/support.h"

/*
 * A round of both takes linear time. To keep the whole linear, no round starts once the rounds have
 * read as many bytes as were given and SPARE_BYTES more. Ordinary logs settle long before that.
 */
enum { MOST_ROUNDS = 8, SPARE_BYTES = 32 << 20 };

static const uint32_t no_text = UINT32_MAX;

struct kind_finder {
	struct kinds kinds;
	size_t masked_count;
	ARRAY(struct span) texts; /* kinds.kind_of holds indexes into these */
	struct hash_secret secret;
	struct kind_lexicon lexicon;
	struct kind_reading first, other;
	struct kind_merger merger;
	struct buffer scratch;
};

/* For each text, the next one with the same skeleton, or no_text. The caller frees them. */
static uint32_t *
link_by_skeleton(struct kind_finder *finder)
{
	struct intern_table skeletons = { .secret = &finder->secret };
	uint32_t *next = must(calloc(finder->texts.count + 1, sizeof *next));
	uint32_t *last = must(calloc(finder->texts.count + 1, sizeof *last)); /* by skeleton */

	for (uint32_t i = 0; i < finder->texts.count; i++) {
		size_t known = skeletons.keys.count;

		kind_read(&finder->first, finder->texts.at[i]);
		finder->scratch.length = 0;
		kind_add_skeleton(&finder->scratch, &finder->first);

		uint32_t skeleton =
		    must_intern(&skeletons, finder->scratch.data, finder->scratch.length);

		if (skeleton < known)
			next[last[skeleton]] = i;
		last[skeleton] = i;
		next[i] = no_text;
	}
	free(last);
	intern_free(&skeletons);
	return next;
}

/* Merges the texts linked from `head` on. The result lasts until `scratch` is used again. */
static struct span
merge_linked(struct kind_finder *finder, const uint32_t *next, uint32_t head)
{
	if (next[head] == no_text)
		return finder->texts.at[head];
	kind_read(&finder->first, finder->texts.at[head]);
	kind_merge_begin(&finder->merger, &finder->first);
	for (uint32_t i = next[head]; i != no_text; i = next[i]) {
		kind_read(&finder->other, finder->texts.at[i]);
		kind_merge_add(&finder->merger, &finder->other);
	}
	finder->scratch.length = 0;
	kind_merge_end(&finder->merger, &finder->scratch);
	return buffer_span(&finder->scratch);
}

/* Makes a kind of each skeleton. The kinds' texts take the place of the finder's. */
static void
merge_by_skeleton(struct kind_finder *finder)
{
	uint32_t *next = link_by_skeleton(finder);
	uint32_t *kind_of_text = must(calloc(finder->texts.count + 1, sizeof *kind_of_text));
	struct intern_table merged = { .secret = &finder->secret };

	for (uint32_t i = 0; i < finder->texts.count; i++)
		kind_of_text[i] = no_text;
	for (uint32_t head = 0; head < finder->texts.count; head++) {
		if (kind_of_text[head] != no_text)
			continue;

		struct span text = merge_linked(finder, next, head);
		uint32_t kind = must_intern(&merged, text.start, span_length(text));

		for (uint32_t i = head; i != no_text; i = next[i])
			kind_of_text[i] = kind;
	}
	for (size_t i = 0; i < finder->masked_count; i++)
		finder->kinds.kind_of[i] = kind_of_text[finder->kinds.kind_of[i]];
	finder->texts.count = merged.keys.count;
	for (size_t i = 0; i < merged.keys.count; i++)
		finder->texts.at[i] =
		    (struct span){ merged.keys.at[i].bytes,
			           (const char *)merged.keys.at[i].bytes + merged.keys.at[i].size };
	intern_free(&finder->kinds.texts);
	finder->kinds.texts = merged;
	free(kind_of_text);
	free(next);
}

static size_t
total_length(const struct kind_finder *finder)
{
	size_t total = 0;

	for (size_t i = 0; i < finder->texts.count; i++)
		total += span_length(finder->texts.at[i]);
	return total;
}

static struct kind_finder *
finder_new(const struct span *masked, size_t count)
{
	struct kind_finder *finder = must(calloc(1, sizeof *finder));

	if (count >= no_text || !ARRAY_RESERVE(&finder->texts, count))
		out_of_memory();
	finder->masked_count = finder->texts.count = count;
	finder->kinds.kind_of = must(calloc(count + 1, sizeof *finder->kinds.kind_of));
	for (uint32_t i = 0; i < count; i++) {
		finder->texts.at[i] = masked[i].start != NULL ? masked[i] : span_of_string("");
		finder->kinds.kind_of[i] = i;
	}
	arc4random_buf(&finder->secret, sizeof finder->secret);
	kind_lexicon_init(&finder->lexicon);
	finder->first.lexicon = finder->other.lexicon = &finder->lexicon;
	return finder;
}

/* Frees the finder, and returns its kinds. */
static struct kinds
finder_end(struct kind_finder *finder)
{
	struct kinds kinds = finder->kinds;

	kinds.texts.secret = NULL;
	free(finder->texts.at);
	free(finder->first.tokens.at);
	free(finder->other.tokens.at);
	free(finder->merger.differs.at);
	buffer_free(&finder->scratch);
	free(finder);
	return kinds;
}

struct kinds
kinds_find(const struct span *masked, size_t count)
{
	struct kind_finder *finder = finder_new(masked, count);
	size_t budget = total_length(finder) + SPARE_BYTES, spent = 0;

	merge_by_skeleton(finder);
	for (int round = 0; round < MOST_ROUNDS; round++) {
		struct arena copies = { 0 };

		spent += total_length(finder);
		if ((round > 0 && spent > budget) ||
		    !kind_mask_by_support(finder->texts.at, finder->texts.count, &finder->first,
		                          &copies))
			break;
		merge_by_skeleton(finder);
		arena_free(&copies);
	}
	return finder_end(finder);
}

void
kinds_free(struct kinds *kinds)
{
	intern_free(&kinds->texts);
	free(kinds->kind_of);
	kinds->kind_of = NULL;
}
