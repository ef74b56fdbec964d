#include "value/time/stamp/reader.h"

#include <assert.h>
#include <stdlib.h>
#include <time.h>

#include "base/array.h"
#include "base/inline.h"
#include "value/time/stamp/layout.h"
#include "value/time/stamp/shape.h"
#include "value/time/stamp/spellings.h"

/* A pattern whose groups are a stamp's parts. It is compiled at its first use. */
struct stamp_matcher {
	struct rx_pattern pattern; /* its text is NULL if there is none */
	struct rx *rx;
	struct rx_matcher *matcher;
	size_t fields[STAMP_PARTS]; /* 0 where the pattern lacks the part */
};

struct stamp_reader {
	struct stamp_context context;
	bool uses_shapes;
	struct stamp_matcher known_line, known_whole, format_line, format_whole, format_typed;
	struct stamp_shapes line_shapes, whole_shapes;
	struct buffer subject;
};

struct stamp_match {
	const char *start;
	struct stamp_layout layout;
	struct timestamp stamp;
};

static struct stamp_matcher
matcher_for(const char *pattern)
{
	return (struct stamp_matcher){ .pattern = { pattern, strlen(pattern) } };
}

struct stamp_reader *
stamp_reader_new(const struct time_format *format)
{
	struct stamp_reader *reader = must(calloc(1, sizeof *reader));

	stamp_context_init(&reader->context, time(NULL));
	reader->uses_shapes = true;
	reader->known_line = matcher_for(stamp_line_pattern);
	reader->known_whole = matcher_for(stamp_whole_pattern);
	if (format != NULL) {
		reader->format_line = matcher_for(time_format_line_pattern(format));
		reader->format_whole = matcher_for(time_format_whole_pattern(format));
		reader->format_typed = matcher_for(time_format_typed_pattern(format));
	}
	return reader;
}

static void
free_matcher(struct stamp_matcher *self)
{
	rx_matcher_free(self->matcher);
	rx_free(self->rx);
}

void
stamp_reader_free(struct stamp_reader *reader)
{
	if (reader == NULL)
		return;
	free_matcher(&reader->known_line);
	free_matcher(&reader->known_whole);
	free_matcher(&reader->format_line);
	free_matcher(&reader->format_whole);
	free_matcher(&reader->format_typed);
	buffer_free(&reader->subject);
	free(reader);
}

void
stamp_reader_set_reference(struct stamp_reader *reader, int64_t instant)
{
	/* A file can claim any time. Within these, a year has four digits and nothing overflows. */
	static const int64_t earliest = -60000000000, latest = 250000000000;

	reader->context.reference = MAX(earliest, MIN(instant, latest));
}

void
stamp_reader_without_shapes(struct stamp_reader *reader)
{
	reader->uses_shapes = false;
	reader->line_shapes.count = reader->whole_shapes.count = 0;
}

/* The patterns are our own and need no backtracking, so only memory can fail. */
static bool
succeeded(enum rx_status status)
{
	if (status == RX_NO_MEMORY)
		out_of_memory();
	assert(status == RX_OK || status == RX_NONE);
	return status == RX_OK;
}

static void
compile(struct stamp_matcher *self)
{
	struct rx_options options = { .bytes = true, .terminator = '\n', .one_subject = true };
	struct error error;
	size_t whole;

	succeeded(rx_parse(&self->rx, &self->pattern, 1, &options, &error));
	succeeded(rx_track(self->rx, (struct rx_group){ 0 }, RX_LAST_CAPTURE, &whole));
	for (size_t part = 0; part < STAMP_PARTS; part++) {
		const char *name = stamp_part_names[part];

		if (!succeeded(rx_track(self->rx, (struct rx_group){ 0, name, strlen(name) },
		                        RX_LAST_CAPTURE, &self->fields[part])))
			self->fields[part] = 0;
	}
	succeeded(rx_compile(self->rx, &error));
	self->matcher = must(rx_matcher_new(self->rx));
}

/* Copies the text, and puts after it the line end that the engine needs. */
static const char *
copy_subject(struct stamp_reader *reader, const char *start, size_t length)
{
	reader->subject.length = 0;
	buffer_add(&reader->subject, start, length);
	buffer_add_byte(&reader->subject, '\n');
	return reader->subject.data;
}

static void
read_layout(struct stamp_layout *layout, const struct stamp_matcher *self, const struct span *spans)
{
	*layout = (struct stamp_layout){ .length = (size_t)(spans->end - spans->start) };
	for (size_t part = 0; part < STAMP_PARTS; part++) {
		struct span span = spans[self->fields[part]];

		if (self->fields[part] != 0 && span.start != NULL)
			layout->parts[part] =
			    (struct stamp_place){ (size_t)(span.start - spans->start),
				                  (size_t)(span.end - span.start) };
	}
}

/* Runs the automaton up to the first match that is a possible time. */
static bool
search(struct stamp_reader *reader, struct stamp_matcher *self, const char *start, const char *end,
       struct stamp_match *match)
{
	size_t length = (size_t)(end - start);
	const char *subject;
	struct text text;

