/*
 * compact_loop.h: copies valid JSON, less its blanks and with whatever strict JSON lacks respelled.
 * It is compiled once for each instruction set.
 *
 * Most of a line stays as it is. So vectors find the few bytes that need a look, the *marks*, and
 * text is copied only when one of those turns out to need a change.
 */
#ifndef PARSE_JSON_COMPACT_LOOP_H
#define PARSE_JSON_COMPACT_LOOP_H

#include "base/bits.h"
#include "base/padded.h"
#include "parse/json/compact.h"
#include "parse/json/index_loop.h"

/* The keys of a row so far, as hashes. Two keys with one hash count as the same. */
struct json_key_hashes {
	uint64_t filter[8]; /* a bit for the top of each hash */
	size_t count;
	uint64_t hashes[256];
};

/* False if the key may be there already, or if there are too many to tell. */
static ALWAYS_INLINE bool
add_new_key(struct json_key_hashes *keys, const char *key, size_t size)
{
	const uint64_t odd = 0x9E3779B97F4A7C15U;
	uint64_t hash = size;

	for (; size > sizeof hash; size -= sizeof hash, key += sizeof hash)
		hash = ((hash >> 32 | hash << 32) ^ load_word(key)) * odd;
	hash = ((hash >> 32 | hash << 32) ^ (load_word(key) & load_word(chunk_mask(size)))) * odd;

	size_t top = hash >> (64 - 9);

	if (__builtin_expect(bits_have(keys->filter, top), 0))
		for (size_t i = 0; i < keys->count; i++)
			if (keys->hashes[i] == hash)
				return false;
	bits_add(keys->filter, top);
	keys->hashes[keys->count++] = hash;
	return keys->count < COUNT_OF(keys->hashes);
}

/* What one word of the text passes on to the next. */
struct json_carries {
	uint64_t escape;    /* 1 if its first byte is escaped */
	uint64_t in_string; /* all ones if it starts inside a string */
};

/* Each bit is the parity of those up to it. */
static inline uint64_t
prefix_xor(uint64_t bits)
{
#pragma GCC unroll 6
	for (unsigned shift = 1; shift < 64; shift *= 2)
		bits ^= bits << shift;
	return bits;
}

/* The marks and the quotes of a word. */
struct json_marks {
	uint64_t outside; /* blanks, colons, brackets and capitals that are not in a string */
	uint64_t inside;  /* bytes past ASCII, and the starts of the escapes \u and \/ */
	uint64_t opening_quotes;
};

static ALWAYS_INLINE VEC_TARGET struct json_marks
find_marks(const char *text, struct json_carries *carries)
{
	uint64_t quotes = bits_of_class(CLASS_QUOTE, text) & ~carries->escape;
	uint64_t backslashes = bits_of_class(CLASS_BACKSLASH, text) & ~carries->escape;
	uint64_t inside = bits_of_class(CLASS_PAST_ASCII, text);

	carries->escape = 0;
	if (backslashes != 0) {
		uint64_t starts = starts_of_escapes(backslashes);

		quotes &= ~(starts << 1);
		inside |= starts & bits_of_class(CLASS_U_OR_SLASH, text + 1);
		carries->escape = starts >> 63;
	}

	uint64_t in_string = prefix_xor(quotes) ^ carries->in_string;

	carries->in_string = -(in_string >> 63);
	return (struct json_marks){ bits_of_class(CLASS_MARK, text) & ~in_string, inside,
		                    quotes & in_string };
}

/* The last of the bytes that `bits` has set in the word at `text`; else `earlier`. */
static ALWAYS_INLINE VEC_TARGET const char *
last_of(uint64_t bits, const char *text, const char *earlier)
{
	return text + (ptrdiff_t)select_without_branch(bits != 0,
	                                               (size_t)(__builtin_clzll(bits | 1) ^ 63),
	                                               (size_t)(earlier - text));
}

/* Takes a blank, a bracket or a capital outside the strings. */
static ALWAYS_INLINE void
compact_token(struct json_compactor *self, const char *at)
{
	if (*at <= ' ') {
		buffer_add_padded(self->out, self->pending, (size_t)(at - self->pending));
		self->pending = at + 1;
	} else if (*at >= '[') {
		self->depth += *at == '{' || *at == '[' ? 1 : -1;
	} else if (at >= self->pending) {
		json_respell_word(self, at);
	}
}

/*
 * Takes one of a row's own keys. It gives up, and returns false, on a key that is repeated, was
 * respelled, has a refused underscore, or has a blank before its colon.
 */
static ALWAYS_INLINE bool
compact_key(const struct json_compactor *self, struct json_key_hashes *keys, const char *quote,
            const char *colon)
{
	return colon[-1] == '"' && self->respelled <= quote &&
	       !(quote[1] == '_' && self->refuses_underscores) &&
	       add_new_key(keys, quote + 1, (size_t)(colon - quote - 2));
}

static VEC_TARGET bool
compact_text(struct json_compactor *self)
{
	const char *text = self->pending, *end = self->end, *opened = text;
	struct json_carries carries = { 0, 0 };
	struct json_key_hashes keys;

	memset(keys.filter, 0, sizeof keys.filter);
	for (keys.count = 0; text < end; text += JSON_WORD) {
		struct json_marks marks = find_marks(text, &carries);
		uint64_t left = marks.outside | marks.inside;

		if (end - text < JSON_WORD)
			left &= (UINT64_C(1) << (end - text)) - 1;
		while (left != 0) {
			const char *at = text + __builtin_ctzll(left);
			uint64_t so_far = left ^ (left - 1);

			left &= left - 1;
			if (*at == ':') {
				if (self->depth == 1 &&
				    !compact_key(
				        self, &keys,
				        last_of(marks.opening_quotes & so_far, text, opened), at))
					return false;
			} else if (*at != '\\' && (uint8_t)*at < 0x80) {
				compact_token(self, at);
			} else {
				ptrdiff_t done = json_respell_in_string(self, at) - text;

				left = done < JSON_WORD ? left & UINT64_MAX << done : 0;
			}
		}
		opened = last_of(marks.opening_quotes, text, opened);
	}
	buffer_add(self->out, self->pending, (size_t)(end - self->pending));
	return true;
}

#endif
