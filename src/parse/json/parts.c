/* parts.c: what json.h offers for text that is known to be valid. */
#include <assert.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "parse/json/json.h"
#include "parse/json/loops.h"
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

static struct json_compactor
start_compactor(struct buffer *out, const char *start, const char *end)
{
	start = utf8_skip_lead(start, end);
	return (struct json_compactor){ out, start, end, .checked = start, .respelled = start };
}

bool
json_compact(struct buffer *out, const char *start, const char *end)
{
	struct json_compactor compactor = start_compactor(out, start, end);

	compactor.depth = JSON_DEEPEST + 2; /* part of a value may close more than it opens */
	json_loops_fastest()->compact_text(&compactor);
	return compactor.converted;
}

bool
json_write_row(struct buffer *out, struct span line, bool refuses_underscores, bool *converted)
{
	struct json_compactor compactor = start_compactor(out, line.start, line.end);
	size_t length = out->length;

	compactor.refuses_underscores = refuses_underscores;
	if (!json_loops_fastest()->compact_text(&compactor)) {
		out->length = length;
		return false;
	}
	*converted |= compactor.converted;
	return true;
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
		enum json_event event = json_read_past_arrays(&reader);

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
