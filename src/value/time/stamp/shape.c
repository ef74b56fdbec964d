#include "value/time/stamp/shape.h"

#include "value/ascii.h"
#include "value/time/stamp/clue.h"

enum { AT_LINE_START = -1, ANY_BYTE = 255 };

void
stamp_shapes_init(struct stamp_shapes *shapes)
{
	shapes->count = shapes->oldest = shapes->latest = 0;
	zone_name_starts_init(&shapes->zone_names);
}

/* Matching */

static inline bool
has_shape(const struct stamp_shape *shape, const char *text)
{
	return stamp_bytes_fit(text, shape->lowest, shape->range);
}

/* Whether the word that ends before the blank at `at` may be a weekday, a day or a year. */
static bool
may_be_part_of_date(const char *line, const char *at)
{
	struct span word;

	at -= at > line && at[-1] == ' ';
	at -= at > line && at[-1] == ',';
	for (word.start = word.end = at; word.start > line && ascii_is_letter(word.start[-1]);)
		word.start--;
	if (word.start < word.end)
		return span_length(word) >= 3 && weekday_is_name(word);
	while (word.start > line && span_length(word) < 4 && ascii_is_digit(word.start[-1]))
		word.start--;
	return span_length(word) > 0 && span_length(word) != 3;
}

/* Whether the table might refuse the text at `match` for what is before it, or start earlier. */
static inline bool
start_is_in_doubt(const struct stamp_shape *shape, const char *match, const char *line)
{
	if (match == line)
		return shape->before != AT_LINE_START;
	return shape->before != (uint8_t)match[-1] ||
	       (shape->may_extend && may_be_part_of_date(line, match - 1));
}

/* Whether stamp/tail.c might take the word at `at`, which follows a blank. */
static inline bool
may_be_tail(const struct stamp_shapes *shapes, const struct stamp_shape *shape, const char *at)
{
	if (ascii_is_digit(*at))
		return shape->takes_year && ascii_is_digit(at[1]) && ascii_is_digit(at[2]) &&
		       ascii_is_digit(at[3]);
	if (*at == '+' || *at == '-')
		return ascii_is_digit(at[1]);
	if (shape->ends_in_zone)
		return false;
	if (!ascii_is_letter(*at))
		return *at == '(' && ascii_is_upper(at[1]) &&
		       zone_name_may_start(&shapes->zone_names, at + 1);
	if ((ascii_lower(*at) == 'a' || ascii_lower(*at) == 'p') &&
	    (ascii_lower(at[1]) == 'm' || at[1] == '.'))
		return true;
	return ascii_is_upper(*at) && (*at == 'Z' || zone_name_may_start(&shapes->zone_names, at));
}

/* Whether the table might refuse a stamp that ends at `at` for what follows it, or go on. */
static ALWAYS_INLINE bool
end_is_in_doubt(const struct stamp_shapes *shapes, const struct stamp_shape *shape, const char *at,
                const char *end)
{
	if (at == end || *at == ']' || *at == '"')
		return false;
	switch (*at) {
	case ' ':
		return may_be_tail(shapes, shape, at + 1);
	case ',':
		return shape->takes_comma && ascii_is_digit(at[1]);
	case ':':
		return ascii_is_digit(at[1]) || !shape->takes_colon;
	case '\t':
	case ')':
	case ';':
	case '|':
	case '\'':
		return false;
	default:
		return true;
	}
}

static ALWAYS_INLINE bool
is_in_doubt(const struct stamp_shapes *shapes, const struct stamp_shape *shape, const char *match,
            struct span line)
{
	return start_is_in_doubt(shape, match, line.start) ||
	       end_is_in_doubt(shapes, shape, match + shape->layout.length, line.end);
}

/* For a text that has the shape. */
static bool
decode(struct stamp_shapes *shapes, const struct stamp_shape *shape, const char *match,
       struct stamp_context *context, struct timestamp *stamp)
{
	shapes->latest = (size_t)(shape - shapes->at);
	if (stamp_days_read(&shapes->days, &shape->day_layout, match, stamp))
		return true;
	if (stamp_decode(stamp, match, &shape->layout, context) != STAMP_READ)
		return false;
	stamp_days_offer(&shapes->days, match, &shape->layout, &shape->day_layout, context);
	return true;
}

enum shape_verdict
stamp_shapes_find(struct stamp_shapes *shapes, struct span line, struct stamp_context *context,
                  struct timestamp *stamp, struct span *place)
{
	const char *clue = stamp_starts_with_count(line.start, line.end)
	                       ? line.start
	                       : stamp_next_clue(line.start, line.start, line.end);

