/* graph.h: the states and actions of a lane automaton, before they are laid out for a loop. */
#ifndef REGEX_EXEC_LANES_GRAPH_H
#define REGEX_EXEC_LANES_GRAPH_H

#include "regex/exec/tdfa/table.h"

enum {
	LANE_CODES = 256,
	VECTOR_SPANS = 4, /* how many spans a vector reads from an action's bounds at once */
};

/* The first two registers. Each holds an offset in its lane plus one, or 0. */
enum { LANE_UNSET, LANE_HERE };

/* What the lanes need to know about the pattern whose table they run. */
struct lane_pattern {
	const struct field_binding *bindings;
	size_t binding_count;
	size_t field_count; /* 0 if only the lines that match are wanted */
	bool anchored;
	/* The table is the anchored variant's, so lines that it does not match are declined. */
	bool is_variant;
	bool only_lines; /* for lane_automaton_build to set */
};

struct lane_copy {
	uint16_t to, from;
};

/* What is done for a code: first the match is reported, then the copies are made. */
struct lane_action {
	/* For a match, the registers of each binding's start and end; else NULL. */
	const uint16_t *bounds;
	const struct lane_copy *copies; /* the copies, in the order they are to be made */
	uint16_t copy_count;
	uint16_t store; /* the target, if the action is just one copy from LANE_HERE; else 0 */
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
