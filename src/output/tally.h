/* tally.h: --tally counts distinct results. Each thread fills a table; they merge at the end. */
#ifndef OUTPUT_TALLY_H
#define OUTPUT_TALLY_H

#include "base/buffer.h"
#include "output/format.h"

struct tally;

struct tally_style {
	enum format format; /* that made the keys; FORMAT_NONE for a template */
	size_t top;         /* how many rows at most: SIZE_MAX for all */
	char terminator;    /* ends a row of FORMAT_NONE */
	size_t columns;     /* the terminal's width, to draw bars; 0 if the output is no terminal */
	bool color;         /* of the bars */
};

struct tally *tally_new(void);
void tally_free(struct tally *);

/* Counts one result: an expansion without a newline at its end. */
void tally_add(struct tally *, const char *key, size_t length);

/* Adds the counts of `from`, and leaves it empty. */
void tally_merge(struct tally *into, struct tally *from);

/* Appends the rows, most frequent first. A format's header is the caller's to write. */
void tally_print(const struct tally *, const struct tally_style *, struct buffer *out);

#endif
