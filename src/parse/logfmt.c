#include "parse/logfmt.h"

#include "base/unescape.h"
#include "base/utf8.h"
#include "parse/json/token.h"

/* Hands out the items of a line. */
struct logfmt_reader {
	const char *at, *end;
	const char *fault; /* if not NULL, what is wrong at `at` */
	size_t pairs, bare_keys;
	struct span key, value;    /* of the last item, as written, less any quotes */
	bool key_escaped, escaped; /* the key, or the value, is quoted and has a backslash */
	bool is_pair;
	bool in_single_quotes; /* the value is */
	bool lacks_closer;     /* no single quote in the rest of the line could end a value */
};

enum logfmt_part { LOGFMT_KEY, LOGFMT_BARE_VALUE, LOGFMT_QUOTED_VALUE };

/* The bytes that such a part cannot simply hold. */
static ALWAYS_INLINE vec
lanes_of_stops(enum logfmt_part part, vec bytes)
{
	vec quotes = vec_equal(bytes, vec_splat('"'));

	if (part == LOGFMT_QUOTED_VALUE)
		return vec_or(quotes, vec_equal(bytes, vec_splat('\\')));

	vec stops = vec_or(quotes, vec_at_most(bytes, vec_splat(' ')));

	return part == LOGFMT_KEY ? vec_or(stops, vec_equal(bytes, vec_splat('='))) : stops;
}

/* The first of those from `at` on; `end` if there is none. Values are tested in longer steps. */
static ALWAYS_INLINE const char *
find_stop(enum logfmt_part part, const char *at, const char *end)
{
	const ptrdiff_t step = part == LOGFMT_KEY ? VEC_WIDTH : JSON_STEP;

	for (; at < end; at += step) {
		uint64_t mask = 0;

#pragma GCC unroll 2
		for (ptrdiff_t i = 0; i < step; i += VEC_WIDTH)
			mask |= vec_mask(lanes_of_stops(part, vec_load(at + i))) << i;
		if (mask != 0)
			return MIN(at + vec_first(mask), end);
	}
	return end;
}

static inline struct logfmt_reader
start_reader(const char *start, const char *end)
{
	return (struct logfmt_reader){ .at = utf8_skip_bom(start, end), .end = end };
}

static ALWAYS_INLINE bool
fail(struct logfmt_reader *reader, const char *at, const char *fault)
{
	reader->at = at;
	reader->fault = fault;
	return false;
}

/* The closing quote of the value that starts at `at`; `end` if there is none. */
static ALWAYS_INLINE const char *
find_closing_quote(const char *at, const char *end, bool *escaped)
{
	while ((at = find_stop(LOGFMT_QUOTED_VALUE, at, end)) < end && *at == '\\') {
		*escaped = true;
		at += 2;
	}
	return at;
}

/*
 * The quote that closes the value which starts with the single quote at `at`. It is `at` if that is
 * just a bare value, and NULL if besides no single quote in the rest of the line could end one.
 */
static OUT_OF_LINE const char *
find_closing_single_quote(const char *at, const char *end)
{
	const char *stop = find_stop(LOGFMT_BARE_VALUE, at, end);

	if (stop > at + 1 && stop[-1] == '\'' && (stop == end || *stop != '"'))
		return at;
	for (; (stop = memchr(stop, '\'', (size_t)(end - stop))) != NULL; stop++) {
		if (stop + 1 == end || (uint8_t)stop[1] <= ' ')
			return stop;
		if (stop[-1] == '=') /* another value opens, so this one never closed */
			return at;
	}
	return NULL;
}

/* Reads the value that starts with the single quote at `at`. False if it is just a bare value. */
static ALWAYS_INLINE bool
read_single_quoted(struct logfmt_reader *reader, const char *at)
{
	const char *closer =
	    reader->lacks_closer ? NULL : find_closing_single_quote(at, reader->end);

	reader->lacks_closer = closer == NULL;
	reader->value = (struct span){ at + 1, closer };
	return closer != NULL && closer != at;
}

/* Reads the key at `at`, and returns what follows it. A quote that starts no key is left there. */
static ALWAYS_INLINE const char *
read_key(struct logfmt_reader *reader, const char *at)
{
	const char *end = reader->end;

	reader->key_escaped = false;
	if (__builtin_expect(*at == '"', 0)) {
		reader->key =
		    (struct span){ at + 1, find_closing_quote(at + 1, end, &reader->key_escaped) };
		if (end - reader->key.end > 1 && reader->key.end[1] == '=')
			return reader->key.end + 1;
	}
	reader->key = (struct span){ at, find_stop(LOGFMT_KEY, at, end) };
	return reader->key.end;
}

/* Reads the next item. Returns false at the line's end or at a fault. */
static ALWAYS_INLINE bool
read_item(struct logfmt_reader *reader)
{
	const char *at = reader->at, *end = reader->end;

	while (at < end && (uint8_t)*at <= ' ')
		at++;
	if (at == end)
		return false;
	if (*at == '=')
		return fail(reader, at, "a value without a key");
	at = read_key(reader, at);
	reader->escaped = reader->in_single_quotes = false;
	reader->is_pair = at < end && *at == '=';
	reader->pairs += reader->is_pair;
	if (!reader->is_pair) {
		reader->bare_keys++;
		reader->value = (struct span){ at, at };
	} else if (++at < end && *at == '"') {
		reader->value =
		    (struct span){ at + 1, find_closing_quote(at + 1, end, &reader->escaped) };
		if (reader->value.end == end)
			return fail(reader, end, "a quoted value is cut short");
		at = reader->value.end + 1;
	} else if (__builtin_expect(at < end && *at == '\'', 0) && read_single_quoted(reader, at)) {
		reader->in_single_quotes = true;
		at = reader->value.end + 1;
	} else {
		reader->value = (struct span){ at, find_stop(LOGFMT_BARE_VALUE, at, end) };
		at = reader->value.end;
	}
	if (at < end && (uint8_t)*at > ' ')
		return fail(reader, at,
		            *at == '"' ? "a stray quote" : "text after a closing quote");
	reader->at = at;
	return true;
}

