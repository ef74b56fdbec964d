/*
 * subset.h: the inside of the subset construction, which determinize.c describes and drives.
 * subset_rows.c works out the values that an arc leads to, and subset_states.c the state that holds
 * them. All functions that return bool give false if memory is short.
 */
#ifndef REGEX_AUTOMATA_DFA_SUBSET_H
#define REGEX_AUTOMATA_DFA_SUBSET_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/nfa/closure.h"

enum { POOL_SIZE = 8 }; /* how many registers of each tag may be reused: see choose_register */

/* A value is the number of the register that holds it, or one of these. */
enum {
	/*
	 * The value of a negative tag. It gets a register like any other value, whereas a tag that
	 * the path has not come to stays in REG_UNSET: see add_unset in tnfa.c.
	 */
	VALUE_UNSET = REG_SPARE,
	VALUE_HISTORY = 1 << 30, /* plus the number of an OP_APPEND in `appends` */
};

#define NOT_YET UINT32_MAX

/* A state's registers. */
struct register_matrix {
	const uint32_t *row_of; /* by configuration, and for TDFA(0)'s extra row */
	const uint32_t *cells;
	uint32_t rows;
};

struct determinizer {
	struct dfa dfa;
	size_t work, explored, most_work, most_bytes;
	/* `width`: a row's cells, one for each tag and the history. */
	uint32_t first_register, width;
	uint32_t *pools; /* the first POOL_SIZE registers that each tag was given */
	struct closure *closure;
	struct closure *next_closure; /* TDFA(0): of the state that is being entered */
	struct intern_table keys;     /* key i is that of state DFA_READS + i */
	struct intern_table mark_lists, appends;
	ARRAY(struct register_matrix) matrices; /* by key */

	/* The state in the making. */
	struct kernel kernel;
	struct register_matrix matrix;
	struct dfa_arc *arcs;

	/* The arc in the making, and the matrix of values that it leads to. */
	word_array key, marks, row_of, values;
	uint32_t rows;
	word_array carried; /* by row of `matrix`: the row of values that equals it, or NOT_YET */
	ARRAY(struct register_op) ops;
};

/* subset_rows.c */

/* Adds to the arc the operation that gives a register a value, unless it has that. */
bool subset_emit(struct determinizer *self, uint32_t to, uint32_t value);

/*
 * Starts a new row after the distinct ones, with the values of these registers or, given NULL, with
 * none set. NULL if memory is short.
 */
uint32_t *subset_start_row(struct determinizer *self, const uint32_t *registers);

/* Gives that row to the next configuration, and keeps it unless an earlier one equals it. */
bool subset_finish_row(struct determinizer *self);

/* Gives the next configuration the row of an old one. */
bool subset_carry_row(struct determinizer *self, uint32_t config);

/* Gives every configuration its old row, for an arc that reads nothing. */
bool subset_carry_all_rows(struct determinizer *self);

/* Starts the row of values at the end of a path. NULL if memory is short. */
uint32_t *subset_follow_path(struct determinizer *self, const struct closure_path *path);

/* Adds TDFA(0)'s extra row: the position, for each tag in the kernel's closure. */
bool subset_store_ahead(struct determinizer *self, const struct kernel *kernel, uint32_t position);

/* subset_states.c */

/* Completes the arc in the making: it leads to a state with this kernel and the values at hand. */
bool subset_enter_state(struct determinizer *self, const struct kernel *kernel, uint32_t answer,
                        struct dfa_state model, uint32_t *state);

/* The same for a state that reads. TDFA(0) stores the register `position` on entering it. */
bool subset_enter_reading_state(struct determinizer *self, const struct kernel *kernel,
                                uint32_t position, uint32_t *state);

#endif
