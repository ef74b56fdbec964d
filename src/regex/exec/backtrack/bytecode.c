#include "regex/exec/backtrack/bytecode.h"

#include <assert.h>
#include <stdlib.h>

#define EVERY_SYMBOL UINT64_MAX

enum {
	PASSES = 3,       /* masks start full and only shrink, so any number is safe */
	START_STATES = 64 /* the most states that open_after visits for one symbol */
};

static const uint32_t *
members_of(const struct alphabet *alphabet, uint32_t set)
{
	return alphabet->members + set * alphabet->words;
}

/* The symbols that are in a set, or that are not. */
static symbol_mask
mask_of(const struct alphabet *alphabet, const uint32_t *set, bool inside)
{
	symbol_mask mask = 0;

	assert(set != NULL);
	if (alphabet->count > 4 * 64)
		return EVERY_SYMBOL;
	for (size_t word = 0; word < alphabet->words; word++) {
		uint32_t members = set[word];

		mask |= (symbol_mask)(inside ? members : ~members) << word % 2 * 32;
	}
	return mask;
}

static symbol_mask
open_symbols(const struct alphabet *alphabet, const struct instruction *instruction)
{
	const struct nfa_state *state = &instruction->state;

	switch (state->kind) {
	case NFA_READ:
		return mask_of(alphabet, instruction->members, true);
	case NFA_FORK:
		return instruction->out->open | instruction->arg->open;
	case NFA_AHEAD:
		return instruction->out->open &
		       mask_of(alphabet, members_of(alphabet, state->arg), !state->negated);
	case NFA_ATOMIC:
		return instruction->arg->open;
	case NFA_CALL_AHEAD:
		return instruction->out->open &
		       (state->negated ? EVERY_SYMBOL : instruction->arg->open);
	case NFA_BACKREF:
	case NFA_ACCEPT:
	case NFA_RETURN:
		return EVERY_SYMBOL;
	default:
		return instruction->out->open;
	}
}

/* The symbols that can come next at an instruction, given the symbol before. */
static symbol_mask
open_after(const struct alphabet *alphabet, const struct instruction *instruction, uint32_t behind,
           unsigned *allowance)
{
	const struct nfa_state *state = &instruction->state;

	if (*allowance == 0 || state->kind == NFA_READ || state->kind >= NFA_ACCEPT)
		return instruction->open;
	--*allowance;

	symbol_mask open = open_after(alphabet, instruction->out, behind, allowance);

	if (state->kind == NFA_FORK)
		return open | open_after(alphabet, instruction->arg, behind, allowance);
	if (state->kind == NFA_BEHIND &&
	    alphabet_has(alphabet, state->arg, behind) == state->negated)
		return 0;
	if (state->kind == NFA_BOUNDARY)
		open &= mask_of(alphabet, members_of(alphabet, state->arg),
		                alphabet_has(alphabet, state->arg, behind) == state->negated);
	return open & instruction->open;
}

/* Makes one set of a choice such as \w|-, so that it can be a set loop. False: no memory. */
static bool
merge_choice(struct instruction *fork, struct arena *arena, size_t words)
{
	const struct instruction *first = fork->out, *second = fork->arg;

	if (fork->state.kind != NFA_FORK || first->state.kind != NFA_READ ||
	    second->state.kind != NFA_READ || first->out != second->out)
		return true;

	uint32_t *members = arena_alloc(arena, words, sizeof *members);

	if (members == NULL)
		return false;
	for (size_t word = 0; word < words; word++)
		members[word] = first->members[word] | second->members[word];
	fork->state.kind = NFA_READ;
	fork->members = members;
	fork->out = fork->arg = first->out;
	return true;
}

static void
find_loop(struct instruction *fork)
{
	bool greedy = fork->out->state.kind == NFA_READ && fork->out->out == fork;
	const struct instruction *body = greedy ? fork->out : fork->arg;

	if (body->state.kind != NFA_READ || body->out != fork)
		return;
	fork->loop = greedy ? GREEDY_LOOP : LAZY_LOOP;
	fork->members = body->members;
	fork->may_backtrack = (fork->out->open & fork->arg->open) != 0;
}

/*
 * Clears `certain` on the tags that come after a backreference or a condition in the pattern. Those
 * states might read a value that a failed path has left in the tag, so it has to be undone.
 */
static void
forget_certainty(struct instruction *instructions, size_t count)
{
	while (count > 0 && instructions[count - 1].state.kind != NFA_BACKREF &&
	       instructions[count - 1].state.kind != NFA_IS_SET)
		count--;
	for (size_t i = 0; i < count; i++)
		if (instructions[i].state.kind == NFA_TAG)
			instructions[i].state.certain = false;
}

static bool
is_assertion(const struct instruction *instruction)
{
	return instruction->state.kind >= NFA_BEHIND && instruction->state.kind <= NFA_BOUNDARY;
}

