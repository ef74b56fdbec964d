/*
 * lazy_dfa.c: the multi-pass TDFA (Borsotti and Trafimovich 2022, section 4).
 *
 * It has no registers, so a state is just a kernel and is cheap to make. Each transition has a
 * *backlink* for each configuration that it leads to: the configuration it came from and the tags
 * on the way. The forward pass notes the transitions it takes; the backward pass follows the
 * winning configuration's backlinks, and so learns the tagged string, from which offsets and offset
 * lists follow.
 */
#include "regex/exec/multipass/lazy_dfa.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "regex/automata/nfa/closure.h"

enum { LONGEST_LOG = 1 << 18 };

struct backlink {
	uint32_t origin;
	uint32_t sequence; /* a number in `sequences` plus one, or 0 */
};

struct backlinks {
	bool accepts;
	uint32_t pattern;
	struct backlink of_accept;
	struct backlink of_config[];
};

enum lazy_transition_kind {
	LAZY_UNKNOWN,
	LAZY_MOVES,
	LAZY_IDLES,
	LAZY_ASKS,
	LAZY_MATCHES,
	LAZY_FAILS
};

struct lazy_transition {
	struct lazy_state *target; /* for LAZY_ASKS, the state if the lookaround does not hold */
	union {
		const struct backlinks
		    *links; /* NULL if each configuration just goes on, without a tag */
		struct lazy_state *if_yes;
	};
	enum lazy_transition_kind kind;
	uint32_t question;
};

/* A transition for each symbol, and one for bytes that need decoding, which stays unknown. */
struct lazy_state {
	uint32_t key;
	struct lazy_transition transitions[];
};

struct logged_step {
	union {
		const struct backlinks *links;
		uint32_t sequence; /* replaces `links` once the backward pass has been here */
	};
	const char *at;
};

struct lazy_dfa {
	const struct tnfa *nfa;
	struct closure *closure;
	size_t budget, misses, flushes;

	size_t reported; /* how much this cache has added to the context's cache_bytes */
	struct arena arena;
	struct intern_table keys, sequences;
	ARRAY(struct lazy_state *) states; /* by key */
	struct lazy_state **starts;        /* by the symbol before */

	word_array key;
	ARRAY(struct logged_step) log;
	union tag_register *match;
};

static void
empty_cache(struct lazy_dfa *self)
{
	arena_free(&self->arena);
	intern_free(&self->keys);
	intern_free(&self->sequences);
	self->states.count = 0;
	self->flushes++;
}

struct lazy_dfa *
lazy_dfa_new(const struct tnfa *nfa, size_t budget)
{
	struct lazy_dfa *self = calloc(1, sizeof *self);

	if (self == NULL)
		return NULL;
	self->nfa = nfa;
	self->budget = budget;
	self->closure = closure_new(nfa);
	self->starts = calloc(nfa->alphabet->count, sizeof(struct lazy_state *));
	self->match = calloc(nfa->tags->end, sizeof *self->match);
	if (self->closure && self->starts && self->match && ARRAY_RESERVE(&self->log, 64))
		return self;
	lazy_dfa_free(self);
	return NULL;
}

void
lazy_dfa_free(struct lazy_dfa *self)
{
	if (self == NULL)
		return;
	empty_cache(self);
	closure_free(self->closure);
	free(self->states.at);
	free(self->starts);
	free(self->key.at);
	free(self->log.at);
	free(self->match);
	free(self);
}

size_t
lazy_dfa_misses(const struct lazy_dfa *self)
{
	return self->misses;
}

/* Finds or adds the state for self->key. From here on, NULL or false means no memory. */
static struct lazy_state *
state_of_key(struct lazy_dfa *self)
{
	size_t transitions = (size_t)self->nfa->alphabet->count + 1;
	uint32_t number;

	if (!intern(&self->keys, self->key.at, self->key.count * sizeof(uint32_t), &number))
		return NULL;
	if (number < self->states.count)
		return self->states.at[number];

	struct lazy_state *state = arena_alloc(
	    &self->arena, 1, sizeof *state + transitions * sizeof(struct lazy_transition));

	if (state == NULL || !ARRAY_PUSH(&self->states, state))
		return NULL;
	state->key = number;
	return state;
}

static struct lazy_state *
state_of(struct lazy_dfa *self, const struct kernel *kernel, uint32_t answer)
{
	return kernel_pack(&self->key, self->nfa, kernel, answer) ? state_of_key(self) : NULL;
}

static struct kernel
kernel_of(const struct lazy_dfa *self, const struct lazy_state *state)
{
	return kernel_unpack(self->keys.keys.at[state->key].bytes);
}

