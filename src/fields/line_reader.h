/*
 * line_reader.h: what the sources without a regex share. They try each line in turn, and one that
 * fits is one match. Such a source's reader starts with this struct, and its type can name the
 * functions here.
 */
#ifndef FIELDS_LINE_READER_H
#define FIELDS_LINE_READER_H

#include "parse/parser.h"

struct line_reader {
	struct field_reader reader;
	struct rx_match match;
	struct span *spans; /* by slot */
	bool one_subject;   /* each text is one record */
	struct text text;
	struct line line; /* the last one tried; the next starts at its `next` */
};

/* `spans` must outlive it. */
void line_reader_init(struct line_reader *, const struct field_source *, struct span *spans,
                      bool one_subject);

static inline bool
line_reader_has_more(const struct line_reader *lines)
{
	return lines->line.next < lines->text.end;
}

/* Moves on to the next line or record, which there must be. */
static inline void
line_reader_advance(struct line_reader *lines)
{
	const char *start = lines->line.next, *end = lines->text.end;

	lines->line = lines->one_subject ? (struct line){ start, end, end }
	                                 : text_line_from(&lines->text, start);
}

/* Makes that line the match. */
static inline enum rx_status
line_reader_accept(struct line_reader *lines)
{
	lines->spans[0] =
	    (struct span){ key_skip_bom(lines->line.start, lines->line.end), lines->line.end };
	return RX_OK;
}

void line_reader_start(struct field_reader *, const struct text *);
struct line line_reader_line(struct field_reader *);
void line_reader_skip_line(struct field_reader *);

/* A value that is set is its own one capture. */
size_t line_reader_captures(struct field_reader *, size_t slot, const struct span **);

struct rx *line_reader_no_regex(const struct field_source *);
struct rx_matcher *line_reader_no_matcher(const struct field_reader *);
unsigned line_reader_no_traits(const struct field_source *, struct field_name);

#endif
