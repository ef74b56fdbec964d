/* shapes_loop.h: the json_matcher, compiled once for each instruction set (see vector.h). */
#ifndef PARSE_JSON_SHAPES_LOOP_H
#define PARSE_JSON_SHAPES_LOOP_H

#include "parse/json/shapes.h"
#include "parse/json/token.h"

static ALWAYS_INLINE VEC_TARGET bool
has_literal(const struct json_step *step, const char *at, const char *end)
{
	vec same = vec_equal(vec_load(at), vec_load(step->literal));
	uint32_t differences = (uint32_t)(vec_bits(same) ^ ((UINT64_C(1) << VEC_WIDTH) - 1));

	if (step->size > end - at || (differences & step->lanes) != 0)
		return false;
	for (size_t done = VEC_WIDTH; __builtin_expect(done < step->size, 0); done += VEC_WIDTH) {
		size_t from = MIN(done, step->size - (size_t)VEC_WIDTH);

		same = vec_equal(vec_load(at + from), vec_load(step->literal + from));
		if (vec_mask(vec_equal(same, vec_splat(0))) != 0)
			return false;
	}
	return true;
}

/* The end of the step's leaf, which starts at `at`; NULL if no valid one does. */
static ALWAYS_INLINE VEC_TARGET const char *
leaf_end(const struct json_step *step, const char *at, const char *end, bool *escaped)
{
	if (__builtin_expect(*at == '[', 0))
		return json_shapes_array_end(at, end, step->depth);
	return json_skip_scalar(&at, end, escaped) ? at : NULL;
}

static ALWAYS_INLINE VEC_TARGET const struct json_binding *
match_shapes(const struct json_shapes *shapes, const char *at, const char *end,
             struct json_match *match)
{
	const char **start = match->starts;

	match->escaped = false;
	for (const struct json_step *step = shapes->first; step != NULL;) {
		const char *next = NULL;

		*start = at;
		if (__builtin_expect(has_literal(step, at, end), 1)) {
			if (step->bindings != NULL) {
				match->end = at + step->size;
				return step->bindings;
			}
			next = leaf_end(step, at + step->size, end, &match->escaped);
		}
		if (__builtin_expect(next == NULL, 0)) {
			step = step->alternative;
			continue;
		}
		at = next;
		start++;
		step = step->next;
	}
	return NULL;
}

#endif
