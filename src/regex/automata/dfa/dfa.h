/*
 * dfa.h: a deterministic automaton with registers, apart from any loop that runs it.
 *
 * The operations of an arc happen at once, before its symbol is consumed: all read the old values.
 * Registers below tags->end are the registers of the match. An arc on which a match ends writes
 * them, whether or not the automaton goes on to look for a better one. Dead-code removal then drops
 * the writes that are sure to be written over, and what is left are the 2022 paper's final
 * operations (on arcs to DFA_MATCHED) and its fallback operations (on the others).
 */
#ifndef REGEX_AUTOMATA_DFA_DFA_H
#define REGEX_AUTOMATA_DFA_DFA_H

#include "regex/automata/nfa/tnfa.h"

enum register_op_kind {
	OP_COPY,   /* to := from, which may be REG_UNSET, REG_HERE or REG_NEXT; arg is 0 */
	OP_NUMBER, /* to := arg; from is REG_UNSET */
	OP_APPEND, /* to := the history `from`, then the marks of the list `arg` at this position */
};

struct register_op {
	uint32_t to, from;
	uint32_t kind, arg;
};

struct dfa_arc {
	uint32_t target, count;
	struct register_op *ops;
};

/* The first four roles have one state each, with that number. */
enum dfa_role {
	DFA_ENTRY,      /* its arcs, one for each symbol before the start, consume nothing */
	DFA_MATCHED,    /* an arc to this or the next two consumes nothing either */
	DFA_FAILED,     /* the line ends without a match */
	DFA_UNEXPLORED, /* the automaton has not been built this far */
	DFA_READS,
	DFA_IDLES, /* as DFA_READS, but no partial match is under way */
	DFA_ASKS,  /* symbol 1 if lookaround `question` holds, else 0; no arc in or out consumes */
};

struct dfa_state {
	enum dfa_role role;
	uint32_t question;
	struct dfa_arc *arcs; /* all different; none if the state ends a run or is not explored */
	uint32_t arc_count;
	uint32_t *arc_of; /* by symbol: the index of its arc */
};

enum { DFA_MOST_REGISTERS = 8192 }; /* their interference matrix has the square of this, in bits */

struct dfa {
	const struct tnfa *nfa;
	enum rx_engine kind; /* see determinize.c */
	ARRAY(struct dfa_state) states;
	uint32_t registers;
	const struct intern_table *mark_lists;
	struct arena arena;
};

/* All that return bool give false if memory is short. A dfa can be freed even then. */

/*
 * Makes a copy in which state i has become state number[i]. Of states that merge, the first gives
 * the arcs.
 */
bool dfa_quotient(struct dfa *copy, const struct dfa *, const uint32_t *number, uint32_t count);

/* Finds or adds an arc among those of a state, which must have room for it. */
bool dfa_add_arc(struct dfa *, struct dfa_state *, struct dfa_arc, uint32_t *index);

bool dfa_same_arc(const struct dfa_arc *, const struct dfa_arc *);

struct dfa_size {
	size_t states, registers, operations;
};

struct dfa_size dfa_measure(const struct dfa *);
void dfa_report(struct rx_report *, struct dfa_size built, struct dfa_size optimized);

/* Whether a register holds a part of the result at DFA_MATCHED. */
bool dfa_is_final_register(const struct dfa *, uint32_t);

void dfa_free(struct dfa *);

static inline const struct dfa_arc *
dfa_arc(const struct dfa_state *state, uint32_t symbol)
{
	return &state->arcs[state->arc_of[symbol]];
}

#endif
