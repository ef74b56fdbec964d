#include "regex/exec/tdfa/tdfa.h"

#include "regex/automata/optimize.h"

enum {
	LESSON = 16 << 10,  /* bytes shown before the first table, and at least between two */
	ATTEMPT_BYTES = 32, /* an attempt costs as much as this many bytes more */
	MOST_OPS_PER_SYMBOL = 4,
};

static bool
follow(struct tutor *tutor, struct match_context *context, const struct attempt *attempt)
{
	const struct dfa *dfa = determinizer_dfa(tutor->determinizer);
	const char *at = attempt->from;
	struct input_symbol letter = { subject_read_before(&context->subject, at).symbol, 0 };

	for (uint32_t number = DFA_ENTRY;;) {
		enum rx_status status = determinizer_explore(tutor->determinizer, number);

		if (status != RX_OK) {
			tutor->full = true;
			return status == RX_REFUSED;
		}

		const struct dfa_state *state = &dfa->states.at[number];
		bool holds;

		if (state->role == DFA_ASKS) {
			if (!context->look_holds(context, state->question, at, &holds))
				return false;
			letter = (struct input_symbol){ holds, 0 };
		} else if (state->role != DFA_ENTRY) {
			letter = subject_read(&context->subject, at);
			tutor->letters++;
			tutor->wide_letters += letter.width > 1 && (uint8_t)*at >= 0x80;
		}
		if (!profile_count(&tutor->profile, number, letter.symbol))
			return false;
		number = dfa_arc(state, letter.symbol)->target;
		if (dfa->states.at[number].role != DFA_ASKS)
			at += letter.width;
		if (number < DFA_READS || (dfa->states.at[number].role == DFA_IDLES &&
		                           letter.width > 0 && at > attempt->hold))
			return true;
	}
}

bool
tutor_show(struct tutor *tutor, struct match_context *context, const struct attempt *attempt)
{
	if (tutor->determinizer == NULL)
		tutor->determinizer = determinizer_new(tutor->nfa, RX_TDFA);
	if (tutor->determinizer == NULL)
		return false;
	tutor->profile.symbols = tutor->nfa->alphabet->count;
	tutor->debt += (size_t)(attempt->stop - attempt->from) + ATTEMPT_BYTES;
	return tutor->full || follow(tutor, context, attempt);
}

/* Optimizing takes about as long as determinizing did; a unit of that, as long as a slow byte. */
bool
tutor_is_due(const struct tutor *tutor)
{
	size_t work = determinizer_work(tutor->determinizer);

	if (work == tutor->grown)
		return false;
	return (tutor->without & RX_WITHOUT_WARM_UP) || tutor->debt >= MAX(LESSON, work / 2);
}

static bool
is_dense(const struct dfa *dfa, const struct dfa_profile *profile)
{
	size_t symbols = 0, ops = 0;

	for (const struct dfa_state *state = dfa->states.at;
	     state < dfa->states.at + dfa->states.count; state++) {
		for (uint32_t symbol = 0;
		     state->arc_count > 0 && symbol < dfa->nfa->alphabet->count; symbol++) {
			size_t taken =
			    profile_taken(profile, (size_t)(state - dfa->states.at), symbol);

			symbols += taken;
			ops += taken * dfa_arc(state, symbol)->count;
		}
	}
	return ops > MOST_OPS_PER_SYMBOL * symbols;
}

enum rx_status
tutor_make_table(struct tutor *tutor, const struct subject *subject,
                 struct tdfa_table_options options, struct tdfa_table **table)
{
	enum rx_status status = RX_NO_MEMORY;
	struct dfa dfa;
	struct dfa_profile profile;

	tutor->grown = determinizer_work(tutor->determinizer);
	tutor->debt = 0;
	options.mostly_wide = 4 * tutor->wide_letters > tutor->letters;
	if (determinizer_snapshot(tutor->determinizer, &tutor->profile, &dfa, &profile) &&
	    dfa_optimize(&dfa, &profile, tutor->without)) {
		if (dfa.states.at[DFA_ENTRY].arc_count == 0 || is_dense(&dfa, &profile))
			status = RX_NONE;
		else if ((*table = table_new(&dfa, &profile, subject, options)) != NULL)
			status = RX_OK;
	}
	dfa_free(&dfa);
	profile_free(&profile);
	return status;
}

void
tutor_free(struct tutor *tutor)
{
	determinizer_free(tutor->determinizer);
	profile_free(&tutor->profile);
	*tutor = (struct tutor){ .nfa = tutor->nfa, .without = tutor->without };
}
