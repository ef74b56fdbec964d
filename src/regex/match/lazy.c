/*
 * lazy.c: the multi-pass TDFA (Borsotti and Trafimovich 2022, section 4).
 *
 * It has no registers, so a state is just a kernel and is cheap to make. Each transition has a
 * *backlink* for each thread that it leads to: the thread it came from and the tags on the way. The
 * forward pass notes the transitions it takes; the backward pass follows the winning thread's
 * backlinks, and so learns the tagged string, from which offsets and offset lists follow.
 */
#include "regex/match/lazy.h"

#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "regex/automata/closure.h"
#include "regex/match/look.h"

enum { LONGEST_TRACE = 1 << 18 };

struct backlink {
	uint32_t origin;
	uint32_t trail; /* a number in `trails` plus one, or 0 */
};

struct backlinks {
	bool accepts;
	uint32_t pattern;
	struct backlink of_accept;
	struct backlink of_thread[];
};

enum edge_kind { EDGE_UNKNOWN, EDGE_MOVES, EDGE_IDLES, EDGE_ASKS, EDGE_MATCHES, EDGE_FAILS };

struct edge {
	struct state *target; /* EDGE_ASKS: if the answer is no */
	union {
		const struct backlinks *links; /* NULL if each thread just goes on, without a tag */
		struct state *if_yes;
	};
	enum edge_kind kind;
	uint32_t question;
};

/* One more edge than there are symbols: the last, for bytes that need decoding, stays unknown. */
struct state {
	uint32_t key;
	struct edge edges[];
};

struct footprint {
	union {
		const struct backlinks *links;
		uint32_t trail; /* once the backward pass has been here */
	};
	const char *at;
};

struct lazy {
	const struct tnfa *nfa;
	struct closure *closure;
	size_t budget, misses, flushes;

	struct arena arena;
	struct intern_table keys, trails;
	ARRAY(struct state *) states; /* by key */
	struct state **starts;        /* by the symbol before */

	word_array key;
	ARRAY(struct footprint) trace;
	union cell *match;
};

static void
empty_cache(struct lazy *lazy)
{
	arena_free(&lazy->arena);
	intern_free(&lazy->keys);
	intern_free(&lazy->trails);
	lazy->states.count = 0;
	lazy->flushes++;
}

struct lazy *
lazy_new(const struct tnfa *nfa, size_t budget)
{
	struct lazy *lazy = calloc(1, sizeof *lazy);

	if (lazy == NULL)
		return NULL;
	lazy->nfa = nfa;
	lazy->budget = budget;
	lazy->closure = closure_new(nfa);
	lazy->starts = calloc(nfa->alphabet->count, sizeof(struct state *));
	lazy->match = calloc(nfa->tags->end, sizeof *lazy->match);
	if (lazy->closure && lazy->starts && lazy->match && ARRAY_RESERVE(&lazy->trace, 64))
		return lazy;
	lazy_free(lazy);
	return NULL;
}

void
lazy_free(struct lazy *lazy)
{
	if (lazy == NULL)
		return;
	empty_cache(lazy);
	closure_free(lazy->closure);
	free(lazy->states.at);
	free(lazy->starts);
	free(lazy->key.at);
	free(lazy->trace.at);
	free(lazy->match);
	free(lazy);
}

size_t
lazy_misses(const struct lazy *lazy)
{
	return lazy->misses;
}

/* The state with the key at hand. From here on, NULL or false means that memory is short. */
static struct state *
state_of_key(struct lazy *lazy)
{
	size_t edges = (size_t)lazy->nfa->alphabet->count + 1;
	uint32_t number;

	if (!intern(&lazy->keys, lazy->key.at, lazy->key.count * sizeof(uint32_t), &number))
		return NULL;
	if (number < lazy->states.count)
		return lazy->states.at[number];

	struct state *state =
	    arena_alloc(&lazy->arena, 1, sizeof *state + edges * sizeof(struct edge));

	if (state == NULL || !ARRAY_PUSH(&lazy->states, state))
		return NULL;
	state->key = number;
	return state;
}

static struct state *
state_of(struct lazy *lazy, const struct kernel *kernel, uint32_t answer)
{
	return kernel_pack(&lazy->key, lazy->nfa, kernel, answer) ? state_of_key(lazy) : NULL;
}

