/*
 * backtrack.c: the engine for what no automaton can do. It tries the paths of a TNFA one at a time,
 * with a stack of its own, and gives a line RX_MAX_STEPS. It recurses only into atomic groups and
 * lookarounds, so no deeper than they nest. Its bytecode (bytecode.h) spares it most dead ends,
 * which makes \b(\w+) \1\b eight times as fast.
 *
 * A path dies where it meets a fork for the second time at one position, as it does in the closure,
 * so empty iterations end the same way in every engine.
 *
 * Forks that have failed may be remembered (memo.h). POSIX has to compare all paths to the longest
 * end, so under it a fork counts as failed only if it led to no such path.
 */
#include "regex/exec/backtrack/backtrack.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "regex/exec/backtrack/memo.h"
#include "regex/exec/backtrack/run_starts.h"
#include "regex/exec/backtrack/stack.h"
#include "regex/exec/backtrack/start_filter.h"

enum { SHORT_TEXT = 1024 }; /* the most bytes that short_backtrack_engine takes */

struct backtracker {
	const struct tnfa *nfa;
	struct bytecode bytecode;
	struct start_filter starts;
	struct match_context *context;
	enum attempt_outcome failure; /* OUTCOME_LINE_END until it gives up or memory is short */
	size_t steps;                 /* steps taken in this line */
	const char *line_end;         /* NULL before the first attempt in a text */
	const char *furthest;
	struct run_starts run;
	struct set_loop_extent extents[EXTENTS];

	struct backtrack_stack stack;

	union tag_register *best; /* the best match from this start */
	const char *best_end;
	size_t best_history;
	frame_array best_frames;

	struct backtrack_memo memo;
	/* This many frames, from the bottom of the stack, must not go into the memo. */
	size_t unmemoizable;
	unsigned calls; /* how many atomic groups and lookarounds the path is inside */
	bool posix;
	/* After a failed start, later starts in the same run may be skipped: see run_starts.h. */
	bool skips_starts;
};

static inline bool
fail(struct backtracker *self, enum attempt_outcome failure)
{
	self->failure = failure;
	return false;
}

static inline bool
has_failed(const struct backtracker *self)
{
	return self->failure != OUTCOME_LINE_END;
}

static inline bool
push(struct backtracker *self, enum backtrack_frame_kind kind, uint32_t number, const char *at,
     const char *old)
{
	return stack_push(&self->stack, kind, number, at, (union tag_register){ old }) ||
	       fail(self, OUTCOME_NO_MEMORY);
}

/* Changes to registers, which a failed path has to undo */

static inline bool
set_register(struct backtracker *self, uint32_t number, union tag_register value, bool certain)
{
	if (!certain &&
	    !stack_push(&self->stack, FRAME_REGISTER, number, NULL, self->stack.registers[number]))
		return fail(self, OUTCOME_NO_MEMORY);
	self->stack.registers[number] = value;
	return true;
}

/* A group's text changes only when it closes, since a backreference inside it reads the old one. */
static inline bool
set_tag(struct backtracker *self, const struct nfa_state *state, const char *at)
{
	const struct tag_layout *tags = self->nfa->tags;
	uint32_t tag = state->arg;

	if ((tag - FIRST_TAG) % 2 == 0)
		return set_register(self, tag == tags->keep ? tag : tags->end + tag,
		                    (union tag_register){ at }, state->certain);
	return set_register(self, tag - 1, self->stack.registers[tags->end + tag - 1],
	                    state->certain) &&
	       set_register(self, tag, (union tag_register){ at }, state->certain);
}

static inline bool
add_event(struct backtracker *self, uint32_t mark, const char *at)
{
	union tag_register history = self->stack.registers[REG_HISTORY];

	/* All later nodes belong to paths that have failed. */
	self->context->history.count = MAX(history.number, self->best_history);
	return (context_append(self->context, &history, mark, at) ||
	        fail(self, OUTCOME_NO_MEMORY)) &&
	       set_register(self, REG_HISTORY, history, false);
}

/* Making and starting */

static void
backtracker_free(void *cache)
{
	struct backtracker *self = cache;

	bytecode_free(&self->bytecode);
	free(self->stack.frames.at);
	free(self->stack.met_at);
	free(self->stack.registers);
	free(self->best);
	free(self->best_frames.at);
	free(self->memo.bits.at);
	free(self);
}

static void *
backtracker_new(const struct regex_program *program, const void *shared,
                struct match_context *context)
{
	const struct tnfa *nfa = &program->nfa;
	struct backtracker *self = calloc(1, sizeof *self);

