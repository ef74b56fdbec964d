#include "value/time/stamp/shape.h"

#include "base/vector.h"
#include "value/ascii.h"

enum { AT_LINE_START = -1, ANY_BYTE = 255 };

_Static_assert(STAMP_SHAPE_BYTES % VEC_WIDTH == 0, "a shape is whole vectors");

void
stamp_shapes_init(struct stamp_shapes *shapes)
{
	shapes->count = shapes->oldest = 0;
	zone_name_starts_init(&shapes->zone_names);
}

/* Matching */

static inline bool
has_shape(const struct stamp_shape *shape, const char *text)
{
	vec fits = vec_splat(0xFF);

	for (ptrdiff_t i = 0; i < STAMP_SHAPE_BYTES; i += VEC_WIDTH) {
		vec above = vec_subtract(vec_load(text + i), vec_load(shape->lowest + i));

		fits = vec_and(fits, vec_at_most(above, vec_load(shape->range + i)));
	}
	return vec_mask(vec_equal(fits, vec_splat(0))) == 0;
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
static inline bool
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

const struct stamp_layout *
stamp_shapes_find(const struct stamp_shapes *shapes, const char *start, const char *end,
                  const char *clue, const char **match)
{
	for (size_t i = 0; i < shapes->count; i++) {
		const struct stamp_shape *shape = &shapes->at[i];
		const char *at;

		if (shape->clue > (size_t)(clue - start))
			continue;
		at = clue - shape->clue;
		if (shape->layout.length <= (size_t)(end - at) && has_shape(shape, at) &&
		    !start_is_in_doubt(shape, at, start) &&
		    !end_is_in_doubt(shapes, shape, at + shape->layout.length, end)) {
			*match = at;
			return &shape->layout;
		}
	}
	return NULL;
}

const struct stamp_layout *
stamp_shapes_match(const struct stamp_shapes *shapes, const char *start, const char *end)
{
	for (size_t i = 0; i < shapes->count; i++)
		if (shapes->at[i].layout.length == (size_t)(end - start) &&
		    has_shape(&shapes->at[i], start))
			return &shapes->at[i].layout;
	return NULL;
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

	memset(shape.range, ANY_BYTE, sizeof shape.range);
	for (size_t i = 0; i < layout->length; i++) {
		shape.lowest[i] = ascii_is_digit(match[i]) ? '0' : (uint8_t)match[i];
		shape.range[i] = ascii_is_digit(match[i]) ? 9 : 0;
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
