/*
 * closure.c: the ε-closure, for all three policies, in time linear in the TNFA.
 *
 * Precedence
 *
 * Paths are explored best first, so the first to reach a state keeps it. Under the greedy policy
 * that is a plain depth-first search.
 *
 * POSIX (Okui and Suzuki; Borsotti and Trafimovich 2019) compares two paths by the subexpressions
 * that were open where they forked: the path that stays longer in the outermost one wins, and if
 * they leave all together, the fork's own order decides. So a path that leaves a subexpression has
 * to wait until every other path inside it has been explored, and that is the only change to the
 * search. The papers keep a matrix over all pairs of configurations. But configurations that share
 * an open subexpression are neighbours in order of precedence, so the entry for any pair is the
 * least of those between, and a kernel need only hold the entries for neighbours: `shared`.
 *
 * The longest policy (Cox 2009) is the same with one subexpression, the whole match, at depth 1.
 * Under the greedy policy all depths are 0. In each case an accept cuts off the paths that share
 * nothing with it.
 */
#include "regex/automata/nfa/closure.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_WORDS = 4 }; /* a set of symbols with more words than this is narrowed in two passes */

/* Tag sequences form a tree, in which paths that fork share their past. */
struct tag_sequence {
	uint32_t before, state, length;
};

struct path_stack {
	struct closure_path *at;
	uint32_t count;
};

struct closure {
	const struct tnfa *nfa;
	struct kernel kernel;
	uint32_t ahead;
	bool searching; /* nothing has been accepted before this step */

	uint64_t clock, taken_at; /* stamps that mark states, so that marks need no clearing */
	uint64_t *visited, *entered;

	struct path_stack forked;  /* the second ways of forks, yet to be explored */
	struct path_stack leaving; /* paths that wait at the end of a subexpression */
	struct path_stack reading; /* paths that have come to an NFA_READ, best first */
	uint32_t shared; /* the least `shared` of the paths explored since the last of `reading` */
	struct closure_path accept;
	bool accepts;
	uint32_t *tested, tested_count; /* the sets that assertions have tested `ahead` against */
	struct tag_sequence *sequences;
	uint32_t sequence_count;
	uint32_t spare_sequences; /* how many more nodes shorten() may use up */
	uint64_t *written;        /* by tag, while a tag sequence is shortened */

	struct configuration *configs;
	struct closure_path *moves;
	uint32_t *listed;
	uint32_t *alike_bits, *alike; /* for closure_alike */
};

static uint32_t
count_tag_states(const struct tnfa *nfa)
{
	return nfa->kind_counts[NFA_TAG] + nfa->kind_counts[NFA_UNSET] +
	       nfa->kind_counts[NFA_EVENT];
}

/* Sets aside room in `memory`. If that is NULL, it only adds up the size. */
static void *
take_room(char *memory, size_t *used, size_t count, size_t size)
{
	size_t start = *used;

	*used += (count * size + 7) / 8 * 8;
	return memory != NULL ? memory + start : NULL;
}

/* The closure and its arrays are one allocation, most of which a large TNFA never touches. */
static size_t
lay_out(struct closure *closure, const struct tnfa *nfa, char *memory)
{
	const uint32_t *kind_counts = nfa->kind_counts;
	size_t tags = (size_t)count_tag_states(nfa) + 1, used = sizeof *closure;
	size_t reads = kind_counts[NFA_READ], path = sizeof(struct closure_path);

	closure->nfa = nfa;
	closure->visited = take_room(memory, &used, nfa->states.count, sizeof(uint64_t));
	closure->entered = take_room(memory, &used, nfa->states.count, sizeof(uint64_t));
	closure->written = take_room(memory, &used, nfa->tags->end, sizeof(uint64_t));
	closure->listed = take_room(memory, &used, tags, sizeof(uint32_t));
	closure->alike_bits = take_room(memory, &used, nfa->alphabet->words, sizeof(uint32_t));
	closure->alike = take_room(memory, &used, nfa->alphabet->count, sizeof(uint32_t));
	closure->tested = take_room(
	    memory, &used, kind_counts[NFA_AHEAD] + kind_counts[NFA_BOUNDARY], sizeof(uint32_t));
	closure->leaving.at = take_room(memory, &used, (size_t)kind_counts[NFA_LEAVE] + 1, path);
	closure->sequences = take_room(memory, &used, tags, 3 * sizeof(struct tag_sequence));
	closure->forked.at = take_room(memory, &used, kind_counts[NFA_FORK], path);
	closure->reading.at = take_room(memory, &used, reads, path);
	closure->configs = take_room(memory, &used, reads, sizeof(struct configuration));
	closure->moves = take_room(memory, &used, reads, path);
	return used;
}

