#include "regex/exec/lanes/automaton.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "regex/exec/binding.h"

enum {
	VECTOR_BYTES = 64,
	MOST_VECTOR_CODES = 2 * VECTOR_BYTES,
	/* A step reads all lookups; with more bytes than this, rows are faster. */
	MOST_LOOKUP_BYTES = 6 << 10,
};

struct lane_layout {
	struct lane_automaton *automaton;
	const struct lane_graph *graph;
	struct intern_table classes; /* each key is one class's edges, one for each state */
	struct intern_table codes;   /* each key is an edge */
};

static const struct lane_edge *
lookup_of(const struct lane_layout *self, size_t class)
{
	assert(class < self->classes.keys.count && self->classes.keys.at != NULL);
	return self->classes.keys.at[class].bytes;
}

/* Room for whole vectors, each within a cache line. NULL if memory is short. */
static void *
alloc_vectors(struct arena *arena, size_t size)
{
	char *room = arena_alloc(arena, 1, size + VECTOR_BYTES);

	return room != NULL ? room + -(uintptr_t)room % VECTOR_BYTES : NULL;
}

/* The idle class is made as if for one more symbol. */
static enum rx_status
find_classes(struct lane_layout *self, const struct subject *subject)
{
	struct lane_automaton *automaton = self->automaton;
	const struct lane_graph *graph = self->graph;
	struct lane_edge *lookup = calloc(graph->states, sizeof *lookup);
	uint32_t class = 0;

	automaton->class_of_symbol = arena_alloc(&automaton->arena, graph->symbols + 1, 1);

	bool has_memory = lookup != NULL && automaton->class_of_symbol != NULL;

	for (size_t symbol = 0; has_memory && symbol <= graph->symbols; symbol++) {
		for (size_t state = 0; state < graph->states; state++)
			lookup[state] = symbol < graph->symbols
			                    ? graph->edges.at[state * graph->symbols + symbol]
			                    : (struct lane_edge){ .target = (uint16_t)state };
		has_memory = intern(&self->classes, lookup, graph->states * sizeof *lookup, &class);
		automaton->class_of_symbol[symbol] = (uint8_t) class;
	}
	free(lookup);
	if (!has_memory)
		return RX_NO_MEMORY;
	automaton->idle_class = (uint8_t) class;
	automaton->classes = (uint32_t)self->classes.keys.count;
	for (size_t byte = 0; byte < sizeof automaton->class_of_byte; byte++)
		automaton->class_of_byte[byte] =
		    subject->symbol_of[byte] < graph->symbols
		        ? automaton->class_of_symbol[subject->symbol_of[byte]]
		        : CLASS_DECODE;
	return automaton->classes <= CLASS_DECODE ? RX_OK : RX_REFUSED;
}

/* False if memory is short. */
static bool
add_pair_classes(struct lane_automaton *automaton, const struct alphabet *alphabet)
{
	uint8_t *classes = alloc_vectors(&automaton->arena, NEAR_CODES);

	for (size_t code = 0; classes != NULL && code < NEAR_CODES; code++)
		classes[code] = automaton->class_of_symbol[alphabet->near[code]];
	return (automaton->class_of_pair = classes) != NULL;
}

/* Numbers the distinct edges, those without an action first, until they are too many. */
static bool
number_edges(struct lane_layout *self)
{
	const struct lane_graph *graph = self->graph;
	const struct lane_edge *idle = lookup_of(self, self->automaton->idle_class);
	uint32_t code;

	for (size_t state = 0; state < graph->states; state++)
		if (!intern(&self->codes, &idle[state], sizeof *idle, &code))
			return false;
	for (size_t i = 0; i < graph->edges.count && self->codes.keys.count <= MOST_VECTOR_CODES;
	     i++)
		if (graph->edges.at[i].action != 0 &&
		    !intern(&self->codes, &graph->edges.at[i], sizeof *idle, &code))
			return false;
	return true;
}

/* RX_NONE: the lookups would be too large. */
static enum rx_status
lay_out_lookups(struct lane_layout *self)
{
	struct lane_automaton *automaton = self->automaton;

	if (!number_edges(self))
		return RX_NO_MEMORY;

	size_t codes = self->codes.keys.count;
	size_t lookup_size = codes <= VECTOR_BYTES ? VECTOR_BYTES : MOST_VECTOR_CODES;

	if (codes > MOST_VECTOR_CODES || automaton->classes * lookup_size > MOST_LOOKUP_BYTES)
		return RX_NONE;

	uint8_t *lookups =
	    alloc_vectors(&automaton->arena, (automaton->classes + CLASS_GROUP) * lookup_size);

	if (lookups == NULL)
		return RX_NO_MEMORY;
	for (size_t code = 0; code < codes; code++) {
		const struct lane_edge *edge = self->codes.keys.at[code].bytes;

		automaton->actions[code] = self->graph->actions.at[edge->action];
		for (size_t class = 0; class < automaton->classes; class ++) {
			const struct lane_edge *next = &lookup_of(self, class)[edge->target];
			uint32_t number = next->target;

			if (next->action != 0 && !intern(&self->codes, next, sizeof *next, &number))
				return RX_NO_MEMORY;
			lookups[class * lookup_size + code] = (uint8_t)number;
		}
	}
	automaton->lookups = lookups;
	automaton->lookup_size = (uint32_t)lookup_size;
	automaton->first_event = (uint8_t)self->graph->states;
	return RX_OK;
}