static struct kernel
kernel_of(const struct lazy *lazy, const struct state *state)
{
	return kernel_unpack(lazy->keys.keys.at[state->key].bytes);
}

static struct state *
start_after(struct lazy *lazy, uint32_t symbol)
{
	if (lazy->starts[symbol] == NULL) {
		struct kernel start = kernel_at_start(lazy->nfa, symbol);

		lazy->starts[symbol] = state_of(lazy, &start, NO_ANSWER);
	}
	return lazy->starts[symbol];
}

/* Empties the cache if it is full, of all but one state, and returns that state. */
static struct state *
make_room(struct lazy *lazy, struct state *state)
{
	if (lazy->arena.size + intern_memory(&lazy->keys) + intern_memory(&lazy->trails) <=
	    lazy->budget)
		return state;

	struct kernel kernel = kernel_of(lazy, state);

	if (!kernel_pack(&lazy->key, lazy->nfa, &kernel, NO_ANSWER))
		return NULL;
	empty_cache(lazy);
	memset(lazy->starts, 0, lazy->nfa->alphabet->count * sizeof(struct state *));
	return state_of_key(lazy);
}

static bool
link_back(struct lazy *lazy, const struct path *path, struct backlink *link)
{
	uint32_t count;
	const uint32_t *trail = closure_trail(lazy->closure, path, &count);

	link->origin = path->origin;
	if (count == 0)
		return true;
	if (!intern(&lazy->trails, trail, count * sizeof *trail, &link->trail))
		return false;
	link->trail++;
	return true;
}

static bool
add_backlinks(struct lazy *lazy, const struct step *step, struct edge *edge)
{
	uint32_t count = lazy->nfa->goal == GOAL_SPANS ? step->next.count : 0;
	bool matters = step->accept != NULL;

	for (uint32_t i = 0; i < count; i++)
		matters |= step->moves[i].origin != i || step->moves[i].trail != 0;
	if (!matters)
		return true;

	struct backlinks *links =
	    arena_alloc(&lazy->arena, 1, sizeof *links + count * sizeof(struct backlink));

	if ((edge->links = links) == NULL)
		return false;
	for (uint32_t i = 0; i < count; i++)
		if (!link_back(lazy, &step->moves[i], &links->of_thread[i]))
			return false;
	if (step->accept == NULL)
		return true;
	links->accepts = true;
	links->pattern = lazy->nfa->states.at[step->accept->state].arg;
	return link_back(lazy, step->accept, &links->of_accept);
}

static bool
work_out(struct lazy *lazy, struct state *state, uint32_t symbol)
{
	struct kernel kernel = kernel_of(lazy, state);
	struct edge *edge = &state->edges[symbol];

	lazy->misses++;
	closure_take(lazy->closure, &kernel, symbol);

	struct step step = closure_step(lazy->closure, symbol);

	if (step.outcome == STEP_ASKS) {
		edge->kind = EDGE_ASKS;
		edge->question = step.question;
		edge->target = state_of(lazy, &kernel, 2 * step.question);
		edge->if_yes = state_of(lazy, &kernel, 2 * step.question + 1);
		return edge->target != NULL && edge->if_yes != NULL;
	}
	if (step.outcome != STEP_MOVES) {
		edge->kind = step.outcome == STEP_MATCHES ? EDGE_MATCHES : EDGE_FAILS;
		return add_backlinks(lazy, &step, edge);
	}
	edge->kind = kernel_is_idle(&step.next) ? EDGE_IDLES : EDGE_MOVES;
	edge->target = state_of(lazy, &step.next, NO_ANSWER);
	return edge->target != NULL && add_backlinks(lazy, &step, edge);
}

/* The edge to take on a symbol at a position, once it is known and its questions are answered. */
static const struct edge *
settle(struct lazy *lazy, struct scene *scene, struct state *state, uint32_t symbol, const char *at)
{
	for (;;) {
		if (state->edges[symbol].kind == EDGE_UNKNOWN &&
		    ((state = make_room(lazy, state)) == NULL || !work_out(lazy, state, symbol)))
			return NULL;

		const struct edge *edge = &state->edges[symbol];
		bool holds;

		if (edge->kind != EDGE_ASKS)
			return edge;
		if (!look_holds(scene, edge->question, at, &holds))
			return NULL;
		state = holds ? edge->if_yes : edge->target;
	}
}