struct closure *
closure_new(const struct tnfa *nfa)
{
	struct closure *closure = calloc(1, lay_out(&(struct closure){ 0 }, nfa, NULL));

	for (enum nfa_kind kind = NFA_BACKREF; kind < NFA_KINDS; kind++)
		assert(nfa->kind_counts[kind] == 0); /* those are the backtracker's */
	if (closure != NULL)
		lay_out(closure, nfa, (char *)closure);
	return closure;
}

void
closure_free(struct closure *closure)
{
	free(closure);
}

/*
 * A lookaround whose answer is not known lets the path pass, and is noted in it. It is only asked
 * if that path goes on to read the symbol or to accept: see closure_step.
 */
static bool
passes_lookaround(const struct kernel *kernel, const struct nfa_state *state,
                  struct closure_path *path)
{
	for (uint32_t i = 0; i < kernel->answer_count; i++)
		if (kernel->answers[i] / 2 == state->arg)
			return kernel->answers[i] % 2 != state->negated;
	if (path->question == 0)
		path->question = state->arg + 1;
	return true;
}

static void
push_path(struct path_stack *stack, struct closure_path path, uint32_t state, uint32_t shared)
{
	path.state = state;
	path.shared = shared;
	stack->at[stack->count++] = path;
}

/* Marks the tags that a state writes, and returns whether any was not marked yet. */
static bool
writes_new_tag(struct closure *closure, const struct nfa_state *state)
{
	uint32_t end = state->kind == NFA_UNSET ? state->end : state->arg + 1;
	bool anew = false;

	for (uint32_t tag = state->arg; tag < end; tag++) {
		anew |= closure->written[tag] != closure->clock;
		closure->written[tag] = closure->clock;
	}
	return anew;
}

/*
 * Drops from a sequence each tag that it writes again later. In (a?){30000} each of 30,000 paths
 * has passed up to 60,000 tags, so listing them in full would take quadratic time.
 */
static void
shorten(struct closure *closure, struct tag_sequence *sequence)
{
	const struct nfa_state *states = closure->nfa->states.at;
	struct tag_sequence *sequences = closure->sequences, *last = sequence;

	closure->clock++;
	sequence->length = 1;
	writes_new_tag(closure, &states[sequence->state]);
	for (uint32_t old = sequence->before; old != 0; old = sequences[old].before) {
		if (!writes_new_tag(closure, &states[sequences[old].state]))
			continue;
		last->before = closure->sequence_count++;
		last = &sequences[last->before];
		last->state = sequences[old].state;
		sequence->length++;
		closure->spare_sequences--;
	}
	last->before = 0;
}

static uint32_t
extend(struct closure *closure, uint32_t before, uint32_t state)
{
	struct tag_sequence *sequences = closure->sequences;
	uint32_t cells = closure->nfa->tags->end;

	if (sequences[before].length > cells * 2 && closure->spare_sequences >= cells)
		shorten(closure, &sequences[before]);
	sequences[closure->sequence_count] =
	    (struct tag_sequence){ before, state, sequences[before].length + 1 };
	return closure->sequence_count++;
}