/*
 * An escape_reader for JSON's escapes and for those of Go's %q, which many loggers quote with.
 * A byte always follows the backslash, which would else have escaped the closing quote.
 */
static const char *
read_escape(const char *at, const char *end, char **to)
{
	struct unescaped escape = unescape(at, end, "avx");
	char letter = at[1];
	uint32_t code;

	if (letter == '\'' ||
	    (escape.result == UNESCAPE_BYTE && (letter != 'x' || escape.length == 4))) {
		*(*to)++ = escape.byte;
		return at + escape.length;
	}
	if (letter == 'U' && json_read_hex(at + 2, end, 8, &code) == 8 && code <= UNICODE_LAST &&
	    (code < 0xD800 || code > 0xDFFF)) {
		*to += utf8_encode(code, *to);
		return at + 10;
	}
	return json_read_escape(at, end, to);
}

static ALWAYS_INLINE struct span
decode_value(const struct logfmt_reader *reader, struct value_detail *detail,
             struct buffer *scratch)
{
	*detail = (struct value_detail){ TYPE_STRING, reader->value };
	return reader->escaped ? json_unescape(reader->value, read_escape, scratch) : reader->value;
}

static ALWAYS_INLINE struct span
decode_key(const struct logfmt_reader *reader, struct buffer *scratch)
{
	return reader->key_escaped ? json_unescape(reader->key, read_escape, scratch) : reader->key;
}

/* Stores the last item if its key is wanted. With `yields`, only if that key has no value yet. */
static ALWAYS_INLINE void
store_item(struct key_values *values, const struct logfmt_reader *reader, bool yields)
{
	struct buffer *room =
	    reader->escaped || reader->key_escaped ? key_values_room(values) : NULL;
	struct span key = decode_key(reader, room);
	const struct key_node *node =
	    keyset_find(&values->keys->root, key.start, (size_t)(key.end - key.start));

	if (node == NULL || node->index == KEY_NOT_WANTED)
		return;

	size_t index = node->index;

	if (!yields || values->details[index].type == TYPE_ABSENT)
		values->spans[index] = decode_value(reader, &values->details[index], room);
}

/* A pair inside single quotes never replaces a value. A later pair of the line replaces it. */
static OUT_OF_LINE void
store_inner_pairs(struct key_values *values, struct span value)
{
	struct logfmt_reader inner = { .at = value.start, .end = value.end, .lacks_closer = true };

	while (read_item(&inner))
		if (inner.is_pair)
			store_item(values, &inner, true);
}

/*
 * Stores the usual pairs that the line starts with, and returns where they end. A usual pair has
 * one blank after it, a key without quotes, and no escape or single quote.
 */
static ALWAYS_INLINE const char *
store_usual_pairs(const struct key_values *values, const char *at, const char *end)
{
	const struct key_node *root = &values->keys->root;

	while (at < end) {
		size_t size = (size_t)(find_stop(LOGFMT_KEY, at, end) - at);
		struct span value = { at + size + 1, NULL };
		const char *after;

		if (size == 0 || at[size] != '=' || value.start >= end || *value.start == '\'')
			break;
		if (*value.start == '"') {
			value.end = find_stop(LOGFMT_QUOTED_VALUE, ++value.start, end);
			after = value.end + 1;
			if (*value.end != '"')
				break;
		} else {
			after = value.end = find_stop(LOGFMT_BARE_VALUE, value.start, end);
		}
		if (after != end && (after > end || *after != ' '))
			break;

		const struct key_node *node = keyset_find(root, at, size);

		if (node != NULL && node->index != KEY_NOT_WANTED) {
			values->spans[node->index] = value;
			values->details[node->index] = (struct value_detail){ TYPE_STRING, value };
		}
		at = after + 1;
	}
	return MIN(at, end);
}

bool
logfmt_parse(struct key_values *values, const char *start, const char *end, struct key_fault *fault)
{
	struct logfmt_reader reader = start_reader(start, end);
	const char *first = reader.at;

	keyset_clear_values(values->keys, values->spans, values->details);
	reader.at = store_usual_pairs(values, first, end);
	reader.pairs = reader.at != first; /* it only matters whether there are any */
	while (read_item(&reader)) {
		store_item(values, &reader, false);
		if (reader.in_single_quotes)
			store_inner_pairs(values, reader.value);
	}
	if (reader.fault == NULL && reader.pairs == 0)
		fail(&reader, end, "no key=value pair");
	*fault = (struct key_fault){ (size_t)(reader.at - start), reader.fault };
	return reader.fault == NULL;
}

bool
logfmt_is_likely(const char *start, const char *end)
{
	struct logfmt_reader reader = start_reader(start, end);

	while (read_item(&reader))
		if (reader.bare_keys > 0)
			return false;
	return reader.fault == NULL && reader.pairs >= 2;
}

void
logfmt_list(struct key_list *list, const char *start, const char *end)
{
	struct logfmt_reader reader = start_reader(start, end);

	key_list_reset(list, (size_t)(end - start));
	while (read_item(&reader)) {
		struct key_entry entry = { .key = decode_key(&reader, &list->scratch) };

		entry.value = decode_value(&reader, &entry.detail, &list->scratch);
		key_list_add(list, &entry);
	}
	key_list_merge_duplicates(list);
}
