#include "regex/automata/whole.h"

enum rx_status
whole_dfa_build(struct whole_dfa *whole, const struct tnfa *nfa, enum rx_engine kind,
                unsigned without)
{
	*whole = (struct whole_dfa){ .determinizer = determinizer_new(nfa, kind) };
	if (whole->determinizer == NULL)
		return RX_NO_MEMORY;

	const struct dfa *growing = determinizer_dfa(whole->determinizer);
	enum rx_status status = RX_OK;

	for (uint32_t state = 0; state < growing->states.count && status == RX_OK; state++)
		status = determinizer_explore(whole->determinizer, state);
	if (status == RX_NO_MEMORY || !determinizer_snapshot(whole->determinizer, &whole->dfa))
		return RX_NO_MEMORY;
	whole->built = dfa_measure(&whole->dfa);
	return dfa_optimize(&whole->dfa, without) ? status : RX_NO_MEMORY;
}

void
whole_dfa_free(struct whole_dfa *whole)
{
	dfa_free(&whole->dfa);
	determinizer_free(whole->determinizer);
}