	if (clue == NULL)
		return SHAPE_NO_CLUE;
	for (const struct stamp_shape *shape = shapes->at; shape < shapes->at + shapes->count;
	     shape++) {
		if (shape->clue > (size_t)(clue - line.start))
			continue;

		const char *at = clue - shape->clue;

		if (shape->layout.length > (size_t)(line.end - at) || !has_shape(shape, at) ||
		    is_in_doubt(shapes, shape, at, line))
			continue;
		if (!decode(shapes, shape, at, context, stamp))
			break;
		*place = (struct span){ at, at + shape->layout.length };
		return SHAPE_READ;
	}
	return SHAPE_UNKNOWN;
}

bool
stamp_shapes_match(struct stamp_shapes *shapes, struct span text, struct stamp_context *context,
                   struct timestamp *stamp)
{
	for (const struct stamp_shape *shape = shapes->at; shape < shapes->at + shapes->count;
	     shape++)
		if (shape->layout.length == span_length(text) && has_shape(shape, text.start))
			return decode(shapes, shape, text.start, context, stamp);
	return false;
}

/* Many rows. These try the latest shape with a known day, and leave all else to those above. */

/*
 * Where the line has its first clue, if it has a stamp of the shape. Otherwise it is any place in
 * the line or its padding. No other clue fits before a stamp that is in the first two columns.
 */
static inline const char *
likely_clue(const struct stamp_shape *shape, struct span line)
{
	if (stamp_starts_with_count(line.start, line.end) != shape->day_layout.is_unix)
		return line.end;
	if (shape->indent <= 1)
		return line.start + shape->indent + shape->clue;
	for (const char *at = line.start; at < line.end; at += VEC_WIDTH) {
		uint64_t mask = stamp_clue_candidates(at);

		if (mask != 0)
			return at + vec_first(mask);
	}
	return line.end;
}

/* Whether any text of the shape has a clue where the shape had its first. */
static bool
holds_its_clue(const struct stamp_shape *shape)
{
	if (shape->day_layout.is_unix)
		return shape->clue == 0 && shape->indent == 0;
	return shape->clue > 0 && shape->clue + strlen(":00:") < shape->layout.length &&
	       shape->lowest[shape->clue] == ':';
}

/* Reads rows for as long as they have the latest shape, and returns how many it has read. */
static OUT_OF_LINE size_t
find_latest(const struct stamp_shapes *shapes, const struct stamp_shape *shape,
            const struct line *lines, struct selection rows, struct timestamp *restrict stamps,
            struct span *restrict places)
{
	ptrdiff_t length = (ptrdiff_t)shape->layout.length, lead = (ptrdiff_t)shape->clue;
	size_t done = 0;

	if (shapes->count == 0 || shape->day_layout.id == 0 || !holds_its_clue(shape))
		return 0;
	for (; done < rows.count; done++) {
		size_t row = rows.rows[done];
		struct span line = { lines[row].start, lines[row].end };
		const char *clue = likely_clue(shape, line);

		if (clue - line.start < lead || line.end - clue < length - lead ||
		    !stamp_days_read(&shapes->days, &shape->day_layout, clue - lead,
		                     &stamps[row]) ||
		    is_in_doubt(shapes, shape, clue - lead, line))
			break;
		places[row] = (struct span){ clue - lead, clue - lead + length };
	}
	return done;
}

void
stamp_shapes_find_rows(struct stamp_shapes *shapes, const struct line *lines, struct selection rows,
                       struct stamp_context *context, struct timestamp *stamps, struct span *places)
{
	for (;;) {
		const struct stamp_shape *latest = &shapes->at[shapes->latest];

		rows =
		    selection_after(rows, find_latest(shapes, latest, lines, rows, stamps, places));
		if (rows.count == 0)
			return;

		size_t row = rows.rows[0];

		places[row] = (struct span){ 0 };
		stamp_shapes_find(shapes, (struct span){ lines[row].start, lines[row].end },
		                  context, &stamps[row], &places[row]);
		rows = selection_after(rows, 1);
	}
}

void
stamp_shapes_match_rows(struct stamp_shapes *shapes, struct selection rows,
                        struct stamp_context *context, struct timestamp *stamps,
                        struct span *places)
{
	for (size_t i = 0; i < rows.count; i++) {
		const struct stamp_shape *shape = &shapes->at[shapes->latest];
		size_t row = rows.rows[i];
		struct span text = places[row];

		if (!(shapes->count > 0 && span_length(text) == shape->layout.length &&
		      stamp_days_read(&shapes->days, &shape->day_layout, text.start,
		                      &stamps[row])) &&
		    !stamp_shapes_match(shapes, text, context, &stamps[row]))
			places[row] = (struct span){ 0 };
	}
}

/* Learning */

