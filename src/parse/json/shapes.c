/* shapes.c: how a shape is learnt. shapes_loop.h matches lines against those that are known. */
#include "parse/json/shapes.h"

#include <assert.h>

#include "parse/json/reader.h"
#include "parse/json/token.h"

enum {
	MOST_MEMORY = 512 << 10, /* once the trie has more, it takes no further shape */
	MOST_ALTERNATIVES = 32,  /* they are tried one by one */
	LONGEST_LITERAL = 1024,
	WIDEST_VECTOR = 32,
};

/* Finds or adds such a step among the alternatives from *link on. NULL if there is no room. */
static struct json_step *
step_of(struct json_shapes *shapes, struct json_step **link, struct span literal,
        enum json_leaf leaf)
{
	size_t size = span_length(literal), tried = 0;

	for (; *link != NULL; link = &(*link)->alternative, tried++)
		if ((*link)->leaf == leaf && (*link)->size == size &&
		    memcmp((*link)->literal, literal.start, size) == 0)
			return *link;
	if (tried == MOST_ALTERNATIVES || size > LONGEST_LITERAL)
		return NULL;
	*link = must(arena_alloc(&shapes->arena, 1, sizeof **link + size + WIDEST_VECTOR));
	(*link)->leaf = leaf;
	(*link)->size = (uint32_t)size;
	memcpy((*link)->literal, literal.start, size);
	return *link;
}

static size_t
slot_of_last_key(const struct json_reader *reader)
{
	return json_filter_slot(reader->key.start, span_length(reader->key));
}

/* The member just read, with the comma and the blanks after it. */
static struct span
last_member(const struct json_reader *reader)
{
	struct span member = { reader->key.start - 1, reader->at };

	if (json_next_token(&member.end, reader->end) == ',') {
		member.end++;
		json_next_token(&member.end, reader->end);
	}
	return member;
}

/*
 * Reads on to the next leaf of a valid line. After the last, that is the empty end of the line.
 * A run of other members is returned one member at a time.
 */
static enum json_leaf
read_leaf(struct json_reader *reader, const struct json_key_filter *spelled, struct span *leaf)
{
	while (reader->depth > 0) {
		enum json_event event = json_read_past_arrays(reader);

		assert(event != JSON_FAILED);
		if (event != JSON_VALUE)
			continue;
		*leaf = reader->value;
		if (*leaf->start == '[')
			return LEAF_ARRAY;
		if (spelled != NULL && !reader->key_escaped &&
		    !spelled->has[slot_of_last_key(reader)]) {
			*leaf = last_member(reader);
			return LEAF_OTHERS;
		}
		if (*leaf->start != '"')
			return LEAF_BARE;
		leaf->start++, leaf->end--;
		return LEAF_STRING;
	}
	*leaf = (struct span){ reader->end, reader->end };
	return LEAF_NONE;
}

/* The offsets at which the literals of a line start. */
struct json_literals {
	size_t count;
	uint32_t starts[JSON_MOST_STEPS];
};

static struct json_position
position_of(const struct json_literals *literals, uint32_t offset)
{
	uint32_t step = (uint32_t)literals->count - 1;

	while (step > 0 && literals->starts[step] > offset)
		step--;
	return (struct json_position){ step, offset - literals->starts[step] };
}

/* Finds or adds the steps of a line, and returns the last. NULL if there is no room. */
static struct json_step *
add_steps(struct json_shapes *shapes, const struct json_index *index, size_t line,
          struct json_literals *literals)
{
	struct json_step **link = &shapes->first;
	struct span leaf = { NULL, index->text + index->starts[line] };
	struct json_reader reader;