static enum rx_status
lay_out_rows(struct lane_layout *self)
{
	struct lane_automaton *automaton = self->automaton;
	const struct lane_graph *graph = self->graph;
	uint32_t classes = automaton->classes;
	uint32_t *rows =
	    arena_alloc(&automaton->arena, (size_t)graph->states * classes, sizeof *rows);

	if (rows == NULL)
		return RX_NO_MEMORY;
	for (size_t class = 0; class < classes; class ++)
		for (size_t state = 0; state < graph->states; state++) {
			struct lane_edge edge = lookup_of(self, class)[state];

			rows[state * classes + class] = edge.target * classes << 8 | edge.action;
		}
	memcpy(automaton->actions, graph->actions.at,
	       graph->actions.count * sizeof *automaton->actions);
	automaton->rows = rows;
	automaton->first_event = 1;
	return RX_OK;
}

/* In a shuffle, an origin past the registers is the position. False if memory is short. */
static bool
add_shuffles(struct lane_automaton *automaton)
{
	uint16_t(*shuffles)[VECTOR_REGISTERS] =
	    alloc_vectors(&automaton->arena, LANE_CODES * sizeof *shuffles);

	if (shuffles == NULL)
		return false;
	for (size_t code = 0; code < LANE_CODES; code++) {
		const struct lane_action *action = &automaton->actions[code];
		uint16_t *origins = shuffles[code];

		for (size_t number = 0; number < VECTOR_REGISTERS; number++)
			origins[number] = (uint16_t)number;
		origins[LANE_HERE] = VECTOR_REGISTERS;
		for (size_t i = 0; i < action->copy_count; i++)
			origins[action->copies[i].to] = origins[action->copies[i].from];
	}
	automaton->shuffles = (const uint16_t(*)[VECTOR_REGISTERS])shuffles;
	return true;
}

/* False if memory is short. */
static bool
add_backs(struct lane_automaton *automaton)
{
	const struct lane_pattern *pattern = &automaton->pattern;
	uint64_t *backs = arena_alloc(&automaton->arena, pattern->binding_count + VECTOR_SPANS,
	                              2 * sizeof *backs);
	bool is_plain = pattern->binding_count == pattern->field_count;

	for (size_t i = 0; backs != NULL && i < pattern->binding_count; i++) {
		is_plain &= !binding_counts_characters(&pattern->bindings[i]);
		backs[2 * i] = 1 + (uint64_t)pattern->bindings[i].open.back;
		backs[2 * i + 1] = 1 + (uint64_t)pattern->bindings[i].close.back;
	}
	automaton->backs = is_plain ? backs : NULL;
	return backs != NULL;
}

/* False if memory is short. */
static bool
add_overwrites(struct lane_automaton *automaton)
{
	uint8_t *numbers = alloc_vectors(&automaton->arena, MOST_VECTOR_CODES);

	for (size_t code = 0; numbers != NULL && code < MOST_VECTOR_CODES; code++)
		if (automaton->actions[code].store <= UINT8_MAX)
			numbers[code] = (uint8_t)automaton->actions[code].store;
	return (automaton->overwrites = numbers) != NULL;
}

enum rx_status
lane_automaton_build(struct lane_automaton *automaton, const struct tdfa_table *table,
                     const struct lane_pattern *pattern, const struct subject *subject)
{
	static const struct field_binding place = { .open.tag = REG_HERE, .close.tag = REG_HERE };
	struct lane_graph graph;
	struct lane_layout layout = { .automaton = automaton, .graph = &graph };

	*automaton = (struct lane_automaton){ .pattern = *pattern };
	if (pattern->field_count == 0)
		automaton->pattern = (struct lane_pattern){
			&place, 1, 1, pattern->anchored, pattern->is_variant, .only_lines = true
		};

	enum rx_status status = lane_graph_build(&graph, table, &automaton->pattern,
	                                         subject->alphabet->count, &automaton->arena);

	automaton->registers = graph.registers;
	if (status == RX_OK)
		status = find_classes(&layout, subject);
	if (status == RX_OK)
		status = lay_out_lookups(&layout);
	if (status == RX_NONE)
		status = lay_out_rows(&layout);
	if (status == RX_OK &&
	    !(add_backs(automaton) && add_overwrites(automaton) &&
	      (graph.registers > VECTOR_REGISTERS || add_shuffles(automaton)) &&
	      (subject->bytes || add_pair_classes(automaton, subject->alphabet))))
		status = RX_NO_MEMORY;
	intern_free(&layout.classes);
	intern_free(&layout.codes);
	lane_graph_free(&graph);
	return status;
}

void
lane_automaton_free(struct lane_automaton *automaton)
{
	arena_free(&automaton->arena);
}
