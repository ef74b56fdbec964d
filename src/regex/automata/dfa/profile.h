/*
 * profile.h: how often some input took each transition of an automaton. It is kept apart from the
 * automaton, which is the same whatever the input, and only guides how that is optimized.
 */
#ifndef REGEX_AUTOMATA_DFA_PROFILE_H
#define REGEX_AUTOMATA_DFA_PROFILE_H

#include <stdint.h>

#include "base/array.h"

/* Zero it, then set `symbols`. A zeroed one is the profile of no input. */
struct dfa_profile {
	uint32_t symbols;
	/* A row for each of the first states; later ones have no counts yet. */
	ARRAY(uint32_t) counts;
};

/* Adds rows until the state has one. This and the next return false if memory is short. */
bool profile_cover(struct dfa_profile *, uint32_t state);

/* Fills in `copy` for an automaton in which state i has become state number[i]. */
bool profile_quotient(struct dfa_profile *copy, const struct dfa_profile *, const uint32_t *number);

void profile_free(struct dfa_profile *);

/*
 * False if memory is short. Counts stop at 16 bits, so that the sum of those of merged states
 * cannot overflow.
 */
static inline bool
profile_count(struct dfa_profile *profile, uint32_t state, uint32_t symbol)
{
	size_t index = (size_t)state * profile->symbols + symbol;

	if (index >= profile->counts.count && !profile_cover(profile, state))
		return false;
	profile->counts.at[index] += profile->counts.at[index] < UINT16_MAX;
	return true;
}

static inline uint32_t
profile_taken(const struct dfa_profile *profile, size_t state, uint32_t symbol)
{
	size_t index = state * profile->symbols + symbol;

	return index < profile->counts.count ? profile->counts.at[index] : 0;
}

#endif
