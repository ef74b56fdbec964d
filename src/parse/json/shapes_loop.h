/* shapes_loop.h: matches lines against shapes. It is compiled once for each instruction set. */
#ifndef PARSE_JSON_SHAPES_LOOP_H
#define PARSE_JSON_SHAPES_LOOP_H

#include "parse/json/shapes.h"
#include "parse/json/walk_loop.h"

/* As much of a step's literal as one vector holds. */
struct json_head {
	vec bytes;
	uint64_t lanes; /* as by vec_mask */
};

static ALWAYS_INLINE VEC_TARGET struct json_head
head_of(const struct json_step *step)
{
	ptrdiff_t unused = VEC_WIDTH - MIN(step->size, VEC_WIDTH);

	return (struct json_head){ vec_load(step->literal),
		                   vec_mask(vec_splat(0xFF)) >> unused * VEC_MASK_STRIDE };
}

static ALWAYS_INLINE VEC_TARGET bool
has_head(struct json_head head, const char *at)
{
	return (~vec_mask(vec_equal(vec_load(at), head.bytes)) & head.lanes) == 0;
}

/* Whether the step's literal goes on at `at` as it should past its first vector. */
static ALWAYS_INLINE VEC_TARGET bool
has_rest_of_literal(const struct json_step *step, const char *at)
{
	for (size_t done = VEC_WIDTH; done < step->size; done += VEC_WIDTH) {
		size_t from = MIN(done, step->size - (size_t)VEC_WIDTH);
		vec same = vec_equal(vec_load(at + from), vec_load(step->literal + from));

		if (vec_mask(vec_equal(same, vec_splat(0))) != 0)
			return false;
	}
	return true;
}

/* Moves *offset past the leaf, and returns whether it is valid. The walker is left to check
 * an array or other members. */
static ALWAYS_INLINE VEC_TARGET bool
pass_leaf(enum json_leaf leaf, const struct json_index *index, size_t line, uint32_t *offset)
{
	switch (leaf) {
	case LEAF_STRING: /* the next literal checks that this stop is a quote */
		*offset = (uint32_t)json_next_stop(index, *offset);
		return true;
	case LEAF_BARE:
		return (*offset = (uint32_t)end_of_bare(index, line, *offset)) != 0;
	case LEAF_ARRAY:
		return index->text[*offset] == '[';
	case LEAF_OTHERS:
		return true;
	default:
		return *offset == index->ends[line];
	}
}

/*
 * Runs the group's step on each of its lines, from starts[0][line]. Sets starts[1][line] to where
 * the step ends, or to 0 if it fails. Returns whether it has failed for any.
 */
static ALWAYS_INLINE VEC_TARGET bool
run_step(enum json_leaf leaf, bool is_long, const struct json_group *group,
         const struct json_index *index, uint32_t (*starts)[JSON_INDEX_LINES])
{
	const struct json_step *step = group->step;
	const uint32_t size = step->size;
	const struct json_head head = head_of(step);
	const char *text = index->text;
	const uint8_t *next = group->lines.numbers, *last = next + group->lines.count;
	bool has_failed = false;

	for (; next < last; next++) {
		size_t line = *next;
		uint32_t start = starts[0][line], offset = start + size;

		if (__builtin_expect(has_head(head, text + start) && offset <= index->ends[line] &&
		                         (!is_long || has_rest_of_literal(step, text + start)) &&
		                         pass_leaf(leaf, index, line, &offset),
		                     1)) {
			starts[1][line] = offset;
		} else {
			starts[1][line] = 0;
			has_failed = true;
		}
	}
	return has_failed;
}

/* The usual kinds of step get a loop of their own. */
static OUT_OF_LINE VEC_TARGET bool
run_any_step(const struct json_group *group, const struct json_index *index,
             uint32_t (*starts)[JSON_INDEX_LINES])
{
	enum json_leaf leaf = group->step->leaf;

	if (group->step->size > VEC_WIDTH || leaf == LEAF_ARRAY || leaf == LEAF_OTHERS)
		return run_step(leaf, true, group, index, starts);
	if (leaf == LEAF_STRING)
		return run_step(LEAF_STRING, false, group, index, starts);
	if (leaf == LEAF_BARE)
		return run_step(LEAF_BARE, false, group, index, starts);
	return run_step(LEAF_NONE, false, group, index, starts);
}

