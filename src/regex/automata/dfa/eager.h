/* eager.h: an automaton built ahead, for an engine that is forced and for --explain and --dot. */
#ifndef REGEX_AUTOMATA_DFA_EAGER_H
#define REGEX_AUTOMATA_DFA_EAGER_H

#include "regex/automata/dfa/determinize.h"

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
