/*
 * item.h: the inside of a format string. Each server's reader adds the values that it finds
 * to one list, from which format_string.c writes the pattern.
 */
#ifndef FORMATS_SERVER_ITEM_H
#define FORMATS_SERVER_ITEM_H

#include "base/arena.h"
#include "base/array.h"
#include "base/buffer.h"
#include "base/error.h"
#include "base/span.h"

/* What a value can look like. */
enum value_shape {
	SHAPE_TEXT, /* anything, blanks too */
	SHAPE_WORD,
	SHAPE_HOST,    /* a word that a path may follow directly */
	SHAPE_PATH,    /* text that a query may follow directly */
	SHAPE_LIST,    /* words parted by ", " or " : ", as of several upstream servers */
	SHAPE_REQUEST, /* it gives the fields method, path and protocol */
	SHAPE_INTEGER,
	SHAPE_DECIMAL,
	SHAPE_PATTERN, /* it has one of its own */
};

/* A value, and the literal text before it. */
struct format_item {
	const char *literal;
	const char *place;      /* in the format string */
	const char *name;       /* NULL if it makes no field */
	const char *other_name; /* if not NULL, it takes this where another item wants its name */
	enum value_shape shape;
	const char *pattern; /* for SHAPE_PATTERN */
	bool bracketed;      /* the server writes brackets around it */

	/* For a part of a time, which the next part may continue: */
	bool is_time_part, has_hour;
	const char *time_format; /* as --time-format would spell it */
};

struct format_reader {
	const char *begin, *at, *end; /* `end` is that of the quoted string being read */
	ARRAY(struct format_item) items;
	struct buffer literal; /* since the last item */
	bool unescaped;        /* a value may hold bare quotes: nginx's escape=none */
	bool may_be_empty;     /* a missing value is empty, not a dash */
	struct arena strings;
	struct error *error;
};

#define FORMAT_FAIL(reader, place, ...)                                                            \
	refuse_at((reader)->error, (size_t)((place) - (reader)->begin), __VA_ARGS__)

static inline const char *
format_keep(struct format_reader *reader, const char *text, size_t length)
{
	return must(arena_copy(&reader->strings, length > 0 ? text : "", length));
}

/* Adds the item, with the literal text so far. */
static inline void
format_add_item(struct format_reader *reader, struct format_item item)
{
	item.literal = format_keep(reader, reader->literal.data, reader->literal.length);
	reader->literal.length = 0;
	ARRAY_ADD(&reader->items, item);
}

/* Each reads what starts at the $ or the %. False, with an error, if that is bad. */
bool nginx_read_variable(struct format_reader *);
bool apache_read_directive(struct format_reader *);

/* Appends a pattern that matches just this text. */
static inline void
format_add_literal(struct buffer *pattern, const char *text, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		if (strchr("\\^$.|?*+()[]{}", text[i]) != NULL)
			buffer_add_byte(pattern, '\\');
		buffer_add_byte(pattern, text[i]);
	}
}

#define FORMAT_COMMON_TIME "\\d\\d/[A-Za-z]{3}/\\d{4}:\\d\\d:\\d\\d:\\d\\d [-+]\\d{4}"

#endif