static bool
read_trace(struct lazy *lazy, struct scene *scene, size_t length)
{
	struct footprint *trace = lazy->trace.at;

	while (!trace[length - 1].links->accepts)
		length--;

	const struct backlink *link = &trace[length - 1].links->of_accept;

	memset(lazy->match, 0, lazy->nfa->tags->end * sizeof *lazy->match);
	lazy->match[CELL_PATTERN].number = trace[length - 1].links->pattern;
	for (size_t i = length; i-- > 0;) {
		trace[i].trail = link->trail;
		if (i > 0)
			link = &trace[i - 1].links->of_thread[link->origin];
	}

	scene->history.count = 0;
	for (size_t i = 0; i < length; i++) {
		if (trace[i].trail == 0)
			continue;

		const struct interned *trail = &lazy->trails.keys.at[trace[i].trail - 1];

		if (!scene_apply(scene, lazy->nfa, trail->bytes, trail->size / sizeof(uint32_t),
		                 lazy->match, trace[i].at))
			return false;
	}
	return true;
}

enum outcome
lazy_attempt(struct lazy *lazy, struct scene *scene, struct attempt *attempt)
{
	const struct subject *subject = &scene->subject;
	const char *at = attempt->from;
	struct state *state = start_after(lazy, subject_read_before(subject, at).symbol);
	bool tagged = lazy->nfa->goal == GOAL_SPANS;
	size_t flushes = lazy->flushes;
	size_t length = 0;

	attempt->cells = lazy->match;
	while (state != NULL) {
		struct footprint *trace = lazy->trace.at;
		size_t room = lazy->trace.capacity - 1;
		const struct edge *edge;

		while ((edge = &state->edges[subject->columns[(uint8_t)*at]])->kind == EDGE_MOVES &&
		       length < room) {
			trace[length] = (struct footprint){ { edge->links }, at++ };
			length += edge->links != NULL;
			state = edge->target;
		}

		struct letter letter = subject_read(subject, at);

		attempt->stop = at;
		if ((edge = settle(lazy, scene, state, letter.symbol, at)) == NULL ||
		    !ARRAY_RESERVE(&lazy->trace, length + 2))
			break;
		if (tagged && (lazy->flushes != flushes || length > LONGEST_TRACE))
			return OUTCOME_UNABLE;
		lazy->trace.at[length] = (struct footprint){ { edge->links }, at };
		length += edge->links != NULL;
		if (edge->kind == EDGE_FAILS)
			return OUTCOME_LINE_END;
		if (edge->kind == EDGE_MATCHES)
			return !tagged || read_trace(lazy, scene, length) ? OUTCOME_MATCH
			                                                  : OUTCOME_NO_MEMORY;
		at += letter.width;
		state = edge->target;
		if (edge->kind != EDGE_IDLES)
			continue;
		length = 0;
		while (at <= attempt->hold &&
		       (edge = &state->edges[subject->columns[(uint8_t)*at]])->kind == EDGE_IDLES) {
			state = edge->target;
			at++;
		}
		attempt->stop = at;
		if (at > attempt->hold)
			return OUTCOME_IDLE;
	}
	return OUTCOME_NO_MEMORY;
}

bool
lazy_find_ends(struct lazy *lazy, struct scene *scene, const char *from, const char *to,
               bool backwards, uint64_t *ends)
{
	const struct subject *subject = &scene->subject;
	const char *lowest = backwards ? to : from;
	struct letter letter =
	    backwards ? subject_read(subject, from) : subject_read_before(subject, from);
	struct state *state = start_after(lazy, letter.symbol);

	for (const char *at = from; state != NULL;
	     at = backwards ? at - letter.width : at + letter.width) {
		letter = backwards ? subject_read_before(subject, at) : subject_read(subject, at);

		const struct edge *edge = &state->edges[letter.symbol];

		if ((edge->kind == EDGE_UNKNOWN || edge->kind == EDGE_ASKS) &&
		    (edge = settle(lazy, scene, state, letter.symbol, at)) == NULL)
			return false;
		if (edge->links != NULL)
			bits_add(ends, (size_t)(at - lowest));
		if (at == to)
			return true;
		state = edge->target;
	}
	return false;
}
