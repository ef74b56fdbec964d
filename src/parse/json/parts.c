/* parts.c: what json.h offers for text that is known to be valid. */
#include <assert.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "parse/json/json.h"
#include "parse/json/reader.h"
#include "parse/json/token.h"

/* Reads the opening bracket, and returns whether it is an object's. */
static bool
enter(struct json_reader *reader, const char *start, const char *end)
{
	json_reader_start(reader, utf8_skip_lead(start, end), end);
	json_read(reader);
	assert(reader->depth == 1);
	return *reader->value.start == '{';
}

void
json_list(struct key_list *list, const char *start, const char *end)
{
	struct json_reader reader;
	bool is_object = enter(&reader, start, end);

	key_list_reset(list, (size_t)(end - start));
	for (enum json_event event; (event = json_read(&reader)) != JSON_CLOSE;) {
		struct key_entry entry;

		if (event == JSON_OPEN)
			event = json_read_rest(&reader);
		assert(event == JSON_VALUE);
		entry.key = json_reader_key(&reader, &list->scratch);
		entry.value = json_decode(reader.value, &entry.detail,
		                          reader.escaped ? &list->scratch : NULL);
		reader.escaped = false;
		key_list_add(list, &entry);
	}
	if (is_object)
		key_list_merge_duplicates(list);
}

/* Appends what strict JSON has in place of the token at `at`, and returns that token's width. */
static size_t
respell(struct buffer *out, const char *at, const char *end)
{
	struct character character = utf8_decode(at, end);
	size_t width = *at == 'N' ? strlen("NaN") : (*at == '-') + strlen("Infinity");

	if (*at == '\\') {
		buffer_add_string(out, "\\ufffd");
		return strlen("\\ud800");
	}
	if (character.code >= 0x80) {
		char *to = buffer_reserve(out, UTF8_LONGEST);

		out->length += utf8_encode(character.code, to);
		return 1;
	}
	if (character.code <= ' ')
		return 1;
	buffer_printf(out, "\"%.*s\"", (int)width, at);
	return width;
}

/* The width of the escape at `at`, where a surrogate pair is one; 0 if it is half of such a pair.
 */
static size_t
escape_width(const char *at, const char *end)
{
	char spelled[UTF8_LONGEST], *to = spelled;

	if (at[1] != 'u')
		return 2;

	size_t width = (size_t)(json_read_escape(at, end, &to) - at);
	bool is_surrogate = (at[2] | 0x20) == 'd' && at[3] >= '8';

	return is_surrogate && width == strlen("\\ud800") ? 0 : width;
}

bool
json_compact(struct buffer *out, const char *start, const char *end)
{
	const char *at = utf8_skip_lead(start, end), *pending = at;
	bool in_string = false, converted = false;

	while (at < end) {
		struct character character = utf8_decode(at, end);
		bool is_stray = character.code >= 0x80 && character.width == 1;
		size_t width = *at == '\\' ? escape_width(at, end) : character.width;

		if (is_stray || width == 0 ||
		    (!in_string && (character.code <= ' ' || *at == 'N' || *at == 'I' ||
		                    (*at == '-' && at[1] == 'I')))) {
			buffer_add(out, pending, (size_t)(at - pending));
			width = respell(out, at, end);
			pending = at + width;
			converted |= is_stray;
		}
		in_string ^= *at == '"';
		at += width;
	}
	buffer_add(out, pending, (size_t)(end - pending));
	return converted;
}

void
json_visit_names(const char *start, const char *end,
                 void (*visit)(void *context, const char *name, size_t size), void *context)
{
	struct json_reader reader;
	struct buffer name = { 0 }, scratch = { 0 };
	ARRAY(size_t) prefixes = { 0 }; /* by depth: how much of `name` that object's keys share */

	enter(&reader, start, end);
	buffer_reserve(&name, 0);
	while (reader.depth > 0) {
		size_t depth = reader.depth;
		enum json_event event = json_read(&reader);

		if (event == JSON_OPEN && *reader.value.start == '[')
			event = json_read_rest(&reader);
		assert(event != JSON_FAILED);
		if (event == JSON_CLOSE)
			continue;
		ARRAY_MAKE_ROOM(&prefixes, depth + 2);
		name.length = depth > 1 ? prefixes.at[depth] : 0;
		scratch.length = 0;

		struct span key = json_reader_key(&reader, &scratch);

		buffer_add(&name, key.start, (size_t)(key.end - key.start));
		visit(context, name.data, name.length);
		buffer_add_byte(&name, '.');
		prefixes.at[depth + 1] = name.length;
	}
	free(prefixes.at);
	buffer_free(&scratch);
	buffer_free(&name);
}
