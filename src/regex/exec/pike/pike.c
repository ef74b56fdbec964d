/*
 * pike.c: runs all threads of a TNFA side by side, each with its own registers (Cox 2009). It is
 * the slowest automaton, but it caches no states and so declines no attempt.
 *
 * Doomed threads
 *
 * Finding all matches of a line can be quadratic: on a run of digits, [0-9]+ms|[0-9] reads to the
 * end of the run for each one-digit match. Reps (1998) remembers the pairs of state and position
 * that led nowhere. They need no table here: they are the threads that outlived the last accept,
 * and all that those become. So the next attempt takes them along, ahead of its own threads. They
 * never accept, but keep other threads out of their states, and the attempt ends when only they are
 * left.
 */
#include <stdlib.h>
#include <string.h>

#include "regex/automata/nfa/closure.h"
#include "regex/exec/engine.h"

typedef ARRAY(struct configuration) thread_array;
typedef ARRAY(union tag_register) register_array;

struct pike {
	const struct tnfa *nfa;
	struct closure *closure;
	size_t width; /* how many registers a thread has */
	thread_array threads;
	uint32_t doomed; /* how many threads at the front are doomed; those have no registers */
	register_array registers, next_registers;
	word_array answers;
	union tag_register *match;
	const char *furthest; /* the furthest that a thread of the last attempt came, •*? aside */

	thread_array survivors; /* the threads that outlived the last accept */
	const char *survivors_at;
};

static void
pike_free(void *cache)
{
	struct pike *pike = cache;

	closure_free(pike->closure);
	free(pike->threads.at);
	free(pike->registers.at);
	free(pike->next_registers.at);
	free(pike->answers.at);
	free(pike->match);
	free(pike->survivors.at);
	free(pike);
}

static void *
pike_new(const struct regex_program *program, const void *shared, struct match_context *context)
{
	struct pike *pike = calloc(1, sizeof *pike);

	(void)shared, (void)context;
	if (pike == NULL)
		return NULL;
	pike->nfa = &program->nfa;
	pike->width = pike->nfa->tags->end;
	pike->closure = closure_new(pike->nfa);
	pike->match = calloc(pike->width, sizeof *pike->match);
	if (pike->closure != NULL && pike->match != NULL &&
	    ARRAY_RESERVE(&pike->registers, pike->width))
		return pike;
	pike_free(pike);
	return NULL;
}

static void
pike_start(void *cache)
{
	struct pike *pike = cache;

	pike->survivors_at = NULL;
}

static bool
set_threads(thread_array *threads, const struct kernel *kernel)
{
	if (!ARRAY_RESERVE(threads, kernel->count))
		return false;
	memcpy(threads->at, kernel->configs, kernel->count * sizeof *threads->at);
	threads->count = kernel->count;
	return true;
}

static bool
take_survivors_along(struct pike *pike)
{
	size_t count = pike->survivors.count;

	if (!ARRAY_RESERVE(&pike->threads, pike->threads.count + count))
		return false;
	memmove(pike->threads.at + count, pike->threads.at,
	        pike->threads.count * sizeof(struct configuration));
	memcpy(pike->threads.at, pike->survivors.at, count * sizeof(struct configuration));
	pike->threads.count += count;
	pike->doomed += (uint32_t)count;
	return true;
}

static bool
take_step(struct pike *pike, struct match_context *context, const char *at, uint32_t behind,
          uint32_t symbol, struct closure_step *step)
{
	struct kernel kernel = { pike->threads.at, (uint32_t)pike->threads.count, behind, NULL, 0 };

	for (pike->answers.count = 0;; kernel.answer_count++) {
		bool holds;

		kernel.answers = pike->answers.at;
		closure_take(pike->closure, &kernel, symbol);
		*step = closure_step(pike->closure, symbol);
		if (step->outcome != STEP_ASKS)
			return true;
		if (!context->look_holds(context, step->question, at, &holds) ||
		    !ARRAY_PUSH(&pike->answers, 2 * step->question + holds))
			return false;
	}
}

