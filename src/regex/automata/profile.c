#include "regex/automata/profile.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* A state's counts, which are added if need be. NULL if memory is short. */
static uint32_t *
row_of(struct dfa_profile *profile, uint32_t state)
{
	size_t old = profile->counts.count, end = ((size_t)state + 1) * profile->symbols;

	assert(profile->symbols > 0);
	if (end > old) {
		if (!ARRAY_RESERVE(&profile->counts, end))
			return NULL;
		memset(profile->counts.at + old, 0, (end - old) * sizeof(uint32_t));
		profile->counts.count = end;
	}
	return profile->counts.at + end - profile->symbols;
}

/* Counts stop at 16 bits, so that the sum of those of merged states cannot overflow. */
bool
profile_count(struct dfa_profile *profile, uint32_t state, uint32_t symbol)
{
	uint32_t *row = row_of(profile, state);

	if (row != NULL && row[symbol] < UINT16_MAX)
		row[symbol]++;
	return row != NULL;
}

bool
profile_quotient(struct dfa_profile *copy, const struct dfa_profile *profile,
                 const uint32_t *number)
{
	*copy = (struct dfa_profile){ .symbols = profile->symbols };
	for (size_t state = 0; state * profile->symbols < profile->counts.count; state++) {
		uint32_t *row = row_of(copy, number[state]);

		if (row == NULL)
			return false;
		for (uint32_t symbol = 0; symbol < profile->symbols; symbol++)
			row[symbol] += profile_taken(profile, state, symbol);
	}
	return true;
}

void
profile_free(struct dfa_profile *profile)
{
	free(profile->counts.at);
	*profile = (struct dfa_profile){ .symbols = profile->symbols };
}
