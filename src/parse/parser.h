/*
 * parser.h: what turns lines into matches with named values. Patterns are one source, and their
 * groups are its values. Nothing above this interface knows which source it has.
 *
 *	..._source_new		a source, whose names can now be asked for
 *	field_find		once for each value that is needed (field.h); others cost nothing
 *	field_source_compile	from here on it is read-only, and threads may share it
 *	field_reader_new		one for each thread
 *	field_reader_start, field_reader_next, field_reader_next, ...
 *	field_source_finish	once all readers are freed
 *
 * The reader's calls mean what their namesakes in regex.h do.
 */
#ifndef PARSE_PARSER_H
#define PARSE_PARSER_H

#include "parse/keys.h"
#include "regex/regex.h"

/* A name as a user wrote it. It need not end with a NUL. */
struct field_name {
	const char *text;
	size_t length;
};

enum field_trait {
	FIELD_REPEATS = 1 << 0,   /* it can capture more than once in a match */
	FIELD_IS_NUMBER = 1 << 1, /* JSON gets it as a number, where its text is one */
};

/* Each of these two is the first member of a source's own struct. */
struct field_source {
	const struct field_source_type *type;
	unsigned needs; /* of enum match_need: what the fields found so far read of a match */
	bool has_keys;  /* each line names its own fields, so any name may be one: no columns */
};

struct field_reader {
	const struct field_source_type *type;
	const struct rx_match *match; /* at a fixed address. Its spans are indexed by slot */

	/* If the source has keys: each value's type and place in the line. Otherwise NULL. */
	const struct key_detail *details;         /* by slot, at a fixed address */
	const struct key_detail *capture_details; /* of what field_reader_captures last gave */
};

struct field_source_type {
	/* Whether `track` would take the name. */
	bool (*has)(const struct field_source *, struct field_name);

	/* Has matches report a value in a slot; "0" has slot 0. False and a message if unknown. */
	bool (*track)(struct field_source *, struct field_name, enum rx_detail, size_t *slot,
	              struct error *);

	/* As `track` for a name that it has, but `finish` does not miss it. May be NULL. */
	size_t (*track_optional)(struct field_source *, struct field_name);

	/* The names that --json and --csv write, in order; NULL past the last. */
	const char *(*column)(struct field_source *, size_t index);

	unsigned (*traits)(const struct field_source *,
	                   struct field_name); /* of enum field_trait */

	/*
	 * The regex behind it, for --tree, --explain and colours; NULL if there is none. Unless all
	 * columns are tracked, `compile` may put a simpler one in its place.
	 */
	struct rx *(*regex)(const struct field_source *);

	enum rx_status (*compile)(struct field_source *, struct error *);

	/* Warns of the keys that were tracked and that no line had. May be NULL. */
	void (*finish)(struct field_source *);

	void (*free)(struct field_source *);

	struct field_reader *(*reader_new)(const struct field_source *);
	void (*reader_free)(struct field_reader *);
	void (*start)(struct field_reader *, const struct text *);
	enum rx_status (*next)(struct field_reader *);
	enum rx_status (*next_block)(struct field_reader *, struct rx_block *); /* may be NULL */
	struct line (*line)(struct field_reader *);
	void (*skip_line)(struct field_reader *);
	size_t (*captures)(struct field_reader *, size_t slot, const struct span **);
	const char *(*furthest)(struct field_reader *, struct line);

	/* For a source without a regex: all keys of the match, or else all columns, once tracked.
	 */
	const struct key_list *(*entries)(struct field_reader *);

	/* Visits the keys of the match, but may skip those that it has visited before. May be NULL.
	 */
	void (*visit_new_names)(struct field_reader *,
	                        void (*visit)(void *context, const char *name, size_t size),
	                        void *context);

	/* The matcher of that regex, or NULL. */
	struct rx_matcher *(*matcher)(const struct field_reader *);
};

static inline bool
field_source_has(const struct field_source *source, struct field_name name)
{
	return source->type->has(source, name);
}

/* Tracks a field that the user did not name, and that lines may lack. False if none can have it. */
static inline bool
field_source_track_optional(struct field_source *source, struct field_name name, size_t *slot)
{
	struct error error;

	if (!field_source_has(source, name))
		return false;
	if (source->type->track_optional == NULL)
		return source->type->track(source, name, RX_LAST_CAPTURE, slot, &error);
	*slot = source->type->track_optional(source, name);
	return true;
}

static inline const char *
field_source_column(struct field_source *source, size_t index)
{
	return source->type->column(source, index);
}

static inline unsigned
field_source_traits(const struct field_source *source, struct field_name name)
{
	return source->type->traits(source, name);
}

static inline struct rx *
field_source_regex(const struct field_source *source)
{
	return source->type->regex(source);
}

static inline enum rx_status
field_source_compile(struct field_source *source, struct error *error)
{
	return source->type->compile(source, error);
}

static inline void
field_source_finish(struct field_source *source)
{
	if (source->type->finish != NULL)
		source->type->finish(source);
}

static inline void
field_source_free(struct field_source *source)
{
	if (source != NULL)
		source->type->free(source);
}

static inline struct field_reader *
field_reader_new(const struct field_source *source)
{
	return source->type->reader_new(source);
}

static inline void
field_reader_free(struct field_reader *reader)
{
	if (reader != NULL)
		reader->type->reader_free(reader);
}

static inline void
field_reader_start(struct field_reader *reader, const struct text *text)
{
	reader->type->start(reader, text);
}

static inline enum rx_status
field_reader_next(struct field_reader *reader)
{
	return reader->type->next(reader);
}

static inline struct line
field_reader_line(struct field_reader *reader)
{
	return reader->type->line(reader);
}

static inline void
field_reader_skip_line(struct field_reader *reader)
{
	reader->type->skip_line(reader);
}

/* Returns how many there are. They last until the next call. */
static inline size_t
field_reader_captures(struct field_reader *reader, size_t slot, const struct span **captures)
{
	return reader->type->captures(reader, slot, captures);
}

static inline const char *
field_reader_furthest(struct field_reader *reader, struct line line)
{
	return reader->type->furthest(reader, line);
}

/* They last until the next call. */
static inline const struct key_list *
field_reader_entries(struct field_reader *reader)
{
	return reader->type->entries(reader);
}

static inline struct rx_matcher *
field_reader_matcher(const struct field_reader *reader)
{
	return reader->type->matcher(reader);
}

#endif
