/* lane_graph.h: the states and actions of a lane automaton, before they are laid out for a loop. */
#ifndef REGEX_EXEC_LANES_LANE_GRAPH_H
#define REGEX_EXEC_LANES_LANE_GRAPH_H

#include "regex/exec/lanes/lane_automaton.h"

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
