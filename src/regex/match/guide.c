#include "regex/match/guide.h"

#include <stdlib.h>

#define EVERY_SYMBOL UINT64_MAX

enum {
	PASSES = 3,       /* masks start full and only shrink, so any number is safe */
	START_STATES = 64 /* that are looked at for each symbol before the start */
};

/* The symbols that are in a set, or that are not. */
static symbol_mask
mask_of(const struct alphabet *alphabet, uint32_t set, bool inside)
{
	symbol_mask mask = 0;

	if (alphabet->count > 4 * 64)
		return EVERY_SYMBOL;
	for (size_t word = 0; word < alphabet->words; word++) {
		uint32_t members = alphabet->members[set * alphabet->words + word];

		mask |= (symbol_mask)(inside ? members : ~members) << word % 2 * 32;
	}
	return mask;
}

static symbol_mask
open_symbols(const struct alphabet *alphabet, const struct sign *sign)
{
	const struct nfa_state *state = &sign->state;

	switch (state->kind) {
	case NFA_READ:
		return mask_of(alphabet, state->arg, true);
	case NFA_FORK:
		return sign->out->open | sign->arg->open;
	case NFA_AHEAD:
		return sign->out->open & mask_of(alphabet, state->arg, !state->negated);
	case NFA_ATOMIC:
		return sign->arg->open;
	case NFA_CALL_AHEAD:
		return state->negated ? EVERY_SYMBOL : sign->arg->open;
	case NFA_CALL_BEHIND:
	case NFA_BACKREF:
	case NFA_ACCEPT:
	case NFA_RETURN:
		return EVERY_SYMBOL;
	default:
		return sign->out->open;
	}
}

/* The same, given the symbol before. */
static symbol_mask
open_after(const struct alphabet *alphabet, const struct sign *sign, uint32_t behind,
           unsigned *allowance)
{
	const struct nfa_state *state = &sign->state;

	if (*allowance == 0 || state->kind == NFA_READ || state->kind >= NFA_ACCEPT)
		return sign->open;
	--*allowance;

	symbol_mask open = open_after(alphabet, sign->out, behind, allowance);

	if (state->kind == NFA_FORK)
		return open | open_after(alphabet, sign->arg, behind, allowance);
	if (state->kind == NFA_BEHIND &&
	    alphabet_has(alphabet, state->arg, behind) == state->negated)
		return 0;
	if (state->kind == NFA_BOUNDARY)
		open &= mask_of(alphabet, state->arg,
		                alphabet_has(alphabet, state->arg, behind) == state->negated);
	return open & sign->open;
}

static void
find_run(struct sign *fork)
{
	bool greedy = fork->out->state.kind == NFA_READ && fork->out->out == fork;
	const struct sign *body = greedy ? fork->out : fork->arg;

	if (body->state.kind != NFA_READ || body->out != fork)
		return;
	fork->run = greedy ? GREEDY_RUN : LAZY_RUN;
	fork->members = body->members;
	fork->gives_back = (fork->out->open & fork->arg->open) != 0;
}

/* Once a backreference or a condition has come, a tag's value from a failed path might be read. */
static void
forget_certainty(struct sign *signs, size_t count)
{
	while (count > 0 && signs[count - 1].state.kind != NFA_BACKREF &&
	       signs[count - 1].state.kind != NFA_IS_SET)
		count--;
	for (size_t i = 0; i < count; i++)
		if (signs[i].state.kind == NFA_TAG)
			signs[i].state.certain = false;
}

static bool
is_assertion(const struct sign *sign)
{
	return sign->state.kind >= NFA_BEHIND && sign->state.kind <= NFA_BOUNDARY;
}

