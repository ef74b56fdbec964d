#include "parse/json/shapes.h"

#include <assert.h>

#include "base/cpu.h"
#include "parse/json/reader.h"
#include "parse/json/shapes_loop.h"

enum {
	MOST_MEMORY = 512 << 10, /* once the trie has more, it takes no further shape */
	MOST_ALTERNATIVES = 32,  /* they are tried one by one */
	MOST_REFUSED = 16384,    /* enough lines that learning the shapes again costs little */
	LONGEST_LITERAL = 1024,
	WIDEST_VECTOR = 32,
};

/* The literal before leaf number `step`, or after the last. */
static struct span
literal_of(struct span object, const struct json_leaf *leaves, size_t leaf_count, size_t step)
{
	return (struct span){ step > 0 ? leaves[step - 1].text.end : object.start,
		              step < leaf_count ? leaves[step].text.start : object.end };
}

static bool
can_be_shape(struct span object, const struct json_leaf *leaves, size_t leaf_count)
{
	size_t size = (size_t)(object.end - object.start);

	if (memchr(object.start, '\n', size) != NULL || memchr(object.start, '\r', size) != NULL)
		return false;
	for (size_t i = 0; i <= leaf_count; i++) {
		struct span literal = literal_of(object, leaves, leaf_count, i);

		if (literal.end - literal.start > LONGEST_LITERAL)
			return false;
	}
	return true;
}

/* Finds the step with this literal among the alternatives from *link on, or adds it, or is NULL. */
static struct json_step *
step_of(struct json_shapes *shapes, struct json_step **link, struct span literal)
{
	size_t size = (size_t)(literal.end - literal.start), tried = 0;

	for (; *link != NULL; link = &(*link)->alternative, tried++)
		if ((*link)->size == size && memcmp((*link)->literal, literal.start, size) == 0)
			return *link;
	if (tried == MOST_ALTERNATIVES)
		return NULL;
	*link = must(arena_alloc(&shapes->arena, 1, sizeof **link + size + WIDEST_VECTOR));
	(*link)->size = (uint32_t)size;
	(*link)->lanes = (uint32_t)((UINT64_C(1) << MIN(size, WIDEST_VECTOR)) - 1);
	memcpy((*link)->literal, literal.start, size);
	return *link;
}

static struct json_binding *
refuse(struct json_shapes *shapes)
{
	if (++shapes->refused == MOST_REFUSED)
		json_shapes_free(shapes);
	return NULL;
}

struct json_binding *
json_shapes_add(struct json_shapes *shapes, struct span object, const struct json_leaf *leaves,
                size_t leaf_count, size_t count)
{
	assert(leaf_count <= JSON_MOST_LEAVES);
	if (shapes->arena.size > MOST_MEMORY)
		return refuse(shapes);
	if (!can_be_shape(object, leaves, leaf_count))
		return NULL;

	struct json_step **link = &shapes->first;

	for (size_t i = 0;; i++) {
		struct json_step *step =
		    step_of(shapes, link, literal_of(object, leaves, leaf_count, i));

		if (step == NULL)
			return refuse(shapes);
		if (i == leaf_count) {
			step->bindings = must(
			    arena_alloc(&shapes->arena, MAX(count, 1), sizeof *step->bindings));
			return step->bindings;
		}
		step->depth = (uint32_t)leaves[i].depth;
		link = &step->next;
	}
}

void
json_shapes_free(struct json_shapes *shapes)
{
	arena_free(&shapes->arena);
	*shapes = (struct json_shapes){ 0 };
}

const char *
json_shapes_array_end(const char *start, const char *end, size_t depth)
{
	struct json_reader reader;

	json_reader_start(&reader, start, end);
	reader.one_line = true;
	reader.deepest -= depth;
	if (json_read(&reader) != JSON_OPEN || json_read_rest(&reader) == JSON_FAILED)
		return NULL;
	return reader.at;
}

static const struct json_binding *
match_narrow(const struct json_shapes *shapes, const char *start, const char *end,
             struct json_match *match)
{
	return match_shapes(shapes, start, end, match);
}

json_matcher *
json_shapes_matcher(bool wide_vectors)
{
#ifdef __x86_64__
	if (wide_vectors && cpu_vector_level() >= VECTORS_AVX2)
		return json_shapes_match_avx2;
#endif
	(void)wide_vectors;
	return match_narrow;
}
