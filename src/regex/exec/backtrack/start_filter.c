#include "regex/exec/backtrack/start_filter.h"

#include <stdlib.h>

static void
plan_byte_sets(struct start_filter *starts, const struct bytecode *bytecode,
               const struct alphabet *alphabet)
{
	symbol_mask first = 0;

	for (uint32_t symbol = 0; symbol < alphabet->count; symbol++)
		first |= bytecode->starts[symbol];
	starts->first = shufti_of_wide(false);
	starts->before = shufti_of_wide(true);
	for (unsigned byte = 0; byte < 0x80; byte++) {
		if (mask_has(first, alphabet->near[byte]))
			shufti_add(&starts->first, byte);
		if (byte < ' ' || bytecode->starts[alphabet->near[byte]] != 0)
			shufti_add(&starts->before, byte);
	}
}

/*
 * Follows the states that every path takes first. `places` has, for each tag, one more than the
 * offset at which it was last set; or 0.
 */
static void
plan_equalities(struct start_filter *starts, const struct instruction *instruction,
                uint32_t line_end, uint32_t *places)
{
	for (uint32_t offset = 0;
	     offset < EQUALITY_REACH && starts->equality_count < MOST_EQUALITIES;
	     instruction = instruction->out) {
		uint32_t tag = instruction->state.arg;

		switch (instruction->state.kind) {
		case NFA_READ:
			if (instruction_reads(instruction, line_end)) /* which may be a CRLF */
				return;
			offset++;
			break;
		case NFA_TAG:
			places[tag] = offset + 1;
			break;
		case NFA_BACKREF:
			if (places[tag] == 0 || places[tag + 1] <= places[tag])
				return;
			for (uint32_t first = places[tag] - 1; first < places[tag + 1] - 1;
			     first++, offset++)
				if (offset < EQUALITY_REACH &&
				    starts->equality_count < MOST_EQUALITIES)
					starts->equalities[starts->equality_count++] =
					    (struct byte_equality){ (uint8_t)first, (uint8_t)offset,
						                    instruction->state.negated
						                        ? 'a' ^ 'A'
						                        : 0 };
			break;
		case NFA_FORK:
		case NFA_UNSET:
			return;
		default:
			if (instruction->state.kind >= NFA_ACCEPT)
				return;
		}
	}
}

enum { RUN_STATES = 256 }; /* the most instructions that plan_run explores */

/*
 * Adds to `run_ends` the bytes outside the run that an instruction reads. Returns whether it also
 * reads any inside.
 */
static bool
reads_in_run(struct start_filter *starts, const struct instruction *read,
             const struct alphabet *alphabet)
{
	bool stays = false;

	for (unsigned byte = ' '; byte < 0x80; byte++) {
		if (!instruction_reads(read, alphabet->near[byte]))
			continue;
		if (shufti_has(&starts->run, byte))
			stays = true;
		else if (!shufti_has(&starts->run_ends, byte))
			shufti_add(&starts->run_ends, byte);
	}
	return stays;
}

/* Adds an instruction to the list unless it is there. False if there is no room. */
static bool
reach_once(const struct instruction **reached, size_t *count, const struct instruction *next)
{
	for (size_t i = 0; i < *count; i++)
		if (reached[i] == next)
			return true;
	if (*count == RUN_STATES)
		return false;
	reached[(*count)++] = next;
	return true;
}

/*
 * Takes the first set that is read as the run's, and explores all paths that stay in it. False if
 * one of them may match, or read what is not known, before the run ends.
 */
static bool
plan_run(struct start_filter *starts, const struct instruction *entry,
         const struct alphabet *alphabet)
{
	const struct instruction *reached[RUN_STATES] = { entry };
	size_t count = 1;
	bool has_set = false;

	starts->run = starts->run_ends = shufti_of_wide(false);
	for (size_t i = 0; i < count; i++) {
		const struct instruction *instruction = reached[i];
		enum nfa_kind kind = instruction->state.kind;

		if (kind == NFA_ACCEPT || kind == NFA_BACKREF || kind == NFA_ATOMIC)
			return false;
		for (unsigned byte = ' '; kind == NFA_READ && !has_set && byte < 0x80; byte++)
			if (instruction_reads(instruction, alphabet->near[byte]))
				shufti_add(&starts->run, byte);
		has_set |= kind == NFA_READ;
		if (kind == NFA_READ && !reads_in_run(starts, instruction, alphabet))
			continue;
		if (!reach_once(reached, &count, instruction->out) ||
		    (kind == NFA_FORK && !reach_once(reached, &count, instruction->arg)))
			return false;
	}
	return true;
}

bool
start_filter_build(struct start_filter *starts, const struct bytecode *bytecode,
                   const struct regex_program *program, const struct simd_loops *loops)
{
	const struct tnfa *nfa = &program->nfa;
	const struct rx_options *options = program->options;

	starts->bytecode = bytecode;
	if (bytecode->anchored || options->without & RX_WITHOUT_PREFILTER)
		return true;

	uint32_t *places = calloc(nfa->tags->end, sizeof *places);

	if (places == NULL)
		return false;
	plan_byte_sets(starts, bytecode, nfa->alphabet);
	plan_equalities(starts, bytecode->entry,
	                options->one_subject ? nfa->alphabet->near['\n'] : SYMBOL_EDGE, places);
	starts->has_run = plan_run(starts, bytecode->entry, nfa->alphabet);
	starts->test_chunk = loops->filter_starts;
	free(places);
	return true;
}
