/* where_types.h: what conditions take from their caller, and what they note for it. See where.h. */
#ifndef FIELDS_WHERE_TYPES_H
#define FIELDS_WHERE_TYPES_H

#include "base/array.h"
#include "base/buffer.h"
#include "value/time/time_format.h"

enum { WHERE_MAX_NESTING = 100 };

struct where_options {
	bool bytes;                            /* for the regexes, as in struct rx_options */
	const struct time_format *time_format; /* another spelling of dates, or NULL */

	/* Appends the lines of an @FILE, each ended by LF. False, after a message, if it cannot. */
	bool (*load)(const void *context, const char *path, struct buffer *lines);
	const void *context;
};

enum { WHERE_SAMPLE_BYTES = 60 };

/* The start of a field's text. Of several, the bytewise least is kept, so order does not matter. */
struct where_sample {
	bool taken;
	uint8_t length;
	char text[WHERE_SAMPLE_BYTES];
};

/* What the comparisons have seen of one field that they test as a number, size or duration. */
struct where_note {
	bool fitted; /* it was one, at least once */
	struct where_sample misfit, unitless;
};

/* Zeroed, it is empty and ready; free(notes.fields.at) ends it. */
struct where_notes {
	ARRAY(struct where_note) fields;
};

#endif
