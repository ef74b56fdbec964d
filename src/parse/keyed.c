#include "parse/keyed.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/inline.h"
#include "batch/schema.h"
#include "fields/line_reader.h"
#include "fields/missing_keys.h"
#include "parse/json/json.h"
#include "parse/logfmt.h"

/* What the readers that have been freed saw. It is the one part that changes after compiling. */
struct key_census {
	pthread_mutex_t lock;
	struct missing_keys missing;
	bool any_fitted;
};

struct key_source {
	struct field_source source;
	enum key_syntax syntax;
	bool one_subject;
	struct keyset keys;
	struct intern_table names; /* numbered by slot */
	struct arena strings;
	struct missing_keys required;
	struct key_census *census;
};

struct key_reader {
	struct line_reader lines;
	const struct key_source *source;
	struct key_detail *details;
	struct json_scanner *json; /* one of these two is NULL */
	struct logfmt_scanner *logfmt;

	struct missing_keys missing;
	size_t shape_misses;         /* of the JSON scanner, when it last offered names */
	size_t visited_shape_misses; /* the same count at the last visit_new_names */
	bool any_fitted;

	struct key_list entries, elements;
	ARRAY(struct span) captures;
	ARRAY(struct key_detail) capture_details;
};

/* The source */

/* Names that start with a dot are kept for .line and its like. */
static bool
has(const struct field_source *source, struct field_name name)
{
	(void)source;
	return name.length > 0 && name.text[0] != '.';
}

static size_t
track_optional(struct field_source *source, struct field_name name)
{
	struct key_source *keyed = (struct key_source *)source;
	size_t known = keyed->names.keys.count;
	uint32_t slot;

	if (!intern(&keyed->names, name.text, name.length, &slot))
		out_of_memory();
	if (slot == known && slot != 0)
		keyset_add(&keyed->keys, name.text, name.length, slot);
	return slot;
}

static bool
track(struct field_source *source, struct field_name name, enum rx_detail detail, size_t *slot,
      struct error *error)
{
	struct key_source *keyed = (struct key_source *)source;

	(void)detail;
	if (!has(source, name))
		return refuse_at(error, NOWHERE, "no field is named '%.*s'", field_name_shown(name),
		                 name.text);
	*slot = track_optional(source, name);
	if (*slot != 0) {
		const char *copy = must(arena_copy(&keyed->strings, name.text, name.length));

		missing_keys_add(&keyed->required, copy, *slot);
		missing_keys_add(&keyed->census->missing, copy, *slot);
	}
	return true;
}

static const char *
column(struct field_source *source, size_t index)
{
	(void)source;
	(void)index;
	return NULL;
}

static enum rx_status
compile(struct field_source *source, struct error *error)
{
	(void)source;
	(void)error;
	return RX_OK;
}

static void
finish(struct field_source *source)
{
	const struct key_source *keyed = (const struct key_source *)source;

	if (keyed->census->any_fitted)
		missing_keys_warn(&keyed->census->missing,
		                  keyed->syntax == KEYS_OF_JSON ? "JSON" : "logfmt");
}

static void
free_source(struct field_source *source)
{
	struct key_source *keyed = (struct key_source *)source;

	pthread_mutex_destroy(&keyed->census->lock);
	missing_keys_free(&keyed->census->missing);
	free(keyed->census);
	missing_keys_free(&keyed->required);
	arena_free(&keyed->strings);
	intern_free(&keyed->names);
	keyset_free(&keyed->keys);
	free(keyed);
}

/* The reader */

static struct field_reader *
new_reader(const struct field_source *source)
{
	const struct key_source *keyed = (const struct key_source *)source;
	struct key_reader *reader = must(calloc(1, sizeof *reader));
	size_t slots = keyed->names.keys.count;
	struct span *spans = must(calloc(slots, sizeof *spans));

	line_reader_init(&reader->lines, source, spans, keyed->one_subject);
	reader->source = keyed;
	reader->lines.reader.details = reader->details =
	    must(calloc(slots, sizeof *reader->details));
	if (keyed->syntax == KEYS_OF_JSON)
		reader->json = json_scanner_new(&keyed->keys, spans, reader->details);
	else
		reader->logfmt = logfmt_scanner_new(&keyed->keys, spans, reader->details);
	for (size_t i = 0; i < keyed->required.keys.count; i++)
		missing_keys_add(&reader->missing, keyed->required.keys.at[i].name,
		                 keyed->required.keys.at[i].slot);
	return &reader->lines.reader;
}

static void
free_reader(struct field_reader *base)
{
	struct key_reader *reader = (struct key_reader *)base;
	struct key_census *census = reader->source->census;

	pthread_mutex_lock(&census->lock);
	missing_keys_merge(&census->missing, &reader->missing);
	census->any_fitted |= reader->any_fitted;
	pthread_mutex_unlock(&census->lock);

	json_scanner_free(reader->json);
	logfmt_scanner_free(reader->logfmt);
	missing_keys_free(&reader->missing);
	key_list_free(&reader->entries);
	key_list_free(&reader->elements);
	free(reader->captures.at);
	free(reader->capture_details.at);
	free(reader->lines.spans);
	free(reader->details);
	free(reader);
}

