/*
 * backtrack.c: tries the paths of a TNFA one at a time, with a stack of its own. It recurses only
 * into atomic groups and lookarounds, so no deeper than they nest.
 *
 * A path dies where it meets a fork for the second time at one position, as it does in the closure,
 * so empty iterations end the same way in every engine.
 *
 * Without backreferences, whether a fork leads anywhere depends only on the position. Then, once an
 * attempt has taken long enough to pay for the table, forks that have failed are remembered.
 * POSIX has to compare all paths to the longest end, so there only forks that led to none count.
 */
#include "regex/match/backtrack.h"

#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "regex/match/look.h"

enum { LARGEST_MEMO = 1 << 22 }; /* words */

enum frame_kind {
	FRAME_FIRST,  /* the path took the first way out of fork `number`, */
	FRAME_SECOND, /* or the second; `old` is where it met that fork before */
	FRAME_CELL,   /* it changed cell `number` from `old` */
	FRAME_LEAVE,  /* it left a subexpression of depth `number` */
};

struct frame {
	enum frame_kind kind;
	uint32_t number;
	const char *at;
	union cell old;
};

typedef ARRAY(struct frame) frame_array;

struct backtracker {
	const struct tnfa *nfa;
	struct scene *scene;
	enum outcome failure; /* OUTCOME_GAVE_UP or OUTCOME_NO_MEMORY, once either has happened */
	size_t steps;
	const char *line_end, *furthest;

	frame_array stack;
	const char **met_at; /* by state */
	union cell
	    *cells; /* the match's, then for each opening tag where its group was last entered */

	union cell *best; /* the best match from this start */
	const char *best_end;
	size_t best_history;
	frame_array best_stack;

	ARRAY(uint64_t)
	memo; /* a bit for each position from `memo_from` and each state; or empty */
	const char *memo_from;
	size_t memo_due; /* the step at which to make it */
	size_t fruitful; /* this many frames, from the bottom, are not to go into it */
	bool posix;
};

struct backtracker *
backtracker_new(const struct tnfa *nfa)
{
	struct backtracker *self = calloc(1, sizeof *self);

	if (self == NULL)
		return NULL;
	self->nfa = nfa;
	self->posix = nfa->census[NFA_LEAVE] > 0;
	self->met_at = calloc(nfa->states.count, sizeof *self->met_at);
	self->cells = calloc(nfa->tags->end, 2 * sizeof *self->cells);
	self->best = calloc(nfa->tags->end, sizeof *self->best);
	if (self->met_at != NULL && self->cells != NULL && self->best != NULL)
		return self;
	backtracker_free(self);
	return NULL;
}

void
backtracker_free(struct backtracker *self)
{
	if (self == NULL)
		return;
	free(self->stack.at);
	free(self->met_at);
	free(self->cells);
	free(self->best);
	free(self->best_stack.at);
	free(self->memo.at);
	free(self);
}

void
backtracker_begin_line(struct backtracker *self, const char *line_end)
{
	self->line_end = line_end;
	self->steps = 0;
}

const char *
backtracker_furthest(const struct backtracker *self)
{
	return self->furthest;
}

static bool
fail(struct backtracker *self, enum outcome failure)
{
	self->failure = failure;
	return false;
}

static bool
has_failed(const struct backtracker *self)
{
	return self->failure != OUTCOME_LINE_END;
}

static inline bool
push(struct backtracker *self, struct frame frame)
{
	return ARRAY_PUSH(&self->stack, frame) || fail(self, OUTCOME_NO_MEMORY);
}

static bool
set_cell(struct backtracker *self, uint32_t number, union cell value)
{
	if (!push(self, (struct frame){ FRAME_CELL, number, NULL, self->cells[number] }))
		return false;
	self->cells[number] = value;
	return true;
}

/* A group's text changes only when it closes, since a backreference inside it reads the old one. */
static bool
set_tag(struct backtracker *self, uint32_t tag, const char *at)
{
	const struct tags *tags = self->nfa->tags;

	if (tag == tags->keep)
		return set_cell(self, tag, (union cell){ at });
	if ((tag - FIRST_TAG) % 2 == 0)
		return set_cell(self, tags->end + tag, (union cell){ at });
	return set_cell(self, tag - 1, self->cells[tags->end + tag - 1]) &&
	       set_cell(self, tag, (union cell){ at });
}

static bool
add_event(struct backtracker *self, uint32_t mark, const char *at)
{
	union cell history = self->cells[CELL_HISTORY];

	self->scene->history.count =
	    MAX(history.number, self->best_history); /* the rest are dead */
	return (scene_append(self->scene, &history, mark, at) || fail(self, OUTCOME_NO_MEMORY)) &&
	       set_cell(self, CELL_HISTORY, history);
}

static size_t
memo_bit(const struct backtracker *self, uint32_t state, const char *at)
{
	return (size_t)(at - self->memo_from) * self->nfa->states.count + state;
}

static void
undo(struct backtracker *self, const struct frame *frame)
{
	if (frame->kind == FRAME_CELL)
		self->cells[frame->number] = frame->old;
	else if (frame->kind != FRAME_LEAVE)
		self->met_at[frame->number] = frame->old.at;
}