	json_reader_start(&reader, leaf.end, index->text + index->ends[line]);
	json_read(&reader);
	for (literals->count = 0; literals->count < JSON_MOST_STEPS;) {
		const char *start = leaf.end;
		enum json_leaf kind = read_leaf(&reader, shapes->spelled, &leaf);

		if (kind == LEAF_OTHERS && leaf.start == start) /* the run goes on */
			continue;

		struct json_step *step =
		    step_of(shapes, link, (struct span){ start, leaf.start }, kind);

		literals->starts[literals->count++] = (uint32_t)(start - index->text);
		if (step == NULL || kind == LEAF_NONE)
			return step;
		link = &step->next;
	}
	return NULL;
}

void
json_shapes_add(struct json_shapes *shapes, const struct json_index *index, size_t line,
                const struct keyset *keys, const struct json_walker *walker)
{
	struct json_literals literals;
	struct json_step *last =
	    shapes->arena.size <= MOST_MEMORY ? add_steps(shapes, index, line, &literals) : NULL;

	if (last == NULL || last->bindings != NULL)
		return;
	last->bindings =
	    must(arena_alloc(&shapes->arena, MAX(keys->wanted.count, 1), sizeof *last->bindings));
	for (size_t i = 0; i < keys->wanted.count; i++) {
		const struct json_values *values = &walker->values[keys->wanted.at[i]->number];

		if (values->ends[line] != 0)
			last->bindings[i] =
			    (struct json_binding){ true,
				                   position_of(&literals, values->starts[line]),
				                   position_of(&literals, values->ends[line]) };
	}
}

static void
add_wanted_keys(struct json_key_filter *filter, const struct key_node *parent)
{
	for (size_t bucket = 0; bucket < KEY_BUCKETS; bucket++)
		for (const struct key_edge *edge = parent->below[bucket]; edge != NULL;
		     edge = edge->next)
			filter->has[json_filter_slot(edge->key, edge->size)] = true;
}

static void
add_usual_keys(struct json_key_filter *filter, const struct json_index *index)
{
	uint32_t counts[JSON_FILTER_SIZE] = { 0 };
	size_t fitting = 0;

	for (size_t line = 0; line < index->count; line++) {
		struct json_reader reader;
		enum json_event event;

		json_reader_start(&reader, index->text + index->starts[line],
		                  index->text + index->ends[line]);
		if (json_read_past_arrays(&reader) != JSON_OPEN)
			continue;
		while (reader.depth > 0 && (event = json_read_past_arrays(&reader)) != JSON_FAILED)
			if (event == JSON_VALUE)
				counts[slot_of_last_key(&reader)]++;
		fitting += reader.depth == 0;
	}
	for (size_t slot = 0; slot < JSON_FILTER_SIZE; slot++)
		filter->has[slot] |= counts[slot] > fitting * 7 / 8;
}

void
json_shapes_loosen(struct json_shapes *shapes, const struct json_index *index,
                   const struct keyset *keys)
{
	assert(shapes->first == NULL);
	shapes->spelled = must(arena_alloc(&shapes->arena, 1, sizeof *shapes->spelled));
	add_usual_keys(shapes->spelled, index);
	add_wanted_keys(shapes->spelled, &keys->root);

	/* The root has an edge to every node. */
	for (size_t bucket = 0; bucket < KEY_BUCKETS; bucket++)
		for (const struct key_edge *edge = keys->root.below[bucket]; edge != NULL;
		     edge = edge->next)
			add_wanted_keys(shapes->spelled, edge->node);
}

size_t
json_partition(struct json_lines lines, const uint32_t *offsets)
{
	uint8_t others[JSON_INDEX_LINES];
	size_t kept = 0;

	for (size_t i = 0; i < lines.count; i++) {
		uint8_t line = lines.numbers[i];

		lines.numbers[kept] = others[i - kept] = line;
		kept += offsets[line] != 0;
	}
	memcpy(&lines.numbers[kept], others, lines.count - kept);
	return kept;
}

void
json_shapes_free(struct json_shapes *shapes)
{
	arena_free(&shapes->arena);
	*shapes = (struct json_shapes){ 0 };
}
