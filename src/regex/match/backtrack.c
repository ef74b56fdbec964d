/*
 * backtrack.c: tries the paths of a TNFA one at a time, with a stack of its own. It recurses only
 * into atomic groups and lookarounds, so no deeper than they nest. A guide (guide.h) spares it most
 * dead ends, which makes \b(\w+) \1\b eight times as fast.
 *
 * A path dies where it meets a fork for the second time at one position, as it does in the closure,
 * so empty iterations end the same way in every engine.
 *
 * Without backreferences and conditions, whether a fork leads anywhere depends only on the
 * position. Then, once an attempt has taken long enough to pay for the table, forks that have
 * failed are remembered. POSIX has to compare all paths to the longest end, so there only forks
 * that led to none count.
 */
#include "regex/match/backtrack.h"

#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "regex/match/look.h"
#include "regex/match/route.h"
#include "regex/match/starts.h"

enum { LARGEST_MEMO = 1 << 22 }; /* words */

struct backtracker {
	const struct tnfa *nfa;
	struct guide guide;
	struct starts starts;
	struct scene *scene;
	enum outcome failure; /* OUTCOME_GAVE_UP or OUTCOME_NO_MEMORY, once either has happened */
	size_t steps;
	const char *line_end, *furthest;
	const char *first_end; /* of the first run from this start, if it was read to its end */
	struct extent extents[EXTENTS];

	struct route route;

	union cell *best; /* the best match from this start */
	const char *best_end;
	size_t best_history;
	frame_array best_frames;

	ARRAY(uint64_t) memo; /* a bit for each state and position from `memo_from`; or empty */
	const char *memo_from;
	size_t memo_due; /* the step at which to make it */
	size_t fruitful; /* this many frames, from the bottom, are not to go into it */
	unsigned calls;  /* that the path is inside of */
	bool posix;
	bool compared; /* some path from this start has looked at a group's text */
};

struct backtracker *
backtracker_new(const struct tnfa *nfa, const struct rx_options *options)
{
	struct backtracker *self = calloc(1, sizeof *self);

	if (self == NULL)
		return NULL;
	self->nfa = nfa;
	self->posix = nfa->census[NFA_LEAVE] > 0;
	self->route.met_at = calloc(nfa->states.count, sizeof *self->route.met_at);
	self->route.cells = calloc(nfa->tags->end, 2 * sizeof *self->route.cells);
	self->best = calloc(nfa->tags->end, sizeof *self->best);
	if (self->route.met_at != NULL && self->route.cells != NULL && self->best != NULL &&
	    guide_build(&self->guide, nfa) &&
	    starts_plan(&self->starts, &self->guide, nfa, options))
		return self;
	backtracker_free(self);
	return NULL;
}

void
backtracker_free(struct backtracker *self)
{
	if (self == NULL)
		return;
	guide_free(&self->guide);
	free(self->route.frames.at);
	free(self->route.met_at);
	free(self->route.cells);
	free(self->best);
	free(self->best_frames.at);
	free(self->memo.at);
	free(self);
}