static struct lazy_state *
start_after(struct lazy_dfa *self, uint32_t symbol)
{
	if (self->starts[symbol] == NULL) {
		struct kernel start = kernel_at_start(self->nfa, symbol);

		self->starts[symbol] = state_of(self, &start, NO_ANSWER);
	}
	return self->starts[symbol];
}

static size_t
cache_size(const struct lazy_dfa *self)
{
	return self->arena.size + intern_memory(&self->keys) + intern_memory(&self->sequences);
}

/* Empties a full cache of all but the given state. Returns that state, which may have moved. */
static struct lazy_state *
make_room(struct lazy_dfa *self, struct lazy_state *state)
{
	if (cache_size(self) <= self->budget)
		return state;

	struct kernel kernel = kernel_of(self, state);

	if (!kernel_pack(&self->key, self->nfa, &kernel, NO_ANSWER))
		return NULL;
	empty_cache(self);
	memset(self->starts, 0, self->nfa->alphabet->count * sizeof(struct lazy_state *));
	return state_of_key(self);
}

static bool
link_back(struct lazy_dfa *self, const struct closure_path *path, struct backlink *link)
{
	uint32_t count;
	const uint32_t *sequence = closure_tags(self->closure, path, &count);

	link->origin = path->origin;
	if (count == 0)
		return true;
	if (!intern(&self->sequences, sequence, count * sizeof *sequence, &link->sequence))
		return false;
	link->sequence++;
	return true;
}

static bool
add_backlinks(struct lazy_dfa *self, const struct closure_step *step,
              struct lazy_transition *transition)
{
	uint32_t count = self->nfa->goal == GOAL_SPANS ? step->next.count : 0;
	bool matters = step->accept != NULL;

	for (uint32_t i = 0; i < count; i++)
		matters |= step->moves[i].origin != i || step->moves[i].sequence != 0;
	if (!matters)
		return true;

	struct backlinks *links =
	    arena_alloc(&self->arena, 1, sizeof *links + count * sizeof(struct backlink));

	if ((transition->links = links) == NULL)
		return false;
	for (uint32_t i = 0; i < count; i++)
		if (!link_back(self, &step->moves[i], &links->of_config[i]))
			return false;
	if (step->accept == NULL)
		return true;
	links->accepts = true;
	links->pattern = self->nfa->states.at[step->accept->state].arg;
	return link_back(self, step->accept, &links->of_accept);
}

static bool
make_transition(struct lazy_dfa *self, const struct kernel *kernel, const struct closure_step *step,
                struct lazy_transition *transition)
{
	if (step->outcome == STEP_ASKS) {
		transition->kind = LAZY_ASKS;
		transition->question = step->question;
		transition->target = state_of(self, kernel, 2 * step->question);
		transition->if_yes = state_of(self, kernel, 2 * step->question + 1);
		return transition->target != NULL && transition->if_yes != NULL;
	}
	if (step->outcome != STEP_MOVES) {
		transition->kind = step->outcome == STEP_MATCHES ? LAZY_MATCHES : LAZY_FAILS;
		return add_backlinks(self, step, transition);
	}
	transition->kind = kernel_is_idle(&step->next) ? LAZY_IDLES : LAZY_MOVES;
	transition->target = state_of(self, &step->next, NO_ANSWER);
	return transition->target != NULL && add_backlinks(self, step, transition);
}

/* Makes the transition on a symbol, and stores it for every symbol that the state treats alike. */
static bool
work_out(struct lazy_dfa *self, struct lazy_state *state, uint32_t symbol)
{
	struct kernel kernel = kernel_of(self, state);
	struct lazy_transition transition = { 0 };
	uint32_t count;

	self->misses++;
	closure_take(self->closure, &kernel, symbol);

	struct closure_step step = closure_step(self->closure, symbol);
	const uint32_t *alike = closure_alike(self->closure, &step, symbol, &count);

	if (!make_transition(self, &kernel, &step, &transition))
		return false;
	while (count > 0)
		state->transitions[alike[--count]] = transition;
	return true;
}

/* The transition on a symbol at a position, after making it and asking its lookarounds. */
static const struct lazy_transition *
resolve(struct lazy_dfa *self, struct match_context *context, struct lazy_state *state,
        uint32_t symbol, const char *at)
{
	for (;;) {
		if (state->transitions[symbol].kind == LAZY_UNKNOWN) {
			if ((state = make_room(self, state)) == NULL ||
			    !work_out(self, state, symbol))
				return NULL;
			context->cache_bytes += cache_size(self) - self->reported;
			self->reported = cache_size(self);
		}

		const struct lazy_transition *transition = &state->transitions[symbol];
		bool holds;

		if (transition->kind != LAZY_ASKS)
			return transition;
		if (!context->look_holds(context, transition->question, at, &holds))
			return NULL;
		state = holds ? transition->if_yes : transition->target;
	}
}

