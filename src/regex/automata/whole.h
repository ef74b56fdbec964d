/* whole.h: an automaton built ahead, for an engine that is forced and for looking inside. */
#ifndef REGEX_AUTOMATA_WHOLE_H
#define REGEX_AUTOMATA_WHOLE_H

#include "regex/automata/determinize.h"

struct whole_dfa {
	struct dfa dfa;        /* optimized */
	struct dfa_size built; /* before that */
	struct determinizer *determinizer;
};

/* On RX_REFUSED the result is the part that the budget allowed. Always free it. */
enum rx_status whole_dfa_build(struct whole_dfa *, const struct tnfa *, enum rx_engine kind,
                               unsigned without);
void whole_dfa_free(struct whole_dfa *);

#endif