static void
unwind(struct backtracker *self, size_t base)
{
	while (self->stack.count > base)
		undo(self, &self->stack.at[--self->stack.count]);
}

/* Goes back to the last fork with a way left. */
static bool
back_up(struct backtracker *self, size_t base, uint32_t *state, const char **at)
{
	for (; self->stack.count > base; self->stack.count--) {
		struct frame *frame = &self->stack.at[self->stack.count - 1];

		if (frame->kind == FRAME_FIRST) {
			frame->kind = FRAME_SECOND;
			*state = self->nfa->states.at[frame->number].arg;
			*at = frame->at;
			return true;
		}
		if (self->stack.count <= self->fruitful)
			self->fruitful = self->stack.count - 1;
		else if (frame->kind == FRAME_SECOND && self->memo.count > 0)
			bits_add(self->memo.at, memo_bit(self, frame->number, frame->at));
		undo(self, frame);
	}
	return false;
}

/* Gives up the ways not taken since `base`, and keeps the captures. */
static void
commit(struct backtracker *self, size_t base)
{
	size_t kept = base;

	for (size_t i = self->stack.count; i-- > base;)
		if (self->stack.at[i].kind != FRAME_CELL)
			undo(self, &self->stack.at[i]);
	for (size_t i = base; i < self->stack.count; i++)
		if (self->stack.at[i].kind == FRAME_CELL)
			self->stack.at[kept++] = self->stack.at[i];
	self->stack.count = kept;
}

static size_t
memo_words(const struct backtracker *self)
{
	return bits_words(memo_bit(self, 0, self->line_end + 1));
}

static bool
enter_fork(struct backtracker *self, uint32_t state, const char *at)
{
	if (self->steps >= self->memo_due) {
		self->memo_due = SIZE_MAX;
		if (!ARRAY_RESERVE(&self->memo, memo_words(self)))
			return fail(self, OUTCOME_NO_MEMORY);
		self->memo.count = memo_words(self);
		memset(self->memo.at, 0, self->memo.count * sizeof(uint64_t));
	}
	if (self->posix &&
	    self->met_at[state] == at) /* another path may pass where this one cannot */
		self->fruitful = self->stack.count;
	if (self->met_at[state] == at ||
	    (self->memo.count > 0 && bits_have(self->memo.at, memo_bit(self, state, at))) ||
	    !push(self, (struct frame){ FRAME_FIRST, state, at, { self->met_at[state] } }))
		return false;
	self->met_at[state] = at;
	return true;
}

static bool
read_again(struct backtracker *self, const struct nfa_state *state, const char **at)
{
	const struct subject *subject = &self->scene->subject;
	const char *end = self->cells[state->arg + 1].at;

	if (end == NULL)
		return false;
	for (const char *from = self->cells[state->arg].at; from < end; self->steps++) {
		struct character then = subject_character(subject, from);
		struct character now = subject_character(subject, *at);

		if (now.code != then.code && (!state->negated || now.code == CODE_EDGE ||
		                              charset_fold(now.code, subject->bytes) !=
		                                  charset_fold(then.code, subject->bytes)))
			return false;
		from += then.width;
		*at += now.width;
	}
	return true;
}

/* The position at which a path next leaves the subexpression of a depth, from frame *i on. */
static const char *
next_leave(const frame_array *path, size_t *i, uint32_t depth)
{
	for (; *i < path->count; ++*i)
		if (path->at[*i].kind == FRAME_LEAVE && path->at[*i].number == depth)
			return path->at[*i].at;
	return NULL;
}

/* For two paths with one end. The rule is under "Precedence" in closure.c. */
static bool
beats_best(struct backtracker *self)
{
	const frame_array *new = &self->stack, *old = &self->best_stack;
	size_t i = 0;
	bool wins = false;

	while (i < MIN(new->count, old->count) && new->at[i].kind == old->at[i].kind)
		i++;
	if (i == MIN(new->count, old->count))
		return false;
	self->steps += new->count / 8;

	size_t k = i;

	for (uint32_t depth = self->nfa->states.at[new->at[i].number].depth; depth > 1; depth--) {
		const char *new_end = next_leave(new, &i, depth);
		const char *old_end = next_leave(old, &k, depth);

		if (new_end != old_end)
			wins = new_end > old_end;
	}
	return wins;
}

/* Returns whether the search is over. Under the greedy policy all depths are 0. */
static bool
accept_match(struct backtracker *self, const struct nfa_state *state, const char *at)
{
	const struct tnfa *nfa = self->nfa;
	bool posix = self->posix;

	if (posix && (self->best_end == NULL || at >= self->best_end))
		self->fruitful = self->stack.count;
	if (self->best_end == NULL || at > self->best_end ||
	    (at == self->best_end && posix && beats_best(self))) {
		memcpy(self->best, self->cells, nfa->tags->end * sizeof *self->best);
		self->best[CELL_PATTERN].number = state->arg;
		self->best_end = at;
		self->best_history = self->cells[CELL_HISTORY].number;
		if (posix && !ARRAY_RESERVE(&self->best_stack, self->stack.count))
			return fail(self, OUTCOME_NO_MEMORY);
		self->best_stack.count = posix ? self->stack.count : 0;
		for (size_t i = 0; i < self->best_stack.count; i++)
			self->best_stack.at[i] = self->stack.at[i];
		self->steps += self->best_stack.count / 8;
	}
	return state->depth == 0 || nfa->goal == GOAL_LINE;
}

