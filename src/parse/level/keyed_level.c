#include "parse/level/keyed_level.h"

#include "parse/json/token.h"

void
keyed_level_offer(struct keyed_level *best, const struct level_key *key, struct span value)
{
	if (key == NULL || (best->key != NULL && best->key < key))
		return;

	enum level level = level_of_value(value, key->scale);

	if (level != LEVEL_NONE)
		*best = (struct keyed_level){ level, value, key };
	else if (best->text.start == NULL)
		best->text = value;
}

struct object_reader {
	const char *at, *end;
	struct keyed_level *best;
	struct span wrapped;
	const struct level_key *key_of_s; /* MongoDB's key `s` is a level, but no other program's */
	char path[2 * LEVEL_KEY_SIZE]; /* the keys that lead to the value at hand, run together */
};

/* Moves past blanks, and returns the byte after them. */
static char
peek(struct object_reader *reader)
{
	while (reader->at < reader->end && (uint8_t)*reader->at <= ' ')
		reader->at++;
	return json_peek(reader->at, reader->end);
}

static bool
take(struct object_reader *reader, char byte)
{
	bool is_there = peek(reader) == byte;

	reader->at += is_there;
	return is_there;
}

/* Takes a value of any type. A string's text is without its quotes. */
static bool
take_value(struct object_reader *reader, struct span *text)
{
	bool is_string = peek(reader) == '"', escaped;
	size_t depth = 0;

	text->start = reader->at + is_string;
	while (reader->at < reader->end) {
		char byte = *reader->at;

		if (byte == '"') {
			if (!json_skip_string(&reader->at, reader->end, &escaped))
				return false;
			if (is_string)
				break;
			continue;
		}
		if (depth == 0 &&
		    (byte == ',' || byte == '}' || byte == ']' || (uint8_t)byte <= ' '))
			break;
		depth += byte == '{' || byte == '[';
		depth -= byte == '}' || byte == ']';
		reader->at++;
	}
	text->end = reader->at - is_string;
	return true;
}

/* From after the brace. Each level of recursion lengthens the path, so there are few. */
static bool
read_members(struct object_reader *reader, size_t path_length)
{
	struct span name, value;

	while (peek(reader) == '"' && take_value(reader, &name) && take(reader, ':')) {
		size_t length = path_length + span_length(name);
		bool fits = length > path_length && length <= sizeof reader->path;
		struct span path = { reader->path, reader->path + (fits ? length : 0) };

		if (fits)
			memcpy(reader->path + path_length, name.start, span_length(name));
		if (peek(reader) == '{' && level_key_starts_with(path)) {
			reader->at++;
			if (!read_members(reader, length))
				return false;
		} else if (take_value(reader, &value)) {
			keyed_level_offer(
			    reader->best,
			    span_is(path, "s") ? reader->key_of_s : level_find_key(path), value);
			if (span_is(path, "log") && value.start[-1] == '"')
				reader->wrapped = value;
		} else {
			return false;
		}
		take(reader, ',');
	}
	return take(reader, '}');
}

struct span
keyed_level_offer_json(struct keyed_level *best, struct span text)
{
	struct object_reader reader = { text.start + 1, text.end, .best = best };
	static const char mongodb[] = "{\"t\":{\"$date\":";

	if (span_length(text) > strlen(mongodb) &&
	    memcmp(text.start, mongodb, strlen(mongodb)) == 0)
		reader.key_of_s = level_find_key(span_of_string("sev"));
	read_members(&reader, 0);
	return reader.wrapped;
}
