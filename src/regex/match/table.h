/* table.h: an automaton with registers, laid out for the tuned loop of table_loop.h. */
#ifndef REGEX_MATCH_TABLE_H
#define REGEX_MATCH_TABLE_H

#include "regex/match/attempt.h"
#include "regex/match/shortcut.h"

/* All that is rare. An entry with none of these just stores the position and moves on. */
enum action {
	ACTION_SHORTCUT = 1 << 0, /* the next state skips or has a stride */
	ACTION_OPERATE = 1 << 1,  /* there are operations beyond the one store */
	ACTION_IDLE = 1 << 2,
	ACTION_ASK = 1 << 3,
	ACTION_STOP = 1 << 4,
	ACTION_DECODE = 1 << 5,
};

struct entry {
	const struct row *next;
	uint16_t store; /* the register that takes the position; CELL_HERE if none needs it */
	uint16_t action;
	uint32_t ops; /* where they start in the table's; one to CELL_UNSET ends them */
};

struct row {
	struct skip skip;
	bool skips;
	const struct stride *stride; /* or NULL */
	const struct row *after_stride;
	uint32_t question;
	enum outcome outcome;   /* of a state that ends the run */
	struct entry entries[]; /* by column */
};

struct table {
	const struct row *entry;
	bool looks_back;        /* the entry's arcs differ, as for ^ and \b */
	uint32_t *pair_columns; /* NULL, or those of bytes and then of two-byte codes */
	ARRAY(struct op) ops;
	union cell *registers;
	const struct intern_table *mark_lists;
	struct arena arena;
};

struct table_options {
	bool shortcuts;
	bool mostly_wide; /* much of the text is not ASCII */
	bool idles;       /* stop when idle, for a prefilter */
};

/* NULL if memory is short. The dfa's mark lists must outlive the table. */
struct table *table_new(const struct dfa *, const struct subject *, struct table_options);
void table_free(struct table *);

/* Does an OP_APPEND. False if memory is short. */
bool table_append(const struct table *, struct scene *, const struct op *);

#endif
