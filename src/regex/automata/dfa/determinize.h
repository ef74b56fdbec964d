/*
 * determinize.h: TNFA -> automaton with registers, a state at a time, so that the caller can build
 * all of it or only the part that its input uses.
 */
#ifndef REGEX_AUTOMATA_DFA_DETERMINIZE_H
#define REGEX_AUTOMATA_DFA_DETERMINIZE_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/dfa/profile.h"

/* `kind` is RX_TDFA, RX_TDFA0 or RX_STADFA. NULL: memory is short. */
struct determinizer *determinizer_new(const struct tnfa *, enum rx_engine kind);
void determinizer_free(struct determinizer *);

/*
 * The budget is some 8 MB and a tenth of a second. This raises it for an engine that has no
 * fallback, by a factor of up to 16 that grows with the TNFA's size. So a small pattern that
 * explodes is still refused quickly.
 */
void determinizer_raise_budget(struct determinizer *);

/* The automaton so far. Its array of states moves as it grows. */
struct dfa *determinizer_dfa(struct determinizer *);

/* The work so far. A unit is about ten instructions. */
size_t determinizer_work(const struct determinizer *);

/* How many states have their arcs. */
size_t determinizer_explored(const struct determinizer *);

/* Gives a state its arcs, unless it has them. RX_REFUSED: the budget in bytes or work is spent. */
enum rx_status determinizer_explore(struct determinizer *, uint32_t state);

/*
 * Copies the explored states for dfa_optimize, and renumbers a copy of their profile alike. The
 * determinizer must outlive `copy`.
 * False if memory is short; both copies are to be freed even then.
 */
bool determinizer_snapshot(const struct determinizer *, const struct dfa_profile *,
                           struct dfa *copy, struct dfa_profile *profile_copy);

/* eager.c: an automaton built ahead, for an engine that is forced and for --explain and --dot. */
struct eager_dfa {
	struct dfa dfa;        /* optimized */
	struct dfa_size built; /* its size before optimization */
	struct determinizer *determinizer;
};

/*
 * Explores up to `most_states`, nearest the start first. On RX_REFUSED the result is the part that
 * this or the determinizer's budget allowed. Always free it.
 */
enum rx_status eager_dfa_build(struct eager_dfa *, const struct tnfa *, enum rx_engine kind,
                               size_t most_states, unsigned without);
void eager_dfa_free(struct eager_dfa *);

#endif