static bool
follow_path(struct pike *pike, struct match_context *context, const struct closure_path *path,
            const char *at, union tag_register *registers)
{
	uint32_t count;
	const uint32_t *sequence = closure_tags(pike->closure, path, &count);

	memcpy(registers, pike->registers.at + (path->origin - pike->doomed) * pike->width,
	       pike->width * sizeof *registers);
	return context_apply(context, pike->nfa, sequence, count, registers, at);
}

static bool
accept_match(struct pike *pike, struct match_context *context, const struct closure_step *step,
             const char *at, const char *next)
{
	if (!follow_path(pike, context, step->accept, at, pike->match))
		return false;
	pike->match[REG_PATTERN].number = pike->nfa->states.at[step->accept->state].arg;
	if (pike->survivors_at != NULL && pike->survivors_at > next)
		return true; /* after a trailing context, the older survivors still lie ahead */
	pike->survivors_at = next;
	return set_threads(&pike->survivors, &step->next);
}

static bool
move_threads(struct pike *pike, struct match_context *context, const struct closure_step *step,
             const char *at)
{
	register_array *registers = &pike->next_registers;
	uint32_t doomed = 0;

	while (doomed < step->next.count && step->moves[doomed].origin < pike->doomed)
		doomed++;
	if (!ARRAY_RESERVE(registers, (step->next.count - doomed) * pike->width))
		return false;
	for (uint32_t i = doomed; i < step->next.count && pike->nfa->goal == GOAL_SPANS; i++)
		if (!follow_path(pike, context, &step->moves[i], at,
		                 registers->at + (i - doomed) * pike->width))
			return false;

	register_array old = pike->registers;

	pike->registers = *registers;
	*registers = old;
	pike->doomed = doomed;
	return set_threads(&pike->threads, &step->next);
}

static enum attempt_outcome
pike_attempt(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct pike *pike = cache;
	const char *at = pike->furthest = attempt->from;
	struct kernel start =
	    kernel_at_start(pike->nfa, subject_read_before(&context->subject, at).symbol);
	uint32_t behind = start.behind;
	bool matched = false;

	if (!set_threads(&pike->threads, &start) || !ARRAY_RESERVE(&pike->registers, pike->width))
		return OUTCOME_NO_MEMORY;
	memset(pike->registers.at, 0, pike->width * sizeof(union tag_register));
	pike->doomed = 0;
	context->history.count = 0;
	attempt->registers = pike->match;
	for (bool taken_along = false;;) {
		struct input_symbol input = subject_read(&context->subject, at);
		struct closure_step step;

		if (!taken_along && at == pike->survivors_at && !take_survivors_along(pike))
			return OUTCOME_NO_MEMORY;
		if (!take_step(pike, context, at, behind, input.symbol, &step))
			return OUTCOME_NO_MEMORY;
		if (step.accept != NULL) {
			if (pike->nfa->goal == GOAL_SPANS &&
			    !accept_match(pike, context, &step, at, at + input.width))
				return OUTCOME_NO_MEMORY;
			matched = true;
			taken_along = pike->survivors_at == at + input.width;
		}
		if (!move_threads(pike, context, &step, at))
			return OUTCOME_NO_MEMORY;
		attempt->stop = at;
		if (pike->threads.count == pike->doomed)
			return matched ? OUTCOME_MATCH : OUTCOME_LINE_END;
		at += input.width;
		behind = step.next.behind;
		if (!kernel_is_idle(&step.next)) {
			pike->furthest = at;
		} else if (at > attempt->hold) {
			attempt->stop = at;
			return OUTCOME_IDLE;
		}
	}
}

static enum attempt_outcome
pike_furthest(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct pike *pike = cache;

	pike_start(pike);

	enum attempt_outcome outcome = pike_attempt(pike, context, attempt);

	attempt->stop = pike->furthest;
	return outcome;
}

const struct regex_engine nfa_engine = {
	.name = "nfa",
	.new_cache = pike_new,
	.free_cache = pike_free,
	.start = pike_start,
	.attempt = pike_attempt,
	.furthest = pike_furthest,
};
