#include "regex/automata/dfa/optimize.h"

#include "regex/automata/dfa/minimize.h"
#include "regex/automata/dfa/registers.h"

bool
dfa_optimize(struct dfa *dfa, struct dfa_profile *profile, unsigned without)
{
	return dfa_optimize_registers(dfa, profile, without) &&
	       ((without & RX_WITHOUT_MINIMIZATION) || dfa_minimize(dfa, profile));
}