	if (self->pattern.text == NULL)
		return false;
	if (self->matcher == NULL)
		compile(self);
	subject = *end == '\n' || *end == '\r' ? start : copy_subject(reader, start, length);
	text = (struct text){ subject, subject + length, '\n', CR_IS_TEXT };
	rx_start(self->matcher, &text);
	while (succeeded(rx_next(self->matcher))) {
		const struct span *spans = rx_match(self->matcher)->spans;

		match->start = start + (spans->start - subject);
		read_layout(&match->layout, self, spans);
		if (stamp_decode(&match->stamp, match->start, &match->layout, &reader->context))
			return true;

		/* What seemed a fraction may start a stamp: 0000-00-00 00:00:00,2025-03-01 ... */
		if (self == &reader->known_line && match->layout.parts[STAMP_FRACTION].length > 0) {
			text.begin = spans[self->fields[STAMP_FRACTION]].start - 1;
			rx_start(self->matcher, &text);
		}
	}
	return false;
}

/* All of the match, but for the audit( before a Unix time of a known spelling. */
static struct span
place_of_known(const char *match, const struct stamp_layout *layout)
{
	return (struct span){ match + layout->parts[STAMP_UNIX].offset, match + layout->length };
}

static OUT_OF_LINE bool
find_by_format(struct stamp_reader *reader, const char *start, const char *end,
               struct timestamp *stamp, struct span *place)
{
	struct stamp_match match;

	if (!search(reader, &reader->format_line, start, end, &match))
		return false;
	*stamp = match.stamp;
	if (place != NULL)
		*place = (struct span){ match.start, match.start + match.layout.length };
	return true;
}

/* `clue` is NULL if shapes are not in use. */
static OUT_OF_LINE bool
find_by_automaton(struct stamp_reader *reader, const char *start, const char *end, const char *clue,
                  struct timestamp *stamp, struct span *place)
{
	struct stamp_match match;

	if (!search(reader, &reader->known_line, start, end, &match))
		return false;
	if (clue != NULL)
		stamp_shapes_add_found(&reader->line_shapes, start, clue, match.start,
		                       &match.layout);
	*stamp = match.stamp;
	if (place != NULL)
		*place = place_of_known(match.start, &match.layout);
	return true;
}

bool
stamp_find(struct stamp_reader *reader, const char *start, const char *end, struct timestamp *stamp,
           struct span *place)
{
	const struct stamp_layout *layout;
	const char *clue, *match;

	if (start == end)
		return false;
	if (reader->format_line.pattern.text != NULL &&
	    find_by_format(reader, start, end, stamp, place))
		return true;
	if (!reader->uses_shapes)
		return find_by_automaton(reader, start, end, NULL, stamp, place);
	clue = stamp_first_clue(start, end);
	if (clue == NULL)
		return false;
	layout = stamp_shapes_find(&reader->line_shapes, start, end, clue, &match);
	if (layout == NULL || !stamp_decode(stamp, match, layout, &reader->context))
		return find_by_automaton(reader, start, end, clue, stamp, place);
	if (place != NULL)
		*place = place_of_known(match, layout);
	return true;
}

/* Only the known spellings have shapes; a clock alone, which stamp_parse refuses, has none. */
static OUT_OF_LINE bool
parse_by_automaton(struct stamp_reader *reader, struct stamp_matcher *matcher, const char *start,
                   const char *end, struct timestamp *stamp)
{
	struct stamp_match match;

	if (!search(reader, matcher, start, end, &match))
		return false;
	if (matcher == &reader->known_whole && reader->uses_shapes &&
	    match.stamp.lack != TIMESTAMP_LACKS_DATE)
		stamp_shapes_add_whole(&reader->whole_shapes, start, &match.layout);
	*stamp = match.stamp;
	return true;
}

bool
stamp_parse(struct stamp_reader *reader, const char *start, const char *end,
            struct timestamp *stamp)
{
	const struct stamp_layout *layout;
	struct timestamp known;

	if (start == end)
		return false;
	if (reader->format_whole.pattern.text != NULL &&
	    parse_by_automaton(reader, &reader->format_whole, start, end, stamp))
		return true;
	layout = stamp_shapes_match(&reader->whole_shapes, start, end);
	if (layout != NULL && stamp_decode(stamp, start, layout, &reader->context))
		return true;
	if (!parse_by_automaton(reader, &reader->known_whole, start, end, &known) ||
	    known.lack == TIMESTAMP_LACKS_DATE)
		return false;
	*stamp = known;
	return true;
}

bool
stamp_parse_typed(struct stamp_reader *reader, const char *start, const char *end,
                  struct timestamp *stamp)
{
	size_t length = (size_t)(end - start);

	start = copy_subject(reader, start, length);
	return parse_by_automaton(reader, &reader->known_whole, start, start + length, stamp) ||
	       parse_by_automaton(reader, &reader->format_typed, start, start + length, stamp);
}
