#include "fields/line_reader.h"

void
line_reader_init(struct line_reader *lines, const struct field_source *source, struct span *spans,
                 bool one_subject)
{
	*lines = (struct line_reader){ .reader = { .type = source->type, .match = &lines->match },
		                       .match.spans = spans,
		                       .spans = spans,
		                       .one_subject = one_subject };
}

void
line_reader_start(struct field_reader *reader, const struct text *text)
{
	struct line_reader *lines = (struct line_reader *)reader;

	lines->text = *text;
	lines->line = (struct line){ text->begin, text->begin, text->begin };
}

struct line
line_reader_line(struct field_reader *reader)
{
	return ((struct line_reader *)reader)->line;
}

void
line_reader_skip_line(struct field_reader *reader)
{
	(void)reader; /* a line has no second match */
}

size_t
line_reader_captures(struct field_reader *reader, size_t slot, const struct span **captures)
{
	*captures = &reader->match->spans[slot];
	return (*captures)->start != NULL;
}

struct rx *
line_reader_no_regex(const struct field_source *source)
{
	(void)source;
	return NULL;
}

struct rx_matcher *
line_reader_no_matcher(const struct field_reader *reader)
{
	(void)reader;
	return NULL;
}

unsigned
line_reader_no_traits(const struct field_source *source, struct field_name name)
{
	(void)source;
	(void)name;
	return 0;
}
