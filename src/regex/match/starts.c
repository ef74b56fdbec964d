#include "regex/match/starts.h"

#include <stdlib.h>

#include "regex/match/loops.h"

static void
plan_sieves(struct starts *starts, const struct guide *guide, const struct alphabet *alphabet)
{
	symbol_mask first = 0;

	for (uint32_t symbol = 0; symbol < alphabet->count; symbol++)
		first |= guide->starts[symbol];
	starts->first = sieve_of_wide(false);
	starts->before = sieve_of_wide(true);
	for (unsigned byte = 0; byte < 0x80; byte++) {
		if (mask_has(first, alphabet->near[byte]))
			sieve_add(&starts->first, byte);
		if (byte < ' ' || guide->starts[alphabet->near[byte]] != 0)
			sieve_add(&starts->before, byte);
	}
}

/*
 * Follows the states that every path takes first. `places` has, for each tag, one more than the
 * offset at which it was last set; or 0.
 */
static void
plan_echoes(struct starts *starts, const struct sign *sign, uint32_t line_end, uint32_t *places)
{
	for (uint32_t offset = 0; offset < ECHO_REACH && starts->echo_count < MOST_ECHOES;
	     sign = sign->out) {
		uint32_t tag = sign->state.arg;

		switch (sign->state.kind) {
		case NFA_READ:
			if (sign_reads(sign, line_end)) /* which may be a CRLF */
				return;
			offset++;
			break;
		case NFA_TAG:
			places[tag] = offset + 1;
			break;
		case NFA_BACKREF:
			if (places[tag] == 0 || places[tag + 1] <= places[tag])
				return;
			for (uint32_t call = places[tag] - 1; call < places[tag + 1] - 1;
			     call++, offset++)
				if (offset < ECHO_REACH && starts->echo_count < MOST_ECHOES)
					starts->echoes[starts->echo_count++] =
					    (struct echo){ (uint8_t)call, (uint8_t)offset,
						           sign->state.negated ? 'a' ^ 'A' : 0 };
			break;
		case NFA_FORK:
		case NFA_UNSET:
			return;
		default:
			if (sign->state.kind >= NFA_ACCEPT)
				return;
		}
	}
}

bool
starts_plan(struct starts *starts, const struct guide *guide, const struct tnfa *nfa,
            const struct rx_options *options)
{
	starts->guide = guide;
	if (guide->anchored || options->without & RX_WITHOUT_PREFILTER)
		return true;

	uint32_t *places = calloc(nfa->tags->end, sizeof *places);

	if (places == NULL)
		return false;
	plan_sieves(starts, guide, nfa->alphabet);
	plan_echoes(starts, guide->entry,
	            options->one_subject ? nfa->alphabet->near['\n'] : SYMBOL_EDGE, places);
	starts->sift = loops_choose(options->without)->sift_starts;
	free(places);
	return true;
}
