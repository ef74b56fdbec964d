/* kind_laws.h: what must hold of the kinds of any lines. The unit test and the fuzzer share it. */
#ifndef TESTS_KIND_LAWS_H
#define TESTS_KIND_LAWS_H

#include <stdlib.h>

#include "base/utf8.h"
#include "summary/kinds/kinds.h"
#include "summary/kinds/mask.h"

/* Whether the text gives the line when each wildcard stands for one byte or more. */
static inline bool
line_fits(struct span line, struct span text)
{
	size_t at = 0, in_text = 0;
	size_t retry_at = 0, retry_in_text = 0; /* just after the last wildcard, if there was one */

	while (at < span_length(line)) {
		if (span_length(text) - in_text >= MASK_WILDCARD_LENGTH &&
		    memcmp(text.start + in_text, MASK_WILDCARD, MASK_WILDCARD_LENGTH) == 0) {
			retry_in_text = in_text += MASK_WILDCARD_LENGTH;
			retry_at = ++at;
		} else if (in_text < span_length(text) && text.start[in_text] == line.start[at]) {
			in_text++;
			at++;
		} else if (retry_in_text > 0) {
			in_text = retry_in_text;
			at = ++retry_at;
		} else {
			return false;
		}
	}
	return in_text == span_length(text);
}

static inline bool
is_valid_utf8(struct span text)
{
	for (size_t at = 0; at < span_length(text);) {
		struct character character = utf8_decode(text.start + at, text.end);

		if (character.width == 1 && character.code >= 0x80)
			return false;
		at += character.width;
	}
	return true;
}

/* The kinds of some lines, by both steps. Each line is masked in a block of exactly its size. */
static inline struct kinds
kinds_of_lines(const struct span *lines, size_t count)
{
	struct intern_table tally = { 0 };
	struct buffer scratch = { 0 };
	uint32_t *kind_of = must(calloc(count + 1, sizeof *kind_of));
	struct span *masked = must(calloc(count + 1, sizeof *masked));

	for (size_t i = 0; i < count; i++) {
		char *line = must(malloc(MAX(span_length(lines[i]), 1)));

		scratch.length = 0;
		mask_line(&scratch, memcpy(line, lines[i].start, span_length(lines[i])),
		          span_length(lines[i]));
		kind_of[i] = must_intern(&tally, scratch.data, scratch.length);

		const char *copy = tally.keys.at[kind_of[i]].bytes;

		masked[kind_of[i]] = (struct span){ copy, copy + scratch.length };
		free(line);
	}

	struct kinds kinds = kinds_find(masked, tally.keys.count);

	for (size_t i = 0; i < count; i++)
		kind_of[i] = kinds.kind_of[kind_of[i]];
	free(kinds.kind_of);
	kinds.kind_of = kind_of;
	free(masked);
	buffer_free(&scratch);
	intern_free(&tally);
	return kinds;
}

static inline struct span
kind_of_line(const struct kinds *kinds, size_t line)
{
	const struct interned *text = &kinds->texts.keys.at[kinds->kind_of[line]];

	return (struct span){ text->bytes, (const char *)text->bytes + text->size };
}

/* The law that the lines' kinds break, or NULL. `order` is a permutation of the lines' numbers. */
static inline const char *
broken_kind_law(const struct span *lines, const size_t *order, size_t count)
{
	struct span *moved = must(calloc(count + 1, sizeof *moved));
	const char *broken = NULL;
	bool all_valid = true;

	for (size_t i = 0; i < count; i++) {
		moved[i] = lines[order[i]];
		all_valid &= is_valid_utf8(lines[i]);
	}

	struct kinds kinds = kinds_of_lines(lines, count), again = kinds_of_lines(moved, count);

	for (size_t i = 0; i < count; i++) {
		struct span text = kind_of_line(&kinds, order[i]), other = kind_of_line(&again, i);

		if (!line_fits(moved[i], text))
			broken = "a line fits its kind";
		if (!span_equals(text, other))
			broken = "the order of the lines does not matter";
		if (all_valid && !is_valid_utf8(text))
			broken = "characters stay whole";
	}
	kinds_free(&kinds);
	kinds_free(&again);
	free(moved);
	return broken;
}

#endif
