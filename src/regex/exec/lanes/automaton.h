/*
 * automaton.h: a TDFA's table, remade into an automaton that never stops, for lanes.h.
 *
 * A line's end leads back to the start. Where a match ends, one transition reports it and also
 * takes the next attempt's first step. Where the table would have to go back in the text, ask about
 * a lookaround or enter a state that is not built, the automaton waits for the line's end and
 * *declines* the line from its last match on.
 *
 * A transition does nothing but give a *code* of one byte, which names what is to be done to the
 * registers there. That is done later, and only for the few codes that are *events*.
 */
#ifndef REGEX_EXEC_LANES_AUTOMATON_H
#define REGEX_EXEC_LANES_AUTOMATON_H

#include "regex/exec/lanes/graph.h"

enum {
	LANE_COUNT = 64,
	CLASS_DECODE = 0x80, /* stands for a byte's class where only subject_read can tell it */
	CLASS_GROUP = 4,     /* a vector's step looks up so many classes at a time */
	VECTOR_REGISTERS = 32,
};

struct lane_automaton {
	/* If only lines are wanted, it has one field: a place in each line. */
	struct lane_pattern pattern;

	/* A class stands for the symbols that no state tells apart. */
	uint8_t class_of_byte[128];
	uint8_t *class_of_symbol;
	const uint8_t *class_of_pair; /* by the code of a character of two bytes; or NULL */
	uint8_t idle_class; /* changes no state; it is for the bytes after a character's first */
	uint32_t classes;

	/*
	 * One of these two is NULL. If there are few codes, each also stands for the state that its
	 * transition leads to, and the next code is lookups[class * lookup_size + code]. Otherwise
	 * rows[row + class] is the next state's row times 256, plus the code.
	 */
	const uint8_t *lookups;
	const uint32_t *rows;
	uint32_t lookup_size; /* 64 or 128. Code 0 and row 0 are the state at the start of a line */

	uint8_t first_event; /* the codes below this have no action */
	struct lane_action actions[LANE_CODES];
	uint32_t registers;

	/*
	 * By code, below 128: the one register that an event sets, if that is all it does; else 0.
	 * Of two events in a row that set the same register, the first can be dropped. In (\w+)=
	 * each word is such an event, and only the last before a = counts.
	 */
	const uint8_t *overwrites;

	/* By code: where each register gets its value from. NULL if they do not fit in a vector. */
	const uint16_t (*shuffles)[VECTOR_REGISTERS];

	/*
	 * For the start and the end of each field: how far it lies before its register's value.
	 * NULL unless every field is a plain offset from two registers.
	 */
	const uint64_t *backs;

	struct arena arena;
};

/*
 * RX_REFUSED: the table is too large. The result does not refer to the table, and is to be freed
 * whatever the status.
 */
enum rx_status lane_automaton_build(struct lane_automaton *, const struct tdfa_table *,
                                    const struct lane_pattern *, const struct subject *);
void lane_automaton_free(struct lane_automaton *);

#endif
