/*
 * merge.c: a gap that has the same punctuation in all texts is compared token by token. Any
 * other keeps its common prefix and suffix, with one wildcard between them.
 */
#include "summary/kinds/merge.h"

#include <assert.h>

#include "summary/kinds/mask.h"

/* Tokens are paired off from the gap's start, and again from its end. */
enum { DIFFERS_FROM_START = 1, DIFFERS_FROM_END = 2 };

/* The marks v and w are unambiguous: punctuation has no letter, and a word has no blank. */
void
kind_add_skeleton(struct buffer *out, const struct kind_reading *reading)
{
	const struct kind_token *tokens = reading->tokens.at;

	for (size_t number = 0; number <= reading->constant_count; number++) {
		struct kind_span gap = kind_gap(reading, number);

		if (kind_gap_varies(reading, gap))
			buffer_add_byte(out, 'v');
		else if (gap.end > gap.first)
			buffer_add(out, tokens[gap.first].at, gap.end - gap.first);
		if (number < reading->constant_count) {
			buffer_add_byte(out, 'w');
			buffer_add(out, tokens[gap.end].at, tokens[gap.end].length);
			buffer_add_byte(out, ' ');
		}
	}
}

void
kind_merge_begin(struct kind_merger *merger, const struct kind_reading *first)
{
	merger->first = first;
	ARRAY_MAKE_ROOM(&merger->differs, first->tokens.count);
	memset(merger->differs.at, 0, first->tokens.count);
	for (size_t number = 0; number <= first->constant_count; number++) {
		struct kind_span gap = kind_gap(first, number);
		size_t size = gap.end - gap.first;

		merger->gaps[number] = (struct gap_agreement){ size, size, size, size };
	}
}

/* Whether `other` can pair with the first text's token at `index`. Flags a different spelling. */
static bool
compare_token(struct kind_merger *merger, size_t index, const struct kind_token *other,
              uint8_t flag)
{
	const struct kind_token *token = &merger->first->tokens.at[index];

	if (token->role != other->role)
		return false;
	if (token->length == other->length && memcmp(token->at, other->at, token->length) == 0)
		return true;
	merger->differs.at[index] |= flag;
	return token->role == ROLE_VARIABLE;
}

void
kind_merge_add(struct kind_merger *merger, const struct kind_reading *other)
{
	assert(other->constant_count == merger->first->constant_count);
	for (size_t number = 0; number <= other->constant_count; number++) {
		struct gap_agreement *agreed = &merger->gaps[number];
		struct kind_span ours = kind_gap(merger->first, number);
		struct kind_span theirs = kind_gap(other, number);
		size_t size = theirs.end - theirs.first, prefix = 0, suffix = 0;

		while (prefix < MIN(agreed->prefix, size) &&
		       compare_token(merger, ours.first + prefix,
		                     &other->tokens.at[theirs.first + prefix], DIFFERS_FROM_START))
			prefix++;
		while (suffix < MIN(agreed->suffix, size) &&
		       compare_token(merger, ours.end - 1 - suffix,
		                     &other->tokens.at[theirs.end - 1 - suffix], DIFFERS_FROM_END))
			suffix++;
		*agreed = (struct gap_agreement){ prefix, suffix, MIN(agreed->shortest, size),
			                          MAX(agreed->longest, size) };
	}
}

static void
add_tokens(const struct kind_merger *merger, size_t first, size_t end, uint8_t flag,
           struct buffer *out)
{
	for (size_t index = first; index < end; index++) {
		const struct kind_token *token = &merger->first->tokens.at[index];

		if (merger->differs.at[index] & flag ||
		    (token->length == MASK_WILDCARD_LENGTH && *token->at == '<'))
			mask_add_wildcard(out);
		else
			buffer_add(out, token->at, token->length);
	}
}

/* Adds the gap's common prefix and suffix, cut so that the wildcard never stands for nothing. */
static void
add_uneven_gap(const struct kind_merger *merger, struct kind_span gap,
               const struct gap_agreement *agreed, struct buffer *out)
{
	const struct kind_reading *first = merger->first;
	size_t prefix = agreed->prefix, suffix = agreed->suffix;

	/* Beside an empty prefix or suffix is a constant or nothing, so no punctuation. */
	assert(agreed->shortest > 0);
	while (prefix + suffix >= agreed->shortest) {
		char last = kind_punctuation(first, gap.first + prefix - 1);
		char next = kind_punctuation(first, gap.end - suffix);

		if (next != 0 && next == kind_closer(last)) { /* "()" goes whole */
			prefix--;
			suffix--;
		} else if (suffix > prefix || (suffix == prefix && next == 0)) {
			suffix--;
		} else {
			prefix--;
		}
	}
	add_tokens(merger, gap.first, gap.first + prefix, DIFFERS_FROM_START, out);
	mask_add_wildcard(out);
	add_tokens(merger, gap.end - suffix, gap.end, DIFFERS_FROM_END, out);
}

void
kind_merge_end(const struct kind_merger *merger, struct buffer *out)
{
	const struct kind_reading *first = merger->first;

	for (size_t number = 0; number <= first->constant_count; number++) {
		const struct gap_agreement *agreed = &merger->gaps[number];
		struct kind_span gap = kind_gap(first, number);

		if (agreed->prefix == agreed->longest)
			add_tokens(merger, gap.first, gap.end, DIFFERS_FROM_START, out);
		else
			add_uneven_gap(merger, gap, agreed, out);
		if (number < first->constant_count)
			buffer_add(out, first->tokens.at[gap.end].at,
			           first->tokens.at[gap.end].length);
	}
}