	(void)shared;
	assert(nfa->tags->fixed == 0); /* set_tag takes the tags in pairs */
	if (self == NULL)
		return NULL;
	self->nfa = nfa;
	self->context = context;
	self->posix = nfa->kind_counts[NFA_LEAVE] > 0;
	self->stack.met_at = calloc(nfa->states.count, sizeof *self->stack.met_at);
	self->stack.registers = calloc(nfa->tags->end, 2 * sizeof *self->stack.registers);
	self->best = calloc(nfa->tags->end, sizeof *self->best);
	if (self->stack.met_at != NULL && self->stack.registers != NULL && self->best != NULL &&
	    bytecode_build(&self->bytecode, nfa) &&
	    start_filter_build(&self->starts, &self->bytecode, program, context->loops)) {
		self->skips_starts = self->bytecode.first_loop != NULL &&
		                     !(program->options->without & RX_WITHOUT_PREFILTER);
		return self;
	}
	backtracker_free(self);
	return NULL;
}

static void
backtracker_start(void *cache)
{
	struct backtracker *self = cache;

	self->line_end = NULL;
}

/* Loops over one set */

/* Moves *at to where the loop can next end: see set_loop_move. */
static inline bool
move_loop(struct backtracker *self, const struct instruction *loop, const char *entry,
          const char **at, bool may_stay)
{
	const char *from = *at;
	int due = set_loop_next_byte(loop, self->stack.registers, self->nfa->tags);
	bool found = set_loop_move(loop, &self->context->subject, entry, at, may_stay, due);

	if (due >= 0)
		run_starts_note(&self->run, &self->context->subject, MIN(from, *at),
		                MAX(from, *at));
	self->steps += (size_t)labs(*at - from);
	if (*at > from)
		self->furthest = MAX(self->furthest, *at);
	return found;
}

static inline const struct instruction *
enter_loop(struct backtracker *self, const struct instruction *loop, const char **at)
{
	const struct subject *subject = &self->context->subject;
	const struct instruction *past = set_loop_exit(loop);
	const char *entry = *at;

	if (loop->loop == GREEDY_LOOP || !loop->may_backtrack) {
		*at = set_loop_end(loop, subject, entry, self->extents);
		self->steps += (size_t)(*at - entry);
		if (self->run.end == NULL)
			self->run.end = *at;
		self->furthest = MAX(self->furthest, *at > entry ? *at : self->furthest);
	}
	if (!loop->may_backtrack)
		return mask_has(past->open, subject_read(subject, *at).symbol) ? past : NULL;
	return move_loop(self, loop, entry, at, true) &&
	               push(self, FRAME_LOOP, loop->number, *at, entry)
	           ? past
	           : NULL;
}

/* Forks */

/* Goes back to the last fork with a way left, and returns that way; or NULL. */
static inline const struct instruction *
back_up(struct backtracker *self, size_t base, const char **at)
{
	for (; self->stack.frames.count > base; self->stack.frames.count--) {
		struct backtrack_frame *frame =
		    &self->stack.frames.at[self->stack.frames.count - 1];

		if (frame->kind == FRAME_FIRST) {
			frame->kind = FRAME_SECOND;
			*at = frame->at;
			return self->bytecode.instructions[frame->number].arg;
		}
		if (frame->kind == FRAME_LOOP) {
			const struct instruction *loop =
			    &self->bytecode.instructions[frame->number];

			if (move_loop(self, loop, frame->old.at, &frame->at, false)) {
				*at = frame->at;
				return set_loop_exit(loop);
			}
		}
		if (self->stack.frames.count <= self->unmemoizable)
			self->unmemoizable = self->stack.frames.count - 1;
		else if (frame->kind == FRAME_SECOND)
			memo_add(&self->memo, frame->number, frame->at);
		stack_undo(&self->stack, frame);
	}
	return NULL;
}

static bool
enter_fork(struct backtracker *self, uint32_t state, const char *at)
{
	if (self->steps >= self->memo.due && !memo_make(&self->memo))
		return fail(self, OUTCOME_NO_MEMORY);
	/*
	 * This path dies for having been here before, not because the fork leads nowhere. Where the
	 * search goes on after a success, a later path may still get through, so it is not
	 * memoized.
	 */
	if (self->stack.met_at[state] == at && (self->posix || self->calls > 0))
		self->unmemoizable = self->stack.frames.count;
	if (self->stack.met_at[state] == at || memo_has(&self->memo, state, at) ||
	    !push(self, FRAME_FIRST, state, at, self->stack.met_at[state]))
		return false;
	self->stack.met_at[state] = at;
	return true;
}