static void
allow_any_name(struct stamp_shape *shape, struct stamp_place place)
{
	if (place.length == 3) {
		memset(shape->lowest + place.offset, 0, place.length);
		memset(shape->range + place.offset, ANY_BYTE, place.length);
	}
}

static struct stamp_shape
shape_of(const char *match, const struct stamp_layout *layout)
{
	struct stamp_shape shape = { .layout = *layout };
	struct stamp_place unix_time = layout->parts[STAMP_UNIX];
	size_t decoded = 0;

	/* Digits after the last part, as in Go's "-0300 -03", are not decoded and must not vary. */
	for (size_t part = 0; part < STAMP_PARTS; part++)
		if (layout->parts[part].length > 0)
			decoded =
			    MAX(decoded, layout->parts[part].offset + layout->parts[part].length);
	memset(shape.range, ANY_BYTE, sizeof shape.range);
	for (size_t i = 0; i < layout->length; i++) {
		bool may_vary = i < decoded && ascii_is_digit(match[i]);

		shape.lowest[i] = may_vary ? '0' : (uint8_t)match[i];
		shape.range[i] = may_vary ? 9 : 0;
	}
	if (layout->languages == MONTHS_IN_ENGLISH)
		allow_any_name(&shape, layout->parts[STAMP_MONTH]);
	allow_any_name(&shape, layout->parts[STAMP_WEEKDAY]);
	if (unix_time.length > 0) {
		shape.lowest[unix_time.offset] = '1';
		shape.range[unix_time.offset] = 8;
	}
	return shape;
}

/* A shape that is known already, but was in doubt, must not push out the others. */
static void
add_shape(struct stamp_shapes *shapes, const struct stamp_shape *shape)
{
	for (size_t i = 0; i < shapes->count; i++) {
		const struct stamp_shape *known = &shapes->at[i];

		if (known->before == shape->before &&
		    memcmp(known->lowest, shape->lowest, sizeof shape->lowest) == 0 &&
		    memcmp(known->range, shape->range, sizeof shape->range) == 0)
			return;
	}
	shapes->at[shapes->oldest] = *shape;
	shapes->at[shapes->oldest].day_layout =
	    stamp_days_new_layout(&shapes->days, &shape->layout);
	shapes->oldest = (shapes->oldest + 1) % STAMP_SHAPES;
	shapes->count += shapes->count < STAMP_SHAPES;
}

static bool
ends_in(const struct stamp_layout *layout, enum stamp_part part)
{
	struct stamp_place place = layout->parts[part];

	return place.length > 0 && place.offset + place.length == layout->length;
}

void
stamp_shapes_add_found(struct stamp_shapes *shapes, const char *line, const char *clue,
                       const char *match, const struct stamp_layout *layout)
{
	const struct stamp_place *parts = layout->parts;
	bool has_weekday = parts[STAMP_WEEKDAY].length > 0;
	bool names_month = parts[STAMP_MONTH].length >= 3;
	bool takes_year =
	    names_month && parts[STAMP_YEAR].length == 0 && parts[STAMP_SHORT_YEAR].length == 0;
	int before = match > line ? (uint8_t)match[-1] : AT_LINE_START;
	struct stamp_shape shape;

	/* After another byte, the stamp's text could also be the end of a longer stamp. */
	if (layout->length > STAMP_SHAPE_BYTES || clue < match ||
	    (before != AT_LINE_START && !ascii_is_among((char)before, " \t[(<>\"'=|,;:")))
		return;
	/* What follows these is judged further off than end_is_in_doubt looks. */
	if (takes_year && (has_weekday || parts[STAMP_ZONE_NAME].length > 0))
		return;
	shape = shape_of(match, layout);
	shape.clue = (size_t)(clue - match);
	shape.indent = (size_t)(match - line);
	shape.before = before;
	shape.may_extend = names_month && !has_weekday && before == ' ';
	shape.ends_in_zone = ends_in(layout, STAMP_ZONE) || ends_in(layout, STAMP_ZONE_NAME);
	shape.takes_year = takes_year;
	shape.takes_comma = ends_in(layout, STAMP_SECOND) || parts[STAMP_UNIX].length > 0;
	shape.takes_colon =
	    ends_in(layout, STAMP_SECOND) ||
	    (ends_in(layout, STAMP_FRACTION) && match[parts[STAMP_FRACTION].offset - 1] != ':');
	add_shape(shapes, &shape);
}

void
stamp_shapes_add_whole(struct stamp_shapes *shapes, const char *match,
                       const struct stamp_layout *layout)
{
	struct stamp_shape shape;

	if (layout->length > STAMP_SHAPE_BYTES)
		return;
	shape = shape_of(match, layout);
	add_shape(shapes, &shape);
}