static void
find_first_run(struct guide *guide, const struct alphabet *alphabet)
{
	const struct sign *sign = guide->signs[NFA_START].out;
	bool asserts = false, starts_once = true;

	for (; sign->state.kind == NFA_TAG || is_assertion(sign); sign = sign->out)
		asserts |= is_assertion(sign);
	if (sign->state.kind != NFA_READ || sign->out->members != sign->members ||
	    sign->out->run != GREEDY_RUN)
		return;
	for (uint32_t symbol = 0; symbol < alphabet->count; symbol++)
		starts_once &=
		    !sign_reads(sign, symbol) || (guide->starts[symbol] & sign->open) == 0;
	guide->starts_once = starts_once;
	if (starts_once || !asserts)
		guide->first_run = sign->out;
}

bool
guide_build(struct guide *guide, const struct tnfa *nfa)
{
	const struct alphabet *alphabet = nfa->alphabet;
	size_t count = nfa->states.count;
	struct sign *signs = guide->signs = calloc(count, sizeof *signs);

	guide->starts = calloc(alphabet->count, sizeof *guide->starts);
	if (signs == NULL || guide->starts == NULL)
		return false;
	for (size_t i = 0; i < count; i++) {
		struct nfa_state state = nfa->states.at[i];
		bool has_arg = state.kind == NFA_FORK || state.kind >= NFA_ATOMIC;

		signs[i] = (struct sign){ .state = state,
			                  .number = (uint32_t)i,
			                  .open = EVERY_SYMBOL,
			                  .out = &signs[state.out],
			                  .arg = &signs[has_arg ? state.arg : state.out] };
		if (state.kind == NFA_READ)
			signs[i].members = alphabet->members + state.arg * alphabet->words;
	}
	forget_certainty(signs, count);
	for (int pass = 0; pass < PASSES; pass++)
		for (size_t i = 0; i < count; i++)
			signs[i].open = open_symbols(alphabet, &signs[i]);
	for (size_t i = 0; i < count; i++)
		if (signs[i].state.kind == NFA_FORK && !signs[i].state.circular)
			find_run(&signs[i]);

	guide->anchored = true;
	for (uint32_t symbol = 0; symbol < alphabet->count; symbol++) {
		guide->starts[symbol] =
		    open_after(alphabet, signs[NFA_START].out, symbol, &(unsigned){ START_STATES });
		guide->anchored &= symbol == SYMBOL_EDGE || guide->starts[symbol] == 0;
	}
	guide->entry = signs[NFA_START].out;
	if (alphabet->count <= 64 && is_assertion(guide->entry))
		guide->entry = guide->entry->out;
	find_first_run(guide, alphabet);
	return true;
}

void
guide_free(struct guide *guide)
{
	free(guide->signs);
	free(guide->starts);
}

int
guide_byte_due(const struct sign *run, const union cell *cells, const struct tags *tags)
{
	const struct sign *next = sign_past_run(run);
	const struct nfa_state *close = next->state.kind == NFA_TAG ? &next->state : NULL;

	for (next = close != NULL ? next->out : next; is_assertion(next);)
		next = next->out;

	const struct nfa_state *reference = &next->state;

	if (reference->kind != NFA_BACKREF || reference->negated)
		return -1;

	bool is_closing = close != NULL && close->arg == reference->arg + 1;
	const char *start = cells[is_closing ? tags->end + reference->arg : reference->arg].at;

	/* A group that closes after the run is empty only at its start, where the due byte is. */
	bool has_text = is_closing ? start != NULL : start != cells[reference->arg + 1].at;

	return has_text && *start > '\r' && *start < 0x7F ? *start : -1;
}

bool
guide_move_run(const struct sign *run, const struct subject *subject, const char *entry,
               const char **end, bool may_stay, int due)
{
	symbol_mask open = sign_past_run(run)->open;
	bool lazy = run->run == LAZY_RUN;

	for (const char *at = *end;; may_stay = true) {
		struct letter letter = subject_read(subject, at);
		bool found = (due < 0 || *at == due) && mask_has(open, letter.symbol) && may_stay;

		if (found || (lazy ? !sign_reads(run, letter.symbol) : at == entry)) {
			*end = at;
			return found;
		}
		if (lazy)
			at += letter.width;
		else if (due < 0)
			at -= subject_read_before(subject, at).width;
		else
			while (--at > entry && *at != due)
				continue;
	}
}