/* Follows a path by the first way of each fork, until it reads, waits, accepts or fails. */
static void
follow(struct closure *closure, struct closure_path path)
{
	const struct tnfa *nfa = closure->nfa;

	while (closure->visited[path.state] != closure->taken_at) {
		const struct nfa_state *state = &nfa->states.at[path.state];

		closure->visited[path.state] = closure->taken_at;
		switch (state->kind) {
		case NFA_READ:
			push_path(&closure->reading, path, path.state, closure->shared);
			closure->shared = UINT32_MAX;
			return;
		case NFA_FORK:
			push_path(&closure->forked, path, state->arg, state->depth);
			break;
		case NFA_LEAVE:
			push_path(&closure->leaving, path, state->out, state->depth - 1U);
			return;
		case NFA_TAG:
		case NFA_UNSET:
		case NFA_EVENT:
			path.sequence = extend(closure, path.sequence, path.state);
			break;
		case NFA_LOOK:
			if (!passes_lookaround(&closure->kernel, state, &path))
				return;
			break;
		case NFA_ACCEPT:
			if (!closure->accepts)
				closure->accept = path;
			closure->accepts = true;
			return;
		default:
			if (state->kind != NFA_BEHIND)
				closure->tested[closure->tested_count++] = state->arg;
			if (closure->ahead != SYMBOL_UNKNOWN &&
			    !tnfa_holds(nfa, state, closure->kernel.behind, closure->ahead))
				return;
		}
		path.state = state->out;
	}
}

/*
 * The best path not yet explored: the latest fork's, or else the kernel's next, which `config`
 * counts. A path that waits to leave a subexpression goes first if the other is not inside that
 * subexpression.
 */
static bool
next_path(struct closure *closure, uint32_t *config, struct closure_path *path)
{
	struct path_stack *forked = &closure->forked;
	struct path_stack *leaving = &closure->leaving;
	bool has_other = forked->count > 0 || *config < closure->kernel.count;

	if (forked->count > 0) {
		*path = forked->at[forked->count - 1];
	} else if (has_other) {
		const struct configuration *next = &closure->kernel.configs[*config];

		*path = (struct closure_path){ .state = next->state,
			                       .shared = next->shared,
			                       .origin = *config };
	}
	if (leaving->count > 0 &&
	    (!has_other || path->shared <= leaving->at[leaving->count - 1].shared))
		*path = leaving->at[--leaving->count];
	else if (forked->count > 0)
		forked->count--;
	else if (has_other)
		++*config;
	else
		return false;
	return true;
}

void
closure_take(struct closure *closure, const struct kernel *kernel, uint32_t ahead)
{
	bool cuts = closure->nfa->goal != GOAL_ENDS && ahead != SYMBOL_UNKNOWN;
	uint32_t config = 0;
	struct closure_path path;

	assert(kernel->count > 0);
	closure->kernel = *kernel;
	closure->ahead = ahead;
	closure->searching = closure->nfa->goal != GOAL_SPANS ||
	                     kernel->configs[kernel->count - 1].state == NFA_START;
	closure->taken_at = ++closure->clock;
	closure->forked.count = closure->leaving.count = closure->reading.count = 0;
	closure->shared = closure->tested_count = 0;
	closure->accepts = false;
	closure->sequence_count = 1;
	closure->spare_sequences =
	    closure->nfa->tags->history ? 0 : 2 * count_tag_states(closure->nfa);
	while (next_path(closure, &config, &path)) {
		if (closure->accepts && cuts && path.shared == 0)
			break;
		closure->shared = MIN(closure->shared, path.shared);
		follow(closure, path);
	}
}

bool
closure_serves(const struct closure *closure, uint32_t symbol)
{
	const struct alphabet *alphabet = closure->nfa->alphabet;

	for (uint32_t i = 0; i < closure->tested_count; i++)
		if (alphabet_has(alphabet, closure->tested[i], symbol) !=
		    alphabet_has(alphabet, closure->tested[i], closure->ahead))
			return false;
	return true;
}

struct closure_step
closure_step(struct closure *closure, uint32_t symbol)
{
	const struct tnfa *nfa = closure->nfa;
	const struct closure_path *accept = closure->accepts ? &closure->accept : NULL;
	uint32_t reading = accept != NULL && nfa->goal == GOAL_LINE ? 0 : closure->reading.count;
	uint32_t question = accept != NULL ? accept->question : 0;
	uint32_t count = 0;
	uint32_t shared = 0;

	closure->clock++;
	for (const struct closure_path *path = closure->reading.at; reading-- > 0; path++) {
		const struct nfa_state *state = &nfa->states.at[path->state];

		shared = MIN(shared, path->shared);
		if (!alphabet_has(nfa->alphabet, state->arg, symbol) ||
		    closure->entered[state->out] == closure->clock)
			continue;
		closure->entered[state->out] = closure->clock;
		closure->configs[count] = (struct configuration){ state->out, shared };
		closure->moves[count++] = *path;
		shared = UINT32_MAX;
		if (question == 0)
			question = path->question;
	}
	return (struct closure_step){
		.outcome = question != 0                           ? STEP_ASKS
		           : count > 0                             ? STEP_MOVES
		           : accept != NULL || !closure->searching ? STEP_MATCHES
		                                                   : STEP_FAILS,
		.question = question - 1,
		.accept = accept,
		.next = { closure->configs, count, symbol, NULL, 0 },
		.moves = closure->moves,
	};
}