void
backtracker_begin_line(struct backtracker *self, const char *line_end)
{
	self->line_end = line_end;
	self->steps = 0;
	memset(self->extents, 0, sizeof self->extents);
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
push(struct backtracker *self, enum frame_kind kind, uint32_t number, const char *at,
     const char *old)
{
	return route_push(&self->route, kind, number, at, (union cell){ old }) ||
	       fail(self, OUTCOME_NO_MEMORY);
}

/* Cells */

static inline bool
set_cell(struct backtracker *self, uint32_t number, union cell value, bool certain)
{
	if (!certain &&
	    !route_push(&self->route, FRAME_CELL, number, NULL, self->route.cells[number]))
		return fail(self, OUTCOME_NO_MEMORY);
	self->route.cells[number] = value;
	return true;
}

/* A group's text changes only when it closes, since a backreference inside it reads the old one. */
static inline bool
set_tag(struct backtracker *self, const struct nfa_state *state, const char *at)
{
	const struct tags *tags = self->nfa->tags;
	uint32_t tag = state->arg;

	if ((tag - FIRST_TAG) % 2 == 0)
		return set_cell(self, tag == tags->keep ? tag : tags->end + tag, (union cell){ at },
		                state->certain);
	return set_cell(self, tag - 1, self->route.cells[tags->end + tag - 1], state->certain) &&
	       set_cell(self, tag, (union cell){ at }, state->certain);
}

static bool
add_event(struct backtracker *self, uint32_t mark, const char *at)
{
	union cell history = self->route.cells[CELL_HISTORY];

	/* All later nodes belong to paths that have failed. */
	self->scene->history.count = MAX(history.number, self->best_history);
	return (scene_append(self->scene, &history, mark, at) || fail(self, OUTCOME_NO_MEMORY)) &&
	       set_cell(self, CELL_HISTORY, history, false);
}

/* Runs */

/* Moves *at to where the run can next end: see guide_move_run. */
static inline bool
move_run(struct backtracker *self, const struct sign *run, const char *entry, const char **at,
         bool may_stay)
{
	const char *from = *at;
	int due = guide_byte_due(run, self->route.cells, self->nfa->tags);
	bool found = guide_move_run(run, &self->scene->subject, entry, at, may_stay, due);

	self->compared |= due >= 0;
	self->steps += (size_t)labs(*at - from);
	if (*at > from)
		self->furthest = MAX(self->furthest, *at);
	return found;
}

static inline const struct sign *
enter_run(struct backtracker *self, const struct sign *run, const char **at)
{
	const struct subject *subject = &self->scene->subject;
	const struct sign *past = sign_past_run(run);
	const char *entry = *at;

	if (run->run == GREEDY_RUN || !run->gives_back) {
		*at = sign_end_of_run(run, subject, entry, self->extents);
		self->steps += (size_t)(*at - entry);
		if (self->first_end == NULL)
			self->first_end = *at;
		self->furthest = MAX(self->furthest, *at > entry ? *at : self->furthest);
	}
	if (!run->gives_back)
		return mask_has(past->open, subject_read(subject, *at).symbol) ? past : NULL;
	return move_run(self, run, entry, at, true) &&
	               push(self, FRAME_RUN, run->number, *at, entry)
	           ? past
	           : NULL;
}

/* Forks */

static size_t
memo_bit(const struct backtracker *self, uint32_t state, const char *at)
{
	return (size_t)(at - self->memo_from) * self->nfa->states.count + state;
}

/* Goes back to the last fork with a way left, and returns that way; or NULL. */
static inline const struct sign *
back_up(struct backtracker *self, size_t base, const char **at)
{
	for (; self->route.frames.count > base; self->route.frames.count--) {
		struct frame *frame = &self->route.frames.at[self->route.frames.count - 1];

		if (frame->kind == FRAME_FIRST) {
			frame->kind = FRAME_SECOND;
			*at = frame->at;
			return self->guide.signs[frame->number].arg;
		}
		if (frame->kind == FRAME_RUN) {
			const struct sign *run = &self->guide.signs[frame->number];

			if (move_run(self, run, frame->old.at, &frame->at, false)) {
				*at = frame->at;
				return sign_past_run(run);
			}
		}
		if (self->route.frames.count <= self->fruitful)
			self->fruitful = self->route.frames.count - 1;
		else if (frame->kind == FRAME_SECOND && self->memo.count > 0)
			bits_add(self->memo.at, memo_bit(self, frame->number, frame->at));
		route_undo(&self->route, frame);
	}
	return NULL;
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
	/* Where the search can outlive a success, a later path may pass where this one cannot. */
	if (self->route.met_at[state] == at && (self->posix || self->calls > 0))
		self->fruitful = self->route.frames.count;
	if (self->route.met_at[state] == at ||
	    (self->memo.count > 0 && bits_have(self->memo.at, memo_bit(self, state, at))) ||
	    !push(self, FRAME_FIRST, state, at, self->route.met_at[state]))
		return false;
	self->route.met_at[state] = at;
	return true;
}

/* Once there is a memo, all forks have to go into it. */
static inline const struct sign *
take_fork(struct backtracker *self, const struct sign *fork, const char **at)
{
	if (!fork->state.circular && self->steps < self->memo_due && self->memo.count == 0) {
		if (fork->run != NO_RUN)
			return enter_run(self, fork, at);

		uint32_t next = subject_read(&self->scene->subject, *at).symbol;

		if (!mask_has(fork->out->open, next))
			return fork->arg;
		if (!mask_has(fork->arg->open, next))
			return fork->out;
	}
	return enter_fork(self, fork->number, *at) ? fork->out : NULL;
}

/* The other states */

static inline bool
read_again(struct backtracker *self, const struct nfa_state *state, const char **at)
{
	const struct subject *subject = &self->scene->subject;
	const char *end = self->route.cells[state->arg + 1].at;

	self->compared = true;
	if (end == NULL)
		return false;
	for (const char *from = self->route.cells[state->arg].at; from < end; self->steps++) {
		struct character then = subject_character_at(subject, from);
		struct character now = subject_character_at(subject, *at);

		if (now.code != then.code && (!state->negated || now.code == CODE_EDGE ||
		                              charset_fold(now.code, subject->bytes) !=
		                                  charset_fold(then.code, subject->bytes)))
			return false;
		from += then.width;
		*at += now.width;
	}
	return true;
}

/* Returns whether the search is over. Under the greedy policy all depths are 0. */
static bool
accept_match(struct backtracker *self, const struct nfa_state *state, const char *at)
{
	const struct tnfa *nfa = self->nfa;
	bool posix = self->posix;

	if (posix && (self->best_end == NULL || at >= self->best_end)) {
		self->fruitful = self->route.frames.count;
		self->steps += self->route.frames.count / 4; /* for comparing and copying */
	}
	if (self->best_end == NULL || at > self->best_end ||
	    (at == self->best_end && posix &&
	     route_precedes(&self->route, &self->best_frames, nfa))) {
		memcpy(self->best, self->route.cells, nfa->tags->end * sizeof *self->best);
		self->best[CELL_PATTERN].number = state->arg;
		self->best_end = at;
		self->best_history = self->route.cells[CELL_HISTORY].number;
		if (posix && !ARRAY_RESERVE(&self->best_frames, self->route.frames.count))
			return fail(self, OUTCOME_NO_MEMORY);
		self->best_frames.count = posix ? self->route.frames.count : 0;
		for (size_t i = 0; i < self->best_frames.count; i++)
			self->best_frames.at[i] = self->route.frames.at[i];
	}
	return state->depth == 0 || nfa->goal == GOAL_LINE;
}

static const char *walk(struct backtracker *, const struct sign *, const char *at,
                        const char *must_end);

/* A lookbehind's body is tried from the furthest start first. */
static const char *
call_behind(struct backtracker *self, const struct sign *sign, const char *at)
{
	const struct subject *subject = &self->scene->subject;
	const char *from = subject_back(subject, at, sign->state.end);
	const char *end;

	while ((end = walk(self, sign->arg, from, at)) == NULL && from < at && !has_failed(self))
		from = subject_forward(subject, from, 1);
	return end;
}

static const char *
call(struct backtracker *self, const struct sign *sign, const char *at)
{
	const struct nfa_state *state = &sign->state;
	size_t base = self->route.frames.count;

	self->calls++;

	const char *end = state->kind == NFA_CALL_BEHIND ? call_behind(self, sign, at)
	                                                 : walk(self, sign->arg, at, NULL);

	self->calls--;
	if (end != NULL)
		route_commit(&self->route, base);
	if ((end != NULL) == state->negated)
		return NULL;
	return state->kind == NFA_ATOMIC ? end : at;
}

/* Where a path is after one of the rarer states; NULL if it does not get through. */
static const char *
pass(struct backtracker *self, const struct sign *sign, const char *at)
{
	const struct nfa_state *state = &sign->state;
	bool passes = true;

	switch (state->kind) {
	case NFA_LEAVE:
		passes = push(self, FRAME_LEAVE, state->depth, at, NULL);
		break;
	case NFA_UNSET:
		for (uint32_t tag = state->arg; tag < state->end && passes; tag++)
			passes = set_cell(self, tag, (union cell){ NULL }, false);
		break;
	case NFA_EVENT:
		passes = add_event(self, state->arg, at);
		break;
	case NFA_IS_SET:
		passes = (self->route.cells[state->arg].at != NULL) != state->negated;
		break;
	case NFA_LOOK:
		if (!look_holds(self->scene, state->arg, at, &passes))
			fail(self, OUTCOME_NO_MEMORY);
		passes = passes != state->negated;
		break;
	default:
		at = call(self, sign, at);
	}
	return passes && !has_failed(self) ? at : NULL;
}

/* Where the first path that gets through ends, with its frames left on the stack; or NULL. */
static const char *
walk(struct backtracker *self, const struct sign *sign, const char *at, const char *must_end)
{
	const struct subject *subject = &self->scene->subject;
	size_t base = self->route.frames.count;

	while (++self->steps <= RX_MAX_STEPS) {
		const struct nfa_state *state = &sign->state;
		const struct sign *next = sign->out;
		bool passes;

		if (state->kind == NFA_READ) {
			struct letter letter = subject_read(subject, at);

			if ((passes = sign_reads(sign, letter.symbol))) {
				at += letter.width;
				self->furthest = MAX(self->furthest, at);
			}
		} else if (state->kind == NFA_TAG) {
			passes = set_tag(self, state, at);
		} else if (state->kind == NFA_FORK) {
			passes = (next = take_fork(self, sign, &at)) != NULL;
		} else if (state->kind == NFA_BACKREF) {
			passes = read_again(self, state, &at);
		} else if (state->kind >= NFA_BEHIND && state->kind <= NFA_BOUNDARY) {
			passes =
			    tnfa_holds(self->nfa, state, subject_read_before(subject, at).symbol,
			               subject_read(subject, at).symbol);
		} else if (state->kind == NFA_ACCEPT || state->kind == NFA_RETURN) {
			if (state->kind == NFA_ACCEPT ? accept_match(self, state, at)
			                              : must_end == NULL || at == must_end)
				return at;
			passes = false;
		} else {
			passes = (at = pass(self, sign, at)) != NULL;
		}
		if (!passes && (has_failed(self) || (next = back_up(self, base, &at)) == NULL))
			return NULL;
		sign = next;
	}
	fail(self, OUTCOME_GAVE_UP);
	return NULL;
}

static void
plan_memo(struct backtracker *self, const char *from)
{
	const uint32_t *census = self->nfa->census;
	bool sound = census[NFA_BACKREF] + census[NFA_IS_SET] + census[NFA_CALL_BEHIND] == 0;

	self->memo.count = 0;
	self->memo_from = from;
	self->memo_due = sound && memo_words(self) <= LARGEST_MEMO
	                     ? self->steps + 4 * memo_words(self)
	                     : SIZE_MAX;
}

enum outcome
backtracker_attempt(struct backtracker *self, struct scene *scene, struct attempt *attempt)
{
	const struct subject *subject = &scene->subject;
	const struct guide *guide = &self->guide;
	const char *at = self->furthest = attempt->from;
	struct sifted sifted = { 0 };

	self->scene = scene;
	self->failure = OUTCOME_LINE_END;
	self->best_end = NULL;
	self->best_history = self->fruitful = 0;
	plan_memo(self, at);
	while (starts_find(&self->starts, &sifted, subject, &at)) {
		self->compared = false;
		self->first_end = NULL;
		walk(self, guide->entry, at, NULL);
		route_unwind(&self->route);
		if (self->best_end != NULL || has_failed(self))
			break;
		/* Later starts in that run are ruled out, or would fail alike. */
		if (guide->first_run != NULL && self->first_end != NULL &&
		    (guide->starts_once || !self->compared))
			at = self->first_end;
		if (at >= self->line_end)
			break;
		at += subject_read(subject, at).width;
	}
	attempt->cells = self->best;
	attempt->stop = at;
	return has_failed(self) || self->best_end == NULL ? self->failure : OUTCOME_MATCH;
}

enum outcome
backtracker_furthest(struct backtracker *self, struct scene *scene, struct attempt *attempt)
{
	uint32_t echoes = self->starts.echo_count;

	self->starts.echo_count = 0; /* a start that an echo rules out may still come far */

	enum outcome outcome = backtracker_attempt(self, scene, attempt);

	self->starts.echo_count = echoes;
	attempt->stop = self->furthest;
	return outcome;
}
