/* graph.h: the states and actions of a lane automaton, before they are laid out for a loop. */
#ifndef REGEX_EXEC_LANES_GRAPH_H
#define REGEX_EXEC_LANES_GRAPH_H

#include "regex/exec/tdfa/table.h"

enum {
	LANE_CODES = 256,
	VECTOR_SPANS = 4, /* an action's bounds are read for so many at a time */
};

/* The first two registers. Each holds an offset in its lane plus one, or 0. */
enum { LANE_UNSET, LANE_HERE };

/* What the table is of. */
struct lane_pattern {
	const struct field_binding *bindings;
	size_t binding_count;
	size_t field_count; /* 0 if only the lines that match are wanted */
	bool anchored;
	bool is_variant; /* anchored, though the pattern is not: what it does not match is declined
	                  */
	bool only_lines; /* for lane_automaton_build to set */
};

struct lane_copy {
	uint16_t to, from;
};

/* What a code stands for, in this order. */
struct lane_action {
	const uint16_t
	    *bounds; /* a match: the registers of each binding's start and end. Or NULL */
	const struct lane_copy *copies; /* to be done in turn */
	uint16_t copy_count;
	uint16_t store; /* if the action is just one copy, from LANE_HERE: where to. Else 0 */
	bool declines;
	bool reports; /* it has a match, or declines */
};

struct lane_edge {
	uint16_t target, action;
};

/* State 0 is at the start of a line, and action 0 does nothing. */
struct lane_graph {
	uint32_t states, symbols;
	ARRAY(struct lane_edge) edges; /* by state, then by symbol */
	ARRAY(struct lane_action) actions;
	uint32_t registers;
};

/*
 * RX_REFUSED: too many states. There are at most LANE_CODES actions, whose lists go into the arena.
 * The graph is to be freed whatever the status.
 */
enum rx_status lane_graph_build(struct lane_graph *, const struct tdfa_table *,
                                const struct lane_pattern *, uint32_t symbols, struct arena *);
void lane_graph_free(struct lane_graph *);

#endif