static const char *run(struct backtracker *, uint32_t state, const char *at, const char *must_end);

/* A lookbehind's body is tried from the furthest start first. */
static const char *
call_behind(struct backtracker *self, const struct nfa_state *state, const char *at)
{
	const struct subject *subject = &self->scene->subject;
	const char *from = subject_back(subject, at, state->end);
	const char *end;

	while ((end = run(self, state->arg, from, at)) == NULL && from < at && !has_failed(self))
		from = subject_forward(subject, from, 1);
	return end;
}

static bool
call(struct backtracker *self, const struct nfa_state *state, const char **at)
{
	size_t base = self->stack.count;
	const char *end = state->kind == NFA_CALL_BEHIND ? call_behind(self, state, *at)
	                                                 : run(self, state->arg, *at, NULL);

	if (end == NULL)
		return state->negated && !has_failed(self);
	commit(self, base);
	if (state->kind == NFA_ATOMIC)
		*at = end;
	return !state->negated;
}

/* Whether the path gets through a state other than the last. */
static inline bool
pass(struct backtracker *self, uint32_t number, const char **at)
{
	const struct nfa_state *state = &self->nfa->states.at[number];
	const struct subject *subject = &self->scene->subject;
	struct letter letter;
	bool holds = true;

	switch (state->kind) {
	case NFA_READ:
		letter = subject_read(subject, *at);
		if (!alphabet_has(subject->alphabet, state->arg, letter.symbol))
			return false;
		*at += letter.width;
		self->furthest = MAX(self->furthest, *at);
		return true;
	case NFA_FORK:
		return enter_fork(self, number, *at);
	case NFA_LEAVE:
		return push(self, (struct frame){ FRAME_LEAVE, state->depth, *at, { NULL } });
	case NFA_TAG:
		return set_tag(self, state->arg, *at);
	case NFA_UNSET:
		for (uint32_t tag = state->arg; tag < state->end && holds; tag++)
			holds = set_cell(self, tag, (union cell){ NULL });
		return holds;
	case NFA_EVENT:
		return add_event(self, state->arg, *at);
	case NFA_BEHIND:
	case NFA_AHEAD:
	case NFA_BOUNDARY:
		return tnfa_holds(self->nfa, state, subject_read_before(subject, *at).symbol,
		                  subject_read(subject, *at).symbol);
	case NFA_LOOK:
		if (!look_holds(self->scene, state->arg, *at, &holds))
			return fail(self, OUTCOME_NO_MEMORY);
		return holds != state->negated;
	case NFA_BACKREF:
		return read_again(self, state, at);
	default:
		return call(self, state, at);
	}
}

/* Where the first path that gets through ends, with its frames left on the stack; or NULL. */
static const char *
run(struct backtracker *self, uint32_t number, const char *at, const char *must_end)
{
	size_t base = self->stack.count;

	for (;;) {
		const struct nfa_state *state = &self->nfa->states.at[number];

		if (++self->steps > RX_MAX_STEPS) {
			fail(self, OUTCOME_GAVE_UP);
		} else if (state->kind == NFA_ACCEPT) {
			if (accept_match(self, state, at))
				return at;
		} else if (state->kind == NFA_RETURN) {
			if (must_end == NULL || at == must_end)
				return at;
		} else if (pass(self, number, &at)) {
			number = state->out;
			continue;
		}
		if (has_failed(self) || !back_up(self, base, &number, &at))
			return NULL;
	}
}

static void
plan_memo(struct backtracker *self, const char *from)
{
	const uint32_t *census = self->nfa->census;
	bool sound = census[NFA_BACKREF] + census[NFA_CALL_BEHIND] == 0;

	self->memo.count = 0;
	self->memo_from = from;
	self->memo_due = sound && memo_words(self) <= LARGEST_MEMO
	                     ? self->steps + 4 * memo_words(self)
	                     : SIZE_MAX;
}

enum outcome
backtracker_attempt(struct backtracker *self, struct scene *scene, struct attempt *attempt)
{
	const char *at = self->furthest = attempt->from;

	self->scene = scene;
	self->failure = OUTCOME_LINE_END;
	self->best_end = NULL;
	self->best_history = self->fruitful = 0;
	plan_memo(self, at);
	for (;; at += subject_read(&scene->subject, at).width) {
		run(self, self->nfa->states.at[NFA_START].out, at, NULL);
		unwind(self, 0);
		if (self->best_end != NULL || has_failed(self) || at >= self->line_end)
			break;
	}
	attempt->cells = self->best;
	attempt->stop = at;
	return has_failed(self) || self->best_end == NULL ? self->failure : OUTCOME_MATCH;
}
