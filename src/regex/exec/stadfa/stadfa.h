/*
 * stadfa.h: the store-transfer-accept DFA of Chowdhury (2018, chapter 4).
 *
 * It is a Moore machine: an arc is only the number of the next state, and a state has commands,
 * which run when it is entered, at position k. They work on memory cells m[i,t], where the state's
 * configuration i keeps tag t, and on the result M[t]:
 *
 *	S  store          m[i,t] := k
 *	S̄  delayed store  m[i,t] := k - 1, the position of the character just read
 *	T  transfer       m[i,t] := m[j,t]
 *	A  accept         M[t] := m[i,t]
 *
 * Departures from the thesis
 *
 * 1. The thesis builds states from followpos, and settles conflicts between commands by their
 *    subscripts (definition 7). That settles each tag by itself, so a group's two ends can come
 *    from different paths, and it is none of our three policies. Here states come from the closure
 *    that all engines share. It keeps one path for each configuration, so there are no conflicts.
 * 2. There, i is a position in the pattern. Here it is a rank in the state's order of precedence,
 *    so a path needs no transfers while it keeps its rank, and there are only as many rows of
 *    cells as paths at once (section 5.3 asks for such reuse). A match has one more row, called A.
 * 3. Algorithm 1 runs the stores, then the transfers one by one, and can write a cell that is
 *    still to be read. Here they all read before any writes, since two paths can swap ranks.
 * 4. A group means its last iteration, so tags before a character take the delayed store of
 *    section 4.3, and only those at a match's end the plain one. Section 4.4 doubts that tags on
 *    ε-arcs can be delayed. They can, since the closure is only taken once that character is
 *    known.
 * 5. The thesis has no assertions. Where $ or \b makes a match depend on the next symbol, the
 *    accept commands are delayed too: they stand in the state after that symbol, which may be the
 *    line's end. A lookaround is a state that asks, and not section 4.6.2's command that backs the
 *    input up and so loses linear time. Backreferences (4.6.4) are left to the backtracker:
 *    comparing one path's text cannot decide for a state that holds several.
 * 6. A negative tag is a transfer from a cell that is always nil. A history is one more cell in
 *    each row, and a command that copies one may add marks to it.
 */
#ifndef REGEX_EXEC_STADFA_STADFA_H
#define REGEX_EXEC_STADFA_STADFA_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/draw/draw.h"

enum stadfa_command_kind { STADFA_STORE, STADFA_DELAYED_STORE, STADFA_TRANSFER, STADFA_ACCEPT };

/* Memory is a match's registers, which are M and have nil at REG_UNSET; then m, row by row. */
struct stadfa_command {
	uint32_t kind;
	uint32_t to, from; /* a store has no `from` */
	uint32_t marks;    /* the list that is added to a history, plus one; or 0 */
};

struct stadfa_state {
	const struct stadfa_command *commands; /* the stores and transfers, then the accepts */
	/* How many stores and transfers, and how many commands in all. */
	uint32_t update_count, count;
	const uint32_t *next; /* by symbol; NULL if the run ends here */
	bool is_final;
	uint32_t pattern;   /* the pattern that a final state has matched */
	enum dfa_role role; /* DFA_IDLES and DFA_ASKS mean what they do in a TDFA */
	uint32_t question;
};

enum { STADFA_DEAD }; /* the state that the thesis calls ∅ */

struct stadfa {
	const struct tnfa *nfa;
	ARRAY(struct stadfa_state) states;
	const uint32_t *start;     /* the first state, by the symbol before the attempt */
	uint32_t accept_row;       /* where the row A starts in memory */
	uint32_t memory_size;      /* no state has more commands than this */
	uint32_t *transitions;     /* the array that `start` and each `next` point into */
	struct intern_table lists; /* lists of commands, and lists of marks */
};

/*
 * Leaves out the optimizations in `without`. RX_REFUSED: it is too large, and the result, which
 * must not be run, is the part that was built. Always free it.
 */
enum rx_status stadfa_build(struct stadfa *, const struct tnfa *, unsigned without);
void stadfa_free(struct stadfa *);

/* Counts each cell that is written as a register. False if memory is short. */
bool stadfa_measure(const struct stadfa *, struct dfa_size *);

void stadfa_draw(const struct dot_writer *, const struct stadfa *);

#endif