static const struct key_list *
entries(struct field_reader *base)
{
	struct key_reader *reader = (struct key_reader *)base;
	struct line line = reader->lines.line;

	(reader->json != NULL ? json_list : logfmt_list)(&reader->entries, line.start, line.end);
	return &reader->entries;
}

/* `shape_misses` is the JSON scanner's count at the last visit on behalf of this context. */
static void
visit_names(struct key_reader *reader, size_t *shape_misses,
            void (*visit)(void *, const char *, size_t), void *context)
{
	struct line line = reader->lines.line;

	if (reader->json == NULL) {
		const struct key_list *list = entries(&reader->lines.reader);

		for (size_t i = 0; i < list->entries.count; i++) {
			struct span key = list->entries.at[i].key;

			visit(context, key.start, (size_t)(key.end - key.start));
		}
	} else if (*shape_misses != json_shape_misses(reader->json)) {
		/* A line of a known shape has just the keys of an earlier one. */
		*shape_misses = json_shape_misses(reader->json);
		json_visit_names(line.start, line.end, visit, context);
	}
}

static void
visit_new_names(struct field_reader *base, void (*visit)(void *, const char *, size_t),
                void *context)
{
	struct key_reader *reader = (struct key_reader *)base;

	visit_names(reader, &reader->visited_shape_misses, visit, context);
}

/* For a line that fits, while some key has not been seen. */
static OUT_OF_LINE void
look_for_missing(struct key_reader *reader)
{
	reader->any_fitted = true;
	missing_keys_drop_found(&reader->missing, &reader->lines.reader);
	if (reader->missing.keys.count > 0)
		visit_names(reader, &reader->shape_misses, missing_keys_offer, &reader->missing);
}

static inline bool
scan(struct key_reader *reader, struct line line)
{
	return reader->json != NULL ? json_scan(reader->json, line.start, line.end)
	                            : logfmt_scan(reader->logfmt, line.start, line.end);
}

static inline bool
scan_next_line(struct key_reader *reader)
{
	struct line_reader *lines = &reader->lines;

	if (reader->json != NULL && !lines->one_subject)
		return json_scan_line(reader->json, &lines->text, lines->line.next, &lines->line);
	line_reader_advance(lines);
	return scan(reader, lines->line);
}

static enum rx_status
next(struct field_reader *base)
{
	struct key_reader *reader = (struct key_reader *)base;

	while (line_reader_has_more(&reader->lines)) {
		if (!scan_next_line(reader))
			continue;
		if (reader->missing.keys.count > 0)
			look_for_missing(reader);
		return line_reader_accept(&reader->lines);
	}
	return RX_NONE;
}

/* An array's are its elements. */
static size_t
captures(struct field_reader *base, size_t slot, const struct span **spans)
{
	struct key_reader *reader = (struct key_reader *)base;
	struct span array = reader->lines.spans[slot];

	base->capture_details = &reader->details[slot];
	if (reader->details[slot].type != KEY_ARRAY)
		return line_reader_captures(base, slot, spans);
	json_list(&reader->elements, array.start, array.end);

	size_t count = reader->elements.entries.count;

	if (!ARRAY_RESERVE(&reader->captures, count + 1) ||
	    !ARRAY_RESERVE(&reader->capture_details, count + 1))
		out_of_memory();
	for (size_t i = 0; i < count; i++) {
		reader->captures.at[i] = reader->elements.entries.at[i].value;
		reader->capture_details.at[i] = reader->elements.entries.at[i].detail;
	}
	*spans = reader->captures.at;
	base->capture_details = reader->capture_details.at;
	return count;
}

static const char *
furthest(struct field_reader *base, struct line line)
{
	struct key_reader *reader = (struct key_reader *)base;

	if (scan(reader, line)) {
		reader->lines.line = line;
		look_for_missing(reader); /* its shape is known from here on */
		return line.end;
	}
	return line.start +
	       (reader->json != NULL ? json_fault(reader->json) : logfmt_fault(reader->logfmt))
	           .offset;
}

struct field_source *
key_source_new(enum key_syntax syntax, bool one_subject)
{
	static const struct field_source_type type = {
		.has = has,
		.track = track,
		.track_optional = track_optional,
		.column = column,
		.traits = line_reader_no_traits,
		.regex = line_reader_no_regex,
		.compile = compile,
		.finish = finish,
		.free = free_source,
		.reader_new = new_reader,
		.reader_free = free_reader,
		.start = line_reader_start,
		.next = next,
		.line = line_reader_line,
		.skip_line = line_reader_skip_line,
		.captures = captures,
		.furthest = furthest,
		.entries = entries,
		.visit_new_names = visit_new_names,
		.matcher = line_reader_no_matcher,
	};
	struct key_source *keyed = must(malloc(sizeof *keyed));

	*keyed = (struct key_source){ .source = { .type = &type, .has_keys = true },
		                      .syntax = syntax,
		                      .one_subject = one_subject,
		                      .census = must(malloc(sizeof *keyed->census)) };
	*keyed->census = (struct key_census){ .lock = PTHREAD_MUTEX_INITIALIZER };
	track_optional(&keyed->source, field_name_of("0"));
	return &keyed->source;
}
