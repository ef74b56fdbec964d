/*
 * source.h: what turns lines into matches with named values. Patterns are one source, and their
 * groups are its values. Nothing above this interface knows which source it has.
 *
 *	..._source_new		a source, whose names can now be asked for
 *	field_find		once for each value that is needed (field.h); the others cost
 *nothing field_source_compile		from here on it is read-only, and threads may share it
 *	field_reader_new		one for each thread
 *	field_reader_start, field_reader_next, field_reader_next, ...
 *
 * The reader's calls mean what their namesakes in regex.h do.
 */
#ifndef FIELDS_SOURCE_H
#define FIELDS_SOURCE_H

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
};

struct field_reader {
	const struct field_source_type *type;
	const struct rx_match *match; /* at a fixed address. Its spans are indexed by slot */
};

struct field_source_type {
	/* Has matches report a value in a slot; "0" has slot 0. False, with a message, if unknown.
	 */
	bool (*track)(struct field_source *, struct field_name, enum rx_detail, size_t *slot,
	              struct rx_error *);

	/* The names that --json and --csv write, in order; NULL past the last. */
	const char *(*column)(struct field_source *, size_t index);

	unsigned (*traits)(const struct field_source *,
	                   struct field_name); /* of enum field_trait */

	/* The regex behind it, for --tree, --explain and colours; NULL if there is none. */
	struct rx *(*regex)(const struct field_source *);

	enum rx_status (*compile)(struct field_source *, struct rx_error *);
	void (*free)(struct field_source *);

	struct field_reader *(*reader_new)(const struct field_source *);
	void (*reader_free)(struct field_reader *);
	void (*start)(struct field_reader *, const struct text *);
	enum rx_status (*next)(struct field_reader *);
	struct line (*line)(struct field_reader *);
	void (*skip_line)(struct field_reader *);
	size_t (*captures)(struct field_reader *, size_t slot, const struct rx_span **);
	const char *(*furthest)(struct field_reader *, struct line);

	/* The matcher of that regex, or NULL. */
	struct rx_matcher *(*matcher)(const struct field_reader *);
};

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
field_source_compile(struct field_source *source, struct rx_error *error)
{
	return source->type->compile(source, error);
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
field_reader_captures(struct field_reader *reader, size_t slot, const struct rx_span **captures)
{
	return reader->type->captures(reader, slot, captures);
}

static inline const char *
field_reader_furthest(struct field_reader *reader, struct line line)
{
	return reader->type->furthest(reader, line);
}

static inline struct rx_matcher *
field_reader_matcher(const struct field_reader *reader)
{
	return reader->type->matcher(reader);
}

#endif
