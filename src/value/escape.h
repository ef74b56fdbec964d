/*
 * escape.h: keeps any bytes as text in JSON, CSV, TSV or a shell command.
 *
 * Most fields hold no byte that needs care, so a vector loop copies a field while it looks for one.
 * All input here must have TEXT_PADDING readable bytes after it.
 */
#ifndef VALUE_ESCAPE_H
#define VALUE_ESCAPE_H

#include "base/buffer.h"
#include "base/vector.h"

enum escape { ESCAPE_JSON, ESCAPE_CSV, ESCAPE_TSV, ESCAPE_SHELL };

/* Whether the byte needs care: the plain twin of escape_lanes. */
static inline bool
escape_is_special(enum escape escape, uint8_t byte)
{
	switch (escape) {
	case ESCAPE_JSON:
		return byte < ' ' || byte >= 0x80 || byte == '"' || byte == '\\';
	case ESCAPE_CSV:
		return byte == '\n' || byte == '\r' || byte == ',' || byte == '"';
	case ESCAPE_TSV:
		return byte == '\n' || byte == '\r' || byte == '\t' || byte == '\\';
	default:
		return byte == '\'';
	}
}

static inline vec
escape_either(vec bytes, uint8_t one, uint8_t other)
{
	return vec_or(vec_equal(bytes, vec_splat(one)), vec_equal(bytes, vec_splat(other)));
}

static inline vec
escape_lanes(enum escape escape, vec bytes)
{
	switch (escape) {
	case ESCAPE_JSON: /* the bytes past ASCII are negative */
		return vec_or(vec_less_signed(bytes, vec_splat(' ')),
		              escape_either(bytes, '"', '\\'));
	case ESCAPE_CSV:
		return vec_or(escape_either(bytes, '\n', '\r'), escape_either(bytes, ',', '"'));
	case ESCAPE_TSV:
		return vec_or(escape_either(bytes, '\n', '\r'), escape_either(bytes, '\t', '\\'));
	default:
		return vec_equal(bytes, vec_splat('\''));
	}
}

/* As many vectors make a step as give one mask, so that most fields take a single step. */
enum { ESCAPE_STEP = VEC_MASK_STRIDE == 1 ? 2 * VEC_WIDTH : VEC_WIDTH };

/* Copies up to the first special byte, and returns how many that is. It may write a step more. */
static ALWAYS_INLINE size_t
escape_copy_plain(enum escape escape, char *to, const char *from, size_t size)
{
	for (size_t done = 0;; done += ESCAPE_STEP) {
		uint64_t mask = 0;

		for (size_t i = 0; i < ESCAPE_STEP; i += VEC_WIDTH)
			mask |= vec_mask(escape_lanes(escape, vec_load(from + done + i))) << i;

		/* A bit past the last lane spares a branch that the next field's bytes decide. */
		uint64_t fence = (uint64_t)2 << (ESCAPE_STEP * VEC_MASK_STRIDE - 1);
		size_t plain = (mask | fence) != 0 ? vec_first(mask | fence) : ESCAPE_STEP;

		memcpy(to + done, from + done, ESCAPE_STEP);
		if (done + plain >= size)
			return size;
		if (mask != 0)
			return done + plain;
	}
}

/* The most bytes that one is spelled with: \u001f. */
enum { ESCAPE_LONGEST = 6 };

/*
 * Writes the inside of a JSON string, and returns its end. There must be room for ESCAPE_LONGEST
 * times the text, with padding. Sets *converted if a stray byte had to be converted to UTF-8.
 */
char *escape_json_text(char *to, const char *at, const char *end, bool *converted);

static inline vec
escape_between(vec bytes, uint8_t low, uint8_t high)
{
	return vec_at_most(vec_subtract(bytes, vec_splat(low)), vec_splat((uint8_t)(high - low)));
}

/* Whether the text is a short whole number that JSON spells just so. */
static inline bool
escape_is_json_integer(const char *at, size_t size)
{
	uint64_t others = vec_mask(vec_equal(escape_between(vec_load(at), '0', '9'), vec_splat(0)));

	return others != 0 && size > 0 && vec_first(others) >= size && (*at != '0' || size == 1);
}

/* Whether a spreadsheet might run a cell that starts with this byte. */
static inline bool
escape_starts_formula(char byte)
{
	return byte == '=' || byte == '+' || byte == '-' || byte == '@' || byte == '\t' ||
	       byte == '\r';
}

/* A string with its quotes. Returns whether a stray byte had to be converted to UTF-8. */
bool escape_json(struct buffer *out, const char *at, const char *end);

/* A cell, quoted if it must be. Unless `raw`, one that looks like a formula gets a leading '. */
void escape_csv(struct buffer *out, const char *at, const char *end, bool raw);

void escape_tsv(struct buffer *out, const char *at, const char *end);

/* One word in single quotes. */
void escape_shell(struct buffer *out, const char *at, const char *end);

#endif