/* A set of symbols, as a row of the alphabet's `members` that is zero outside [first, end). */
struct symbol_class {
	uint32_t *bits;
	size_t first, end;
};

/* Keeps the symbols that are in the set if `symbol` is, or else those that are not. */
static inline void
narrow(struct symbol_class *class, const struct alphabet *alphabet, uint32_t set, uint32_t symbol)
{
	const uint32_t *members = alphabet->members + set * alphabet->words;
	uint32_t flip = alphabet_has(alphabet, set, symbol) ? 0 : UINT32_MAX;

	for (size_t word = class->first; word < class->end; word++)
		class->bits[word] &= members[word] ^ flip;
}

/*
 * A list of Chinese words has thousands of symbols and as many paths, and most classes are of one
 * symbol. So the sets that hold it come first, and the others only meet the words that are left.
 */
static struct symbol_class
class_of_symbol(struct closure *closure, uint32_t symbol)
{
	const struct alphabet *alphabet = closure->nfa->alphabet;
	const struct nfa_state *states = closure->nfa->states.at;
	const struct closure_path *reading = closure->reading.at;
	struct symbol_class class = { closure->alike_bits, 0, alphabet->words };

	memset(class.bits, 0xFF, class.end * sizeof *class.bits);
	class.bits[class.end - 1] = (1U << alphabet->count % 32) - 1;
	for (uint32_t i = 0; alphabet->words > FEW_WORDS && i < closure->reading.count; i++)
		if (alphabet_has(alphabet, states[reading[i].state].arg, symbol))
			narrow(&class, alphabet, states[reading[i].state].arg, symbol);
	while (class.bits[class.first] == 0)
		class.first++;
	while (class.bits[class.end - 1] == 0)
		class.end--;
	for (uint32_t i = 0; i < closure->reading.count; i++)
		narrow(&class, alphabet, states[reading[i].state].arg, symbol);
	for (uint32_t i = 0; i < closure->tested_count; i++)
		narrow(&class, alphabet, closure->tested[i], symbol);
	return class;
}

const uint32_t *
closure_alike(struct closure *closure, const struct closure_step *step, uint32_t symbol,
              uint32_t *count)
{
	const struct tnfa *nfa = closure->nfa;
	struct symbol_class class = class_of_symbol(closure, symbol);
	uint32_t tested = kernel_behind_tested(nfa, &step->next);
	uint32_t *end = closure->alike;

	for (size_t word = class.first; word < class.end; word++) {
		for (uint32_t bits = class.bits[word]; bits != 0; bits &= bits - 1) {
			*end = (uint32_t)word * 32 + (uint32_t)__builtin_ctz(bits);
			end += tnfa_alike_behind(nfa, tested, *end, symbol);
		}
	}
	*count = (uint32_t)(end - closure->alike);
	return closure->alike;
}

const uint32_t *
closure_tags(struct closure *closure, const struct closure_path *path, uint32_t *count)
{
	uint32_t *end = closure->listed + count_tag_states(closure->nfa);
	uint32_t *first = end;

	for (uint32_t sequence = path->sequence; sequence != 0;
	     sequence = closure->sequences[sequence].before)
		*--first = closure->sequences[sequence].state;
	*count = (uint32_t)(end - first);
	return first;
}

size_t
closure_size(const struct closure *closure)
{
	return closure->reading.count;
}

bool
closure_reached(const struct closure *closure, uint32_t state)
{
	return closure->visited[state] == closure->taken_at;
}
