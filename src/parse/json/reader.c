#include "parse/json/reader.h"

#include "base/bits.h"
#include "parse/json/token.h"

void
json_reader_start(struct json_reader *reader, const char *start, const char *end)
{
	/* Field by field, since clearing the stack would take as long as reading a line. */
	reader->at = start;
	reader->end = end;
	reader->depth = 0;
	reader->needs_comma = reader->key_escaped = reader->escaped = false;
	reader->key = reader->value = (struct span){ NULL, NULL };
}

static ALWAYS_INLINE bool
take_mark(const struct json_reader *reader, const char **at, char mark)
{
	if (json_next_token(at, reader->end) != mark)
		return false;
	++*at;
	return true;
}

/* A key and its colon. */
static ALWAYS_INLINE bool
read_key(struct json_reader *reader, const char **at)
{
	if (json_next_token(at, reader->end) != '"')
		return false;
	reader->key.start = *at + 1;
	reader->key_escaped = false;
	if (!json_skip_string(at, reader->end, &reader->key_escaped))
		return false;
	reader->key.end = *at - 1;
	return take_mark(reader, at, ':');
}

static ALWAYS_INLINE enum json_event
read_value(struct json_reader *reader, const char **at)
{
	char first = json_next_token(at, reader->end);

	reader->value.start = *at;
	if (first != '{' && first != '[') {
		reader->needs_comma = true;
		if (first == '"' ? json_skip_string(at, reader->end, &reader->escaped)
		                 : json_skip_bare(at, reader->end))
			return JSON_VALUE;
		return JSON_FAILED;
	}
	if (reader->depth == JSON_DEEPEST)
		return JSON_FAILED;
	if (reader->depth % 64 == 0)
		reader->is_object[reader->depth / 64] = 0;
	(first == '{' ? bits_add : bits_remove)(reader->is_object, reader->depth++);
	reader->needs_comma = false;
	++*at;
	return JSON_OPEN;
}

static ALWAYS_INLINE enum json_event
read_event(struct json_reader *reader, const char **at)
{
	if (reader->depth > 0) {
		bool in_object = bits_have(reader->is_object, reader->depth - 1);

		if (take_mark(reader, at, in_object ? '}' : ']')) {
			reader->depth--;
			reader->needs_comma = true;
			return JSON_CLOSE;
		}
		if (reader->needs_comma && !take_mark(reader, at, ','))
			return JSON_FAILED;
		if (in_object && !read_key(reader, at))
			return JSON_FAILED;
	}
	return read_value(reader, at);
}

enum json_event
json_read(struct json_reader *reader)
{
	const char *at = reader->at;
	enum json_event event = read_event(reader, &at);

	reader->at = reader->value.end = at;
	return event;
}

enum json_event
json_read_rest(struct json_reader *reader)
{
	const char *start = reader->value.start;
	struct span key = reader->key;
	bool key_escaped = reader->key_escaped;

	for (size_t depth = reader->depth; reader->depth >= depth;)
		if (json_read(reader) == JSON_FAILED)
			return JSON_FAILED;
	reader->value.start = start;
	reader->key = key;
	reader->key_escaped = key_escaped;
	return JSON_VALUE;
}

enum json_event
json_read_past_arrays(struct json_reader *reader)
{
	enum json_event event = json_read(reader);

	return event == JSON_OPEN && *reader->value.start == '[' ? json_read_rest(reader) : event;
}

struct span
json_reader_key(const struct json_reader *reader, struct buffer *scratch)
{
	return reader->key_escaped ? json_unescape(reader->key, json_read_escape, scratch)
	                           : reader->key;
}