/*
 * Moves the lines that have the head of the step's literal to the group's front, and returns how
 * many they are. Unlike run_step it has no branch, so it serves where many lines fail.
 */
static ALWAYS_INLINE VEC_TARGET size_t
sift(const struct json_group *group, const char *text, const uint32_t *starts)
{
	const struct json_head head = head_of(group->step);
	uint8_t others[JSON_INDEX_LINES], *numbers = group->lines.numbers;
	size_t kept = 0, count = group->lines.count;

	for (size_t i = 0; i < count; i++) {
		uint8_t line = numbers[i];

		numbers[kept] = others[i - kept] = line;
		kept += has_head(head, text + starts[line]);
	}
	/* If no line was kept, only the first number has been overwritten. */
	if (kept > 0)
		memcpy(&numbers[kept], others, count - kept);
	else
		numbers[0] = others[0];
	return kept;
}

/* Moves the lines that pass the group's step to its front, and returns how many they are. */
static ALWAYS_INLINE VEC_TARGET size_t
try_step(struct json_match *match, const struct json_shapes *shapes, struct json_group group,
         const struct json_index *index, struct json_walker *walker)
{
	uint32_t(*starts)[JSON_INDEX_LINES] = &match->starts[group.level];

	if (group.step->alternative != NULL) {
		match->cost += COST_OF_LOOP + group.lines.count * COST_OF_SIFTING;
		if ((group.lines.count = sift(&group, index->text, starts[0])) == 0)
			return 0;
	}
	match->cost += COST_OF_LOOP + group.lines.count * COST_OF_STEP;
	if (run_any_step(&group, index, starts))
		group.lines.count = json_partition(group.lines, starts[1]);
	if (group.lines.count == 0)
		return 0;
	if (group.step->leaf == LEAF_ARRAY) {
		walk_values(walker, index, group.lines, NULL, starts[1]);
	} else if (group.step->leaf == LEAF_OTHERS) {
		match->cost += COST_OF_OTHERS + group.lines.count * COST_OF_WALKING;
		walk_other_members(walker, index, group.lines, shapes->spelled, starts[1]);
	} else {
		return group.lines.count;
	}
	return json_partition(group.lines, starts[1]);
}

/* Takes a group down the trie to an end. The lines that part from it on the way make new groups. */
static ALWAYS_INLINE VEC_TARGET void
follow_group(struct json_match *match, const struct json_shapes *shapes, struct json_group *group,
             const struct json_index *index, struct json_walker *walker)
{
	while (group->step != NULL) {
		const struct json_step *step = group->step;
		struct json_lines lines = group->lines;
		size_t passed = try_step(match, shapes, *group, index, walker);

		if (passed == 0) {
			group->step = step->alternative;
			continue;
		}
		if (passed < lines.count)
			match->groups[match->group_count++] =
			    (struct json_group){ step->alternative,
				                 group->level,
				                 { lines.numbers + passed, lines.count - passed } };
		group->lines.count = passed;
		group->level++;
		if (step->leaf == LEAF_NONE)
			return;
		group->step = step->next;
	}
}

static VEC_TARGET void
match_shapes(struct json_match *match, const struct json_shapes *shapes,
             const struct json_index *index, struct json_walker *walker)
{
	for (size_t i = 0; i < JSON_INDEX_LINES; i++)
		match->lines[i] = (uint8_t)i;
	memcpy(match->starts[0], index->starts, index->count * sizeof *index->starts);
	match->groups[0] = (struct json_group){ shapes->first, 0, { match->lines, index->count } };
	match->group_count = 1;
	match->cost = 0;
	for (size_t i = 0; i < match->group_count; i++)
		follow_group(match, shapes, &match->groups[i], index, walker);
}

#endif
