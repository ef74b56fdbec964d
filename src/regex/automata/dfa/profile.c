#include "regex/automata/dfa/profile.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "regex/automata/dfa/dfa.h"

bool
profile_cover(struct dfa_profile *profile, uint32_t state)
{
	size_t old = profile->counts.count, end = ((size_t)state + 1) * profile->symbols;

	assert(profile->symbols > 0);
	if (end <= old)
		return true;
	if (!ARRAY_RESERVE(&profile->counts, end))
		return false;
	memset(profile->counts.at + old, 0, (end - old) * sizeof(uint32_t));
	profile->counts.count = end;
	return true;
}

bool
profile_quotient(struct dfa_profile *copy, const struct dfa_profile *profile,
                 const uint32_t *number)
{
	size_t symbols = profile->symbols;

	*copy = (struct dfa_profile){ .symbols = profile->symbols };
	for (size_t state = 0; state * symbols < profile->counts.count; state++) {
		if (number[state] == DFA_UNEXPLORED) /* it was never left */
			continue;
		if (!profile_cover(copy, number[state]))
			return false;

		const uint32_t *from = profile->counts.at + state * symbols;
		uint32_t *to = copy->counts.at + number[state] * symbols;

		for (size_t symbol = 0; symbol < symbols; symbol++)
			to[symbol] += from[symbol];
	}
	return true;
}

void
profile_free(struct dfa_profile *profile)
{
	free(profile->counts.at);
	*profile = (struct dfa_profile){ .symbols = profile->symbols };
}
