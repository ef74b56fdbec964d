/* table.h: an automaton with registers, laid out for the tuned loop of table_loop.h. */
#ifndef REGEX_EXEC_TDFA_TABLE_H
#define REGEX_EXEC_TDFA_TABLE_H

#include "regex/exec/engine.h"
#include "regex/exec/tdfa/accelerate.h"

/*
 * What an entry has to do beyond a plain step. An entry with none of these just stores the position
 * and moves on.
 */
enum table_action {
	ENTRY_ACCELERATE = 1 << 0, /* the next state is accelerated or has a trace */
	ENTRY_OPERATE = 1 << 1,    /* there are operations beyond the one store */
	ENTRY_IDLE = 1 << 2,
	ENTRY_ASK = 1 << 3,
	ENTRY_STOP = 1 << 4,
	ENTRY_DECODE = 1 << 5,
};

struct table_entry {
	const struct table_row *next;
	uint16_t store; /* the register that takes the position; REG_HERE if none needs it */
	uint16_t action;
	/* The index of its first operation in the table's; one that writes REG_UNSET ends them. */
	uint32_t ops;
};

struct table_row {
	struct accelerated_state accel;
	bool is_accelerated;
	const struct trace *trace; /* or NULL */
	const struct table_row *after_trace;
	uint32_t number, question;
	enum attempt_outcome outcome; /* the result, if this state ends the run */
	struct table_entry entries[]; /* by symbol, and one more for the bytes that need decoding */
};

struct tdfa_table {
	struct table_row **rows; /* by state */
	uint32_t row_count, register_count;
	const struct table_row *entry;
	bool looks_back; /* the entry's arcs differ, as for ^ and \b */
	/* For read_pair: the symbols of bytes, then of two-byte codes; or NULL. */
	uint32_t *pair_symbols;

	ARRAY(struct register_op) ops;
	union tag_register *registers;
	const struct intern_table *mark_lists;
	struct arena arena;
};

struct tdfa_table_options {
	bool accelerates;
	bool mostly_wide; /* much of the text is not ASCII */
	bool idles;       /* attempts stop past `hold`, for a prefilter or for the next line */
};

struct tdfa_table_options table_options(const struct regex_program *, bool has_prefilter);

/* NULL if memory is short. The dfa's mark lists must outlive the table. */
struct tdfa_table *table_new(const struct dfa *, const struct dfa_profile *, const struct subject *,
                             struct tdfa_table_options);
void table_free(struct tdfa_table *);

/* Does an OP_APPEND. False if memory is short. */
bool table_append(const struct tdfa_table *, struct match_context *, const struct register_op *);

#endif
