/* json_shapes_loop.h: the json_matcher, compiled once for each instruction set (see vector.h). */
#ifndef FIELDS_JSON_SHAPES_LOOP_H
#define FIELDS_JSON_SHAPES_LOOP_H

#include "fields/json_shapes.h"
#include "fields/json_token.h"

static ALWAYS_INLINE VEC_TARGET bool
has_literal(const struct json_step *step, const char *at, const char *end)
{
	if (step->size > end - at)
		return false;
	for (size_t done = 0;; done += VEC_WIDTH) {
		vec same = vec_equal(vec_load(at + done), vec_load(step->literal + done));
		uint64_t differences = vec_mask(vec_equal(same, vec_splat(0)));

		if (differences != 0)
			return done + vec_first(differences) >= step->size;
		if (done + VEC_WIDTH >= step->size)
			return true;
	}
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