/*
 * Takes the first open way of a fork. Without a memo, a fork with only one open way needs no frame.
 * Once there is a memo, every fork gets one, so that its failure can be remembered.
 */
static inline const struct instruction *
take_fork(struct backtracker *self, const struct instruction *fork, const char **at)
{
	if (!fork->state.circular && self->steps < self->memo.due && self->memo.bits.count == 0) {
		if (fork->loop != NO_LOOP)
			return enter_loop(self, fork, at);

		uint32_t next = subject_read(&self->context->subject, *at).symbol;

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
	const struct subject *subject = &self->context->subject;
	const char *end = self->stack.registers[state->arg + 1].at;

	if (end == NULL)
		return false;
	run_starts_note(&self->run, subject, *at, *at);
	for (const char *from = self->stack.registers[state->arg].at; from < end; self->steps++) {
		struct character then = subject_character_at(subject, from);
		struct character now = subject_character_at(subject, *at);

		if (now.code != then.code && (!state->negated || now.code == CODE_EDGE ||
		                              charset_fold(now.code, subject->bytes) !=
		                                  charset_fold(then.code, subject->bytes)))
			return false;
		from += then.width;
		*at += now.width;
	}
	self->run.characters = EVERY_CHARACTER;
	return true;
}

/*
 * Keeps the match if it is the best so far, and returns whether the search is over. Under the
 * greedy policy all depths are 0, so the first match ends it.
 */
static bool
accept_match(struct backtracker *self, const struct nfa_state *state, const char *at)
{
	const struct tnfa *nfa = self->nfa;
	bool posix = self->posix;

	if (posix && (self->best_end == NULL || at >= self->best_end)) {
		self->unmemoizable = self->stack.frames.count;
		self->steps += self->stack.frames.count / 4; /* for comparing and copying */
	}
	if (self->best_end == NULL || at > self->best_end ||
	    (at == self->best_end && posix &&
	     stack_precedes(&self->stack, &self->best_frames, nfa))) {
		memcpy(self->best, self->stack.registers, nfa->tags->end * sizeof *self->best);
		self->best[REG_PATTERN].number = state->arg;
		self->best_end = at;
		self->best_history = self->stack.registers[REG_HISTORY].number;
		if (posix && !ARRAY_RESERVE(&self->best_frames, self->stack.frames.count))
			return fail(self, OUTCOME_NO_MEMORY);
		self->best_frames.count = posix ? self->stack.frames.count : 0;
		for (size_t i = 0; i < self->best_frames.count; i++)
			self->best_frames.at[i] = self->stack.frames.at[i];
	}
	return state->depth == 0 || nfa->goal == GOAL_LINE;
}

static const char *walk(struct backtracker *, const struct instruction *, const char *at,
                        const char *must_end);

/* A lookbehind's body is tried from the furthest start first. */
static const char *
call_behind(struct backtracker *self, const struct instruction *instruction, const char *at)
{
	const struct subject *subject = &self->context->subject;
	const char *from = subject_back(subject, at, instruction->state.end);
	const char *end;

	while ((end = walk(self, instruction->arg, from, at)) == NULL && from < at &&
	       !has_failed(self))
		from = subject_forward(subject, from, 1);
	return end;
}

static const char *
call(struct backtracker *self, const struct instruction *instruction, const char *at)
{
	const struct nfa_state *state = &instruction->state;
	size_t base = self->stack.frames.count;

	self->calls++;

	const char *end = state->kind == NFA_CALL_BEHIND ? call_behind(self, instruction, at)
	                                                 : walk(self, instruction->arg, at, NULL);

	self->calls--;
	if (end != NULL)
		stack_commit(&self->stack, base);
	if ((end != NULL) == state->negated)
		return NULL;
	return state->kind == NFA_ATOMIC ? end : at;
}

/* Where a path is after one of the rarer states; NULL if it does not get through. */
static const char *
pass(struct backtracker *self, const struct instruction *instruction, const char *at)
{
	const struct nfa_state *state = &instruction->state;
	bool passes = true;

	switch (state->kind) {
	case NFA_LEAVE:
		passes = push(self, FRAME_LEAVE, state->depth, at, NULL);
		break;
	case NFA_UNSET:
		for (uint32_t tag = state->arg; tag < state->end && passes; tag++)
			passes = set_register(self, tag, (union tag_register){ NULL }, false);
		break;
	case NFA_EVENT:
		passes = add_event(self, state->arg, at);
		break;
	case NFA_IS_SET:
		passes = (self->stack.registers[state->arg].at != NULL) != state->negated;
		break;
	case NFA_LOOK:
		if (!self->context->look_holds(self->context, state->arg, at, &passes))
			fail(self, OUTCOME_NO_MEMORY);
		passes = passes != state->negated;
		break;
	default:
		at = call(self, instruction, at);
	}
	return passes && !has_failed(self) ? at : NULL;
}

/* Where the first path that gets through ends, with its frames left on the stack; or NULL. */
static const char *
walk(struct backtracker *self, const struct instruction *instruction, const char *at,
     const char *must_end)
{
	const struct subject *subject = &self->context->subject;
	size_t base = self->stack.frames.count;

	while (++self->steps <= RX_MAX_STEPS) {
		const struct nfa_state *state = &instruction->state;
		const struct instruction *next = instruction->out;
		bool passes;

		if (state->kind == NFA_READ) {
			struct input_symbol input = subject_read(subject, at);

			if ((passes = instruction_reads(instruction, input.symbol))) {
				at += input.width;
				self->furthest = MAX(self->furthest, at);
			}
		} else if (state->kind == NFA_TAG) {
			passes = set_tag(self, state, at);
		} else if (state->kind == NFA_FORK) {
			passes = (next = take_fork(self, instruction, &at)) != NULL;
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
			passes = (at = pass(self, instruction, at)) != NULL;
		}
		if (!passes && (has_failed(self) || (next = back_up(self, base, &at)) == NULL))
			return NULL;
		instruction = next;
	}
	fail(self, OUTCOME_GAVE_UP);
	return NULL;
}

/* Unlike other engines, this ignores `hold` and goes on to the line's end. */
static enum attempt_outcome
backtracker_attempt(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct backtracker *self = cache;
	const struct subject *subject = &context->subject;
	const struct bytecode *bytecode = &self->bytecode;
	const char *at = self->furthest = attempt->from;
	struct start_cursor cursor = { 0 };

	if (self->line_end == NULL || at > self->line_end) {
		self->line_end = subject_rest_of_line(subject, at).end;
		self->steps = 0;
		memset(self->extents, 0, sizeof self->extents);
	}
	self->failure = OUTCOME_LINE_END;
	self->best_end = NULL;
	self->best_history = self->unmemoizable = 0;
	memo_reset(&self->memo, self->nfa, at, self->line_end, self->steps);
	while (start_filter_find(&self->starts, &cursor, subject, &at)) {
		self->run = (struct run_starts){ .ignores_case = bytecode->ignores_case };
		walk(self, bytecode->entry, at, NULL);
		stack_unwind(&self->stack);
		if (self->best_end != NULL || has_failed(self))
			break;
		if (at >= self->line_end)
			break;
		at += subject_read(subject, at).width;
		if (self->skips_starts && self->run.end != NULL)
			at = bytecode->starts_once ? self->run.end
			                           : run_starts_next(&self->run, subject, at);
	}
	attempt->registers = self->best;
	attempt->stop = self->best_end != NULL ? at : self->line_end;
	return has_failed(self) || self->best_end == NULL ? self->failure : OUTCOME_MATCH;
}

static enum attempt_outcome
backtracker_attempt_bounded(void *cache, struct match_context *context, struct attempt *attempt)
{
	enum attempt_outcome outcome = backtracker_attempt(cache, context, attempt);

	return outcome == OUTCOME_GAVE_UP ? OUTCOME_UNABLE : outcome;
}

static enum attempt_outcome
backtracker_attempt_short(void *cache, struct match_context *context, struct attempt *attempt)
{
	return context->subject.text.end - attempt->from > SHORT_TEXT
	           ? OUTCOME_UNABLE
	           : backtracker_attempt_bounded(cache, context, attempt);
}

static enum attempt_outcome
backtracker_furthest(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct backtracker *self = cache;

	/* A start that these filters rule out may still give the furthest partial match. */
	self->starts.equality_count = 0;
	self->starts.has_run = false;
	backtracker_start(self);

	enum attempt_outcome outcome = backtracker_attempt(self, context, attempt);

	attempt->stop = self->furthest;
	return outcome;
}

/* The three engines differ only in which attempts they decline. */
#define BACKTRACKER                                                                                \
	.name = "backtrack", .backtracks = true, .new_cache = backtracker_new,                     \
	.free_cache = backtracker_free, .start = backtracker_start

const struct regex_engine backtrack_engine = { BACKTRACKER, .attempt = backtracker_attempt,
	                                       .furthest = backtracker_furthest };
const struct regex_engine bounded_backtrack_engine = { BACKTRACKER,
	                                               .attempt = backtracker_attempt_bounded };
const struct regex_engine short_backtrack_engine = { BACKTRACKER,
	                                             .attempt = backtracker_attempt_short };
