/* kind_laws.h: what must hold of the kinds of any lines. The unit test and the fuzzer share it. */
#ifndef TESTS_KIND_LAWS_H
#define TESTS_KIND_LAWS_H

#include <stdlib.h>

#include "base/utf8.h"
#include "summary/kinds/kinds.h"
#include "summary/kinds/mask.h"

/* Whether the text gives the line when each wildcard stands for one byte or more. */
static inline bool
line_fits(struct kind_text line, struct kind_text text)
{
	size_t at = 0, in_text = 0;
	size_t retry_at = 0, retry_in_text = 0; /* just after the last wildcard, if there was one */

	while (at < line.length) {
		if (text.length - in_text >= MASK_WILDCARD_LENGTH &&
		    memcmp(text.bytes + in_text, MASK_WILDCARD, MASK_WILDCARD_LENGTH) == 0) {
			retry_in_text = in_text += MASK_WILDCARD_LENGTH;
			retry_at = ++at;
		} else if (in_text < text.length && text.bytes[in_text] == line.bytes[at]) {
			in_text++;
			at++;
		} else if (retry_in_text > 0) {
			in_text = retry_in_text;
			at = ++retry_at;
		} else {
			return false;
		}
	}
	return in_text == text.length;
}

static inline bool
is_valid_utf8(struct kind_text text)
{
	for (size_t at = 0; at < text.length;) {
		struct character character = utf8_decode(text.bytes + at, text.bytes + text.length);

		if (character.width == 1 && character.code >= 0x80)
			return false;
		at += character.width;
	}
	return true;
}

/* The kinds of some lines, by both steps. Each line is masked in a block of exactly its size. */
static inline struct kinds
kinds_of_lines(const struct kind_text *lines, size_t count)
{
	struct intern_table tally = { 0 };
	struct buffer scratch = { 0 };
	uint32_t *kind_of = must(calloc(count + 1, sizeof *kind_of));
	struct kind_text *masked = must(calloc(count + 1, sizeof *masked));

	for (size_t i = 0; i < count; i++) {
		char *line = must(malloc(MAX(lines[i].length, 1)));

		scratch.length = 0;
		mask_line(&scratch, memcpy(line, lines[i].bytes, lines[i].length), lines[i].length);
		if (!intern(&tally, scratch.data, scratch.length, &kind_of[i]))
			out_of_memory();
		masked[kind_of[i]] =
		    (struct kind_text){ tally.keys.at[kind_of[i]].bytes, scratch.length };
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

static inline struct kind_text
kind_of_line(const struct kinds *kinds, size_t line)
{
	const struct interned *text = &kinds->texts.keys.at[kinds->kind_of[line]];

	return (struct kind_text){ text->bytes, text->size };
}

/* The law that the lines' kinds break, or NULL. `order` is a permutation of the lines' numbers. */
static inline const char *
broken_kind_law(const struct kind_text *lines, const size_t *order, size_t count)
{
	struct kind_text *moved = must(calloc(count + 1, sizeof *moved));
	const char *broken = NULL;
	bool all_valid = true;

	for (size_t i = 0; i < count; i++) {
		moved[i] = lines[order[i]];
		all_valid &= is_valid_utf8(lines[i]);
	}

	struct kinds kinds = kinds_of_lines(lines, count), again = kinds_of_lines(moved, count);

	for (size_t i = 0; i < count; i++) {
		struct kind_text text = kind_of_line(&kinds, order[i]),
		                 other = kind_of_line(&again, i);

		if (!line_fits(moved[i], text))
			broken = "a line fits its kind";
		if (text.length != other.length ||
		    memcmp(text.bytes, other.bytes, text.length) != 0)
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
