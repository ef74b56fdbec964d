#include "regex/exec/backtrack/short.h"

#include "regex/exec/backtrack/backtrack.h"

enum { LONGEST_TEXT = 1024 };

static void *
new_cache(const struct regex_program *program, const void *shared, struct match_context *context)
{
	return bounded_backtrack_engine.new_cache(program, shared, context);
}

static void
free_cache(void *cache)
{
	bounded_backtrack_engine.free_cache(cache);
}

static void
start_text(void *cache)
{
	bounded_backtrack_engine.start(cache);
}

static enum attempt_outcome
attempt_if_short(void *cache, struct match_context *context, struct attempt *attempt)
{
	if (context->subject.text.end - attempt->from > LONGEST_TEXT)
		return OUTCOME_UNABLE;
	return bounded_backtrack_engine.attempt(cache, context, attempt);
}

const struct regex_engine short_backtrack_engine = {
	.name = "backtrack",
	.backtracks = true,
	.new_cache = new_cache,
	.free_cache = free_cache,
	.start = start_text,
	.attempt = attempt_if_short,
};
