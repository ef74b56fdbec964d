/*
 * tdfa.h: builds the part of a TDFA that the input uses.
 *
 * A line of seven (.*) fields has thousands of states, of which a real log visits about a hundred.
 * So the tutor is shown the attempts that a slower engine had to make, explores the states on their
 * way, and now and then optimizes what it has into a table. Where the table ends, the attempt goes
 * to the slower engine again. Building never costs much more than the slow attempts already have.
 */
#ifndef REGEX_EXEC_TDFA_TDFA_H
#define REGEX_EXEC_TDFA_TDFA_H

#include "regex/automata/determinize.h"
#include "regex/exec/tdfa/table.h"

struct tutor {
	const struct tnfa *nfa;
	unsigned without;
	struct determinizer *determinizer;
	struct dfa_profile profile;
	bool full;                    /* its budget is spent */
	size_t grown;                 /* its work at the last table */
	size_t letters, wide_letters; /* shown */
	size_t debt;                  /* bytes shown since then */
};

/* Follows an attempt. False if memory is short. */
bool tutor_show(struct tutor *, struct match_context *, const struct attempt *);

/* Whether a new table would be worth its cost. */
bool tutor_is_due(const struct tutor *);

/* RX_NONE: the automaton is so dense in operations that the multi-pass one is faster. */
enum rx_status tutor_make_table(struct tutor *, const struct subject *, struct tdfa_table_options,
                                struct tdfa_table **);

void tutor_free(struct tutor *);

#endif