static bool
pass_backward(struct lazy_dfa *self, struct match_context *context, size_t length)
{
	struct logged_step *log = self->log.at;

	while (!log[length - 1].links->accepts)
		length--;

	const struct backlink *link = &log[length - 1].links->of_accept;

	memset(self->match, 0, self->nfa->tags->end * sizeof *self->match);
	self->match[REG_PATTERN].number = log[length - 1].links->pattern;
	for (size_t i = length; i-- > 0;) {
		log[i].sequence = link->sequence;
		if (i > 0)
			link = &log[i - 1].links->of_config[link->origin];
	}

	context->history.count = 0;
	for (size_t i = 0; i < length; i++) {
		if (log[i].sequence == 0)
			continue;

		const struct interned *sequence = &self->sequences.keys.at[log[i].sequence - 1];

		if (!context_apply(context, self->nfa, sequence->bytes,
		                   sequence->size / sizeof(uint32_t), self->match, log[i].at))
			return false;
	}
	return true;
}

enum attempt_outcome
lazy_dfa_attempt(struct lazy_dfa *self, struct match_context *context, struct attempt *attempt)
{
	const struct subject *subject = &context->subject;
	const char *at = attempt->from;
	struct lazy_state *state = start_after(self, subject_read_before(subject, at).symbol);
	bool tagged = self->nfa->goal == GOAL_SPANS;
	size_t flushes = self->flushes;
	size_t length = 0;

	attempt->registers = self->match;
	while (state != NULL) {
		struct logged_step *log = self->log.at;
		size_t room = self->log.capacity - 1;
		const struct lazy_transition *transition;

		while ((transition = &state->transitions[subject->symbol_of[(uint8_t)*at]])->kind ==
		           LAZY_MOVES &&
		       length < room) {
			log[length] = (struct logged_step){ { transition->links }, at++ };
			length += transition->links != NULL;
			state = transition->target;
		}

		struct input_symbol input = subject_read(subject, at);

		attempt->stop = at;
		if ((transition = resolve(self, context, state, input.symbol, at)) == NULL ||
		    !ARRAY_RESERVE(&self->log, length + 2))
			break;
		if (tagged && (self->flushes != flushes || length > LONGEST_LOG))
			return OUTCOME_UNABLE;
		self->log.at[length] = (struct logged_step){ { transition->links }, at };
		length += transition->links != NULL;
		if (transition->kind == LAZY_FAILS)
			return OUTCOME_LINE_END;
		if (transition->kind == LAZY_MATCHES)
			return !tagged || pass_backward(self, context, length) ? OUTCOME_MATCH
			                                                       : OUTCOME_NO_MEMORY;
		at += input.width;
		state = transition->target;
		if (transition->kind != LAZY_IDLES)
			continue;
		length = 0;
		while (at <= attempt->hold &&
		       (transition = &state->transitions[subject->symbol_of[(uint8_t)*at]])->kind ==
		           LAZY_IDLES) {
			state = transition->target;
			at++;
		}
		attempt->stop = at;
		if (at > attempt->hold)
			return OUTCOME_IDLE;
	}
	return OUTCOME_NO_MEMORY;
}

bool
lazy_dfa_find_ends(struct lazy_dfa *self, struct match_context *context, const char *from,
                   const char *to, bool backwards, uint64_t *ends)
{
	const struct subject *subject = &context->subject;
	const char *lowest = backwards ? to : from;
	struct input_symbol input =
	    backwards ? subject_read(subject, from) : subject_read_before(subject, from);
	struct lazy_state *state = start_after(self, input.symbol);

	assert(self->nfa->goal == GOAL_ENDS);
	for (const char *at = from; state != NULL;
	     at = backwards ? at - input.width : at + input.width) {
		input = backwards ? subject_read_before(subject, at) : subject_read(subject, at);

		const struct lazy_transition *transition = &state->transitions[input.symbol];

		if ((transition->kind == LAZY_UNKNOWN || transition->kind == LAZY_ASKS) &&
		    (transition = resolve(self, context, state, input.symbol, at)) == NULL)
			return false;
		if (transition->links != NULL)
			bits_add(ends, (size_t)(at - lowest));
		if (at == to)
			return true;
		state = transition->target;
	}
	return false;
}