static void
find_first_loop(struct bytecode *bytecode, const struct alphabet *alphabet)
{
	const struct instruction *instruction = bytecode->instructions[NFA_START].out;
	bool asserts = false, starts_once = true;

	for (; instruction->state.kind == NFA_TAG || is_assertion(instruction);
	     instruction = instruction->out)
		asserts |= is_assertion(instruction);
	if (instruction->state.kind != NFA_READ)
		return;
	while (instruction->out->state.kind == NFA_READ &&
	       instruction->out->members == instruction->members)
		instruction = instruction->out;
	if (instruction->out->members != instruction->members ||
	    instruction->out->loop != GREEDY_LOOP)
		return;
	for (uint32_t symbol = 0; symbol < alphabet->count; symbol++)
		starts_once &= !instruction_reads(instruction, symbol) ||
		               (bytecode->starts[symbol] & instruction->open) == 0;
	bytecode->starts_once = starts_once;
	if (starts_once || !asserts)
		bytecode->first_loop = instruction->out;
}

bool
bytecode_build(struct bytecode *bytecode, const struct tnfa *nfa)
{
	const struct alphabet *alphabet = nfa->alphabet;
	size_t count = nfa->states.count;
	struct instruction *instructions = bytecode->instructions =
	    calloc(count, sizeof *instructions);

	bytecode->starts = calloc(alphabet->count, sizeof *bytecode->starts);
	if (instructions == NULL || bytecode->starts == NULL)
		return false;
	for (size_t i = 0; i < count; i++) {
		struct nfa_state state = nfa->states.at[i];
		bool has_arg = state.kind == NFA_FORK || state.kind >= NFA_ATOMIC;

		instructions[i] =
		    (struct instruction){ .state = state,
			                  .number = (uint32_t)i,
			                  .open = EVERY_SYMBOL,
			                  .out = &instructions[state.out],
			                  .arg = &instructions[has_arg ? state.arg : state.out] };
		if (state.kind == NFA_READ)
			instructions[i].members = members_of(alphabet, state.arg);
		bytecode->ignores_case |= state.kind == NFA_BACKREF && state.negated;
	}
	forget_certainty(instructions, count);
	for (size_t i = 0; i < count; i++)
		if (i != NFA_START &&
		    !merge_choice(&instructions[i], &bytecode->arena, alphabet->words))
			return false;
	for (int pass = 0; pass < PASSES; pass++)
		for (size_t i = 0; i < count; i++)
			instructions[i].open = open_symbols(alphabet, &instructions[i]);
	for (size_t i = 0; i < count; i++)
		if (instructions[i].state.kind == NFA_FORK && !instructions[i].state.circular)
			find_loop(&instructions[i]);

	bytecode->anchored = true;
	for (uint32_t symbol = 0; symbol < alphabet->count; symbol++) {
		bytecode->starts[symbol] = open_after(alphabet, instructions[NFA_START].out, symbol,
		                                      &(unsigned){ START_STATES });
		bytecode->anchored &= symbol == SYMBOL_EDGE || bytecode->starts[symbol] == 0;
	}
	bytecode->entry = instructions[NFA_START].out;
	if (alphabet->count <= 64 && is_assertion(bytecode->entry))
		bytecode->entry = bytecode->entry->out;
	find_first_loop(bytecode, alphabet);
	return true;
}

void
bytecode_free(struct bytecode *bytecode)
{
	free(bytecode->instructions);
	free(bytecode->starts);
	arena_free(&bytecode->arena);
}

int
set_loop_next_byte(const struct instruction *loop, const union tag_register *registers,
                   const struct tag_layout *tags)
{
	const struct instruction *next = set_loop_exit(loop);
	const struct nfa_state *close = next->state.kind == NFA_TAG ? &next->state : NULL;

	for (next = close != NULL ? next->out : next; is_assertion(next);)
		next = next->out;

	const struct nfa_state *reference = &next->state;

	if (reference->kind != NFA_BACKREF || reference->negated)
		return -1;

	bool is_closing = close != NULL && close->arg == reference->arg + 1;
	const char *start = registers[is_closing ? tags->end + reference->arg : reference->arg].at;

	/*
	 * A group that closes after the loop may be empty. But then the loop ends at the group's
	 * start, where this byte is anyway.
	 */
	bool has_text = is_closing ? start != NULL : start != registers[reference->arg + 1].at;

	return has_text && *start > '\r' && *start < 0x7F ? *start : -1;
}

bool
set_loop_move(const struct instruction *loop, const struct subject *subject, const char *entry,
              const char **end, bool may_stay, int due)
{
	symbol_mask open = set_loop_exit(loop)->open;
	bool lazy = loop->loop == LAZY_LOOP;

	for (const char *at = *end;; may_stay = true) {
		struct input_symbol input = subject_read(subject, at);
		bool found = (due < 0 || *at == due) && mask_has(open, input.symbol) && may_stay;

		if (found || (lazy ? !instruction_reads(loop, input.symbol) : at == entry)) {
			*end = at;
			return found;
		}
		if (lazy)
			at += input.width;
		else if (due < 0)
			at -= subject_read_before(subject, at).width;
		else
			while (--at > entry && *at != due)
				continue;
	}
}
