/* cursor.h: a stamp that is being read from left to right. For use inside value/. */
#ifndef VALUE_TIME_STAMP_CURSOR_H
#define VALUE_TIME_STAMP_CURSOR_H

#include "value/ascii.h"
#include "value/time/stamp/layout.h"

/* Where the text stands. The surer it is that a stamp is there, the more spellings count. */
enum stamp_setting {
	STAMP_IN_TEXT,
	STAMP_AT_LINE_START,
	STAMP_EXPECTED, /* near a line's start, where logs have their stamps */
	STAMP_IN_VALUE, /* at the start of a key's value, whose end is not known */
	STAMP_IN_FIELD, /* the stamp is all of the text */
	STAMP_TYPED,    /* likewise, and a user typed it */
};

struct stamp_cursor {
	const char *start, *at, *end; /* the stamp's start, the next byte, and the text's end */
	char before;                  /* the byte before the stamp, or NUL at the text's start */
	enum stamp_setting setting;
	const struct stamp_context *context;
	struct stamp_layout *layout; /* the parts that were read so far */
};

/* The byte so far ahead, or NUL past the end. */
static inline char
cursor_peek(const struct stamp_cursor *cursor, size_t ahead)
{
	return (char)(ahead < (size_t)(cursor->end - cursor->at) ? cursor->at[ahead] : '\0');
}

/* How many digits there are in a row, from so far ahead. */
static inline size_t
cursor_digits(const struct stamp_cursor *cursor, size_t ahead)
{
	size_t count = 0;

	while (ascii_is_digit(cursor_peek(cursor, ahead + count)))
		count++;
	return count;
}

static inline size_t
cursor_letters(const struct stamp_cursor *cursor, size_t ahead)
{
	size_t count = 0;

	while (ascii_is_letter(cursor_peek(cursor, ahead + count)))
		count++;
	return count;
}

/* Steps over the string, if it comes next. */
static inline bool
cursor_skip(struct stamp_cursor *cursor, const char *string)
{
	size_t length = 0;

	for (; string[length] != '\0'; length++)
		if (cursor_peek(cursor, length) != string[length])
			return false;
	cursor->at += length;
	return true;
}

/* Steps over so many bytes, which are that part. Returns true, to stand in a chain of steps. */
static inline bool
cursor_take(struct stamp_cursor *cursor, enum stamp_part part, size_t length)
{
	cursor->layout->parts[part] =
	    (struct stamp_place){ (uint32_t)(cursor->at - cursor->start), (uint32_t)length };
	cursor->at += length;
	return true;
}

static inline bool
cursor_has(const struct stamp_cursor *cursor, enum stamp_part part)
{
	return cursor->layout->parts[part].length > 0;
}

#endif
