#include "value/time/stamp/shape.h"

#include "base/vector.h"
#include "value/ascii.h"

enum { UNIX_DIGITS = 10, ANY_BYTE = 255 };

_Static_assert(STAMP_SHAPE_BYTES % VEC_WIDTH == 0, "a shape is whole vectors");

static inline bool
starts_with(const char *at, const char *end, const char *word)
{
	return (size_t)(end - at) >= strlen(word) && memcmp(at, word, strlen(word)) == 0;
}

/* Clues */

static inline bool
starts_unix_time(const char *at, const char *end)
{
	uint64_t first, last;

	if (end - at < UNIX_DIGITS)
		return false;
	/* The high half of a digit is 3. A few signs pass too, which only costs time. */
	memcpy(&first, at, sizeof first);
	memcpy(&last, at + UNIX_DIGITS - sizeof last, sizeof last);
	return (((first ^ 0x3030303030303030) | (last ^ 0x3030303030303030)) &
	        0xF0F0F0F0F0F0F0F0) == 0;
}

/* `at` is the first colon of what may be 0:00:00, or the d of what may be audit(. */
static inline bool
is_clue(const char *at, const char *start, const char *end)
{
	if (*at == 'd')
		return starts_with(at, end, "dit(") && starts_unix_time(at + strlen("dit("), end);
	return at > start && ascii_is_digit(at[-1]) && ascii_is_digit(at[1]) &&
	       ascii_is_digit(at[2]) && ascii_is_digit(at[4]);
}

const char *
stamp_first_clue(const char *start, const char *end)
{
	const vec colons = vec_splat(':');

	if (starts_unix_time(start, end))
		return start;
	for (const char *at = start; at < end; at += VEC_WIDTH) {
		vec here = vec_load(at), ahead = vec_load(at + 3);
		vec clocks = vec_and(vec_equal(here, colons), vec_equal(ahead, colons));
		vec audits =
		    vec_and(vec_equal(here, vec_splat('d')), vec_equal(ahead, vec_splat('(')));

		for (uint64_t mask = vec_mask(vec_or(clocks, audits)); mask != 0;
		     mask &= mask - 1) {
			const char *clue = at + vec_first(mask);

			if (clue >= end)
				return NULL;
			if (is_clue(clue, start, end))
				return clue;
		}
	}
	return NULL;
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

/*
 * Whether the pattern might refuse the text at `match` for what is before it, or start earlier.
 * An earlier match would overlap this one, as it needs a clue too; only a weekday leads to that.
 */
static inline bool
start_is_in_doubt(const struct stamp_shape *shape, const char *match, const char *line)
{
	if (match == line)
		return false;
	if (shape->starts_line || ascii_is_alphanumeric(match[-1]))
		return true;
	return shape->takes_weekday && match - line >= 4 && match[-1] == ' ' &&
	       (ascii_is_letter(match[-2]) || match[-2] == ',' || match[-2] == ' ');
}

/* Whether the pattern might refuse a match that ends at `at` for what follows it, or go on. */
static inline bool
end_is_in_doubt(const struct stamp_shape *shape, const char *at, const char *end)
{
	if (at == end)
		return false;
	if (ascii_is_alphanumeric(*at))
		return true;
	if (*at == ' ' && !shape->ends_in_zone && end - at > 1)
		at++;
	switch (*at) {
	case '.':
	case ',':
		return !shape->ends_in_zone && shape->layout.parts[STAMP_FRACTION].length == 0 &&
		       ascii_is_digit(at[1]);
	case '+':
	case '-':
		return ascii_is_digit(at[1]);
	case 'Z':
		return at + 1 == end || !ascii_is_alphanumeric(at[1]);
	case 'A':
	case 'P':
	case 'G':
		return at[1] == 'M';
	case 'U':
		return at[1] == 'T';
	default:
		return false;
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
		    !end_is_in_doubt(shape, at + shape->layout.length, end)) {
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
		struct stamp_shape *known = &shapes->at[i];

		if (memcmp(known->lowest, shape->lowest, sizeof shape->lowest) == 0 &&
		    memcmp(known->range, shape->range, sizeof shape->range) == 0) {
			known->starts_line &= shape->starts_line;
			return;
		}
	}
	shapes->at[shapes->oldest] = *shape;
	shapes->oldest = (shapes->oldest + 1) % STAMP_SHAPES;
	shapes->count += shapes->count < STAMP_SHAPES;
}

void
stamp_shapes_add_found(struct stamp_shapes *shapes, const char *line, const char *clue,
                       const char *match, const struct stamp_layout *layout)
{
	const struct stamp_place *parts = layout->parts;
	bool has_weekday = parts[STAMP_WEEKDAY].length > 0;
	struct stamp_shape shape;

	/* After a weekday a year may follow, further off than end_is_in_doubt looks. */
	if (layout->length > STAMP_SHAPE_BYTES || clue < match ||
	    (has_weekday && parts[STAMP_YEAR].length == 0))
		return;
	shape = shape_of(match, layout);
	shape.clue = (size_t)(clue - match);
	shape.starts_line = match == line;
	shape.takes_weekday = parts[STAMP_MONTH].length == 3 && !has_weekday;
	shape.ends_in_zone = parts[STAMP_ZONE].offset + parts[STAMP_ZONE].length == layout->length;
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
