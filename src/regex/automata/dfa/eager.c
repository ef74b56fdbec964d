/* eager.c: explores, copies and optimizes an automaton in one go. */
#include "regex/automata/dfa/determinize.h"

#include "regex/automata/dfa/optimize.h"

enum rx_status
eager_dfa_build(struct eager_dfa *eager, const struct tnfa *nfa, enum rx_engine kind,
                size_t most_states, unsigned without)
{
	*eager = (struct eager_dfa){ .determinizer = determinizer_new(nfa, kind) };
	if (eager->determinizer == NULL)
		return RX_NO_MEMORY;
	if (kind != RX_TDFA)
		determinizer_raise_budget(eager->determinizer);

	const struct dfa *growing = determinizer_dfa(eager->determinizer);
	enum rx_status status = RX_OK;
	struct dfa_profile none = { 0 }, copy;

	for (uint32_t state = 0; state < growing->states.count && status == RX_OK; state++)
		status = state < most_states ? determinizer_explore(eager->determinizer, state)
		                             : RX_REFUSED;
	if (status == RX_NO_MEMORY ||
	    !determinizer_snapshot(eager->determinizer, &none, &eager->dfa, &copy))
		return RX_NO_MEMORY;
	eager->built = dfa_measure(&eager->dfa);
	return dfa_optimize(&eager->dfa, &copy, without) ? status : RX_NO_MEMORY;
}

void
eager_dfa_free(struct eager_dfa *eager)
{
	dfa_free(&eager->dfa);
	determinizer_free(eager->determinizer);
}
