/*
 * search.c: a search starts cheap and speeds up as the input proves long.
 *
 * The lazy automaton costs nothing ahead, and takes the first bytes. Once there is a sample, a
 * prefilter is planned from it, and a tutor starts on a table, which then takes all attempts that
 * it can. Pike's simulation takes those for which the cache is too small, and the rest of any line
 * whose matches keep reading the same text again.
 *
 * Head start
 *
 * A pattern for a whole line seldom has a ^. Until it has matched, each word of the line may start
 * another attempt, and those multiply the states. But a match at the line's start is the leftmost,
 * so a large pattern's anchored twin tries first, for as long as it mostly succeeds.
 */
#include "regex/meta/search.h"

#include <stdlib.h>
#include <string.h>

#include "base/inline.h"
#include "regex/exec/multipass/multipass.h"
#include "regex/exec/pike/pike.h"
#include "regex/exec/tdfa/tdfa.h"
#include "regex/meta/loops.h"

enum {
	SAMPLE = 16 << 10,
	CACHE = 6 << 20,
	PROBATION = 1024,   /* windows, after which a prefilter must have skipped */
	LEAST_SKIPPED = 4,  /* this many bytes for each */
	RESAMPLE = 4 << 20, /* bytes until a search without a prefilter first tries again */
	MOST_REREADS = 8,
	TWIN_CREDIT = 256, /* how many more lines the twin may miss than it matches */
};

struct regex_search {
	const struct regex_program *program;
	struct match_context *context;
	const struct simd_loops *loops;
	bool anchored, patient, may_filter;

	struct regex_search *twin; /* or NULL */
	size_t twin_hits, twin_misses;

	struct tdfa_table *table;
	struct multipass *lazy;
	struct pike *pike;
	struct tutor tutor;
	bool tutoring;
	size_t seen;                  /* bytes of all texts */
	size_t read_by[RX_BACKTRACK]; /* bytes, for the slower engines */
	size_t seen_at_table, slow_at_table;
	size_t misses_at_flush, read_at_flush;
	size_t rest; /* the cache rests for this many bytes of Pike's */

	struct prefilter *filter; /* or NULL */
	size_t windows, skipped;
	ARRAY(char) sample;
	size_t sample_due, sample_pause;

	const char *last_stop, *reread_since, *careful_end;
	size_t reread;
	struct prefilter_cursor cursor;
};

struct regex_search *
search_new(const struct regex_program *program, struct match_context *context)
{
	struct regex_search *search = calloc(1, sizeof *search);
	unsigned without = program->options->without;

	if (search == NULL)
		return NULL;
	search->program = program;
	search->context = context;
	search->loops = loops_choose(without);
	search->anchored = hir_is_anchored(program->tree);
	search->patient = !(without & RX_WITHOUT_WARM_UP);
	search->tutor = (struct tutor){ .nfa = &program->nfa, .without = without };
	search->sample_pause = RESAMPLE;
	search->may_filter = !(without & RX_WITHOUT_PREFILTER) && program->engine != RX_NFA;
	if (program->anchored == NULL)
		return search;
	if ((search->twin = search_new(program->anchored, context)) == NULL) {
		free(search);
		return NULL;
	}
	search->twin->may_filter = false; /* it is told where to try */
	return search;
}

void
search_free(struct regex_search *search)
{
	if (search == NULL)
		return;
	search_free(search->twin);
	table_free(search->table);
	multipass_free(search->lazy);
	pike_free(search->pike);
	tutor_free(&search->tutor);
	free(search->filter);
	free(search->sample.at);
	free(search);
}

enum rx_engine
search_engine_used(const struct regex_search *search)
{
	size_t lazily = search->read_by[RX_MULTIPASS], simulated = search->read_by[RX_NFA];

	if (search->program->engine != RX_AUTO)
		return search->program->engine;
	if (search->twin != NULL && search->twin_hits > search->twin_misses)
		return search_engine_used(search->twin);
	if (search->table != NULL && lazily + simulated <= search->seen / 2)
		return RX_TDFA;
	return simulated > lazily ? RX_NFA : RX_MULTIPASS;
}

/* A table knows whether there is a prefilter, so it has to be learned again when that changes. */
static void
set_filter(struct regex_search *search, struct prefilter *filter)
{
	free(search->filter);
	search->filter = filter;
	prefilter_cursor_reset(&search->cursor);
	search->windows = search->skipped = 0;
	table_free(search->table);
	search->table = NULL;
	tutor_free(&search->tutor);
	search->tutoring = search->program->engine == RX_AUTO;
}

static void
postpone_sample(struct regex_search *search)
{
	search->sample.count = 0;
	search->sample_due = search->seen + search->sample_pause;
	search->sample_pause *= 4;
}

/* If memory is too short for a sample or a prefilter, the search goes on without. */
static void
take_sample(struct regex_search *search, const struct text *text)
{
	const struct regex_program *program = search->program;
	size_t size = MIN((size_t)(text->end - text->begin), SAMPLE - search->sample.count);
	bool is_first = search->sample_due == 0;

	if (!ARRAY_RESERVE(&search->sample, search->sample.count + size + 1))
		return;
	if (size > 0)
		memcpy(search->sample.at + search->sample.count, text->begin, size);
	search->sample.count += size;
	search->sample.at[search->sample.count++] = text->terminator;
	if (search->sample.count < SAMPLE && search->patient)
		return;

	struct input_sample sample = { search->sample.at, search->sample.count };
	struct prefilter *filter = NULL;

	if (search->may_filter)
		filter = malloc(sizeof *filter);
	if (filter != NULL &&
	    prefilter_plan(filter, program->tree, program->options, sample) != RX_OK) {
		free(filter);
		filter = NULL;
	}
	if (filter != NULL || is_first)
		set_filter(search, filter);
	postpone_sample(search);
}

void
search_start(struct regex_search *search)
{
	const struct text *text = &search->context->subject.text;

	prefilter_cursor_reset(&search->cursor);
	search->last_stop = search->careful_end = search->reread_since = text->begin;
	search->reread = 0;
	if (search->pike != NULL)
		pike_forget(search->pike);
	if (search->filter == NULL && search->seen >= search->sample_due)
		take_sample(search, text);
	search->seen += (size_t)(text->end - text->begin);
	if (search->twin != NULL)
		search_start(search->twin);
}

/* A prefilter that keeps misfiring turns itself off. */
static OUT_OF_LINE void
judge_filter(struct regex_search *search)
{
	if (search->skipped < (size_t)PROBATION * LEAST_SKIPPED) {
		set_filter(search, NULL);
		postpone_sample(search);
	}
	search->windows = search->skipped = 0;
}

/* Where a match may start, at the earliest; NULL if none can. */
static inline const char *
find_window(struct regex_search *search, const char *from)
{
	const struct subject *subject = &search->context->subject;
	const char *at =
	    search->loops->run_prefilter(search->filter, &search->cursor, &subject->text, from);

	if (at == NULL)
		return NULL;
	search->skipped += (size_t)(at - from);
	if (++search->windows == PROBATION)
		judge_filter(search);
	return ((uint8_t)*at < 0x80 && *at != '\n') || at == from ? at : subject_align(subject, at);
}

static struct tdfa_table_options
table_options(const struct regex_search *search)
{
	return (struct tdfa_table_options){
		.accelerates = !(search->program->options->without & RX_WITHOUT_ACCELERATION),
		.idles = search->filter != NULL || search->anchored,
	};
}

static enum attempt_outcome
simulate(struct regex_search *search, struct attempt *attempt)
{
	if (search->pike == NULL && (search->pike = pike_new(&search->program->nfa)) == NULL)
		return OUTCOME_NO_MEMORY;

	enum attempt_outcome outcome = pike_attempt(search->pike, search->context, attempt);
	size_t read =
	    outcome == OUTCOME_NO_MEMORY ? 0 : (size_t)(attempt->stop - attempt->from) + 1;

	search->read_by[RX_NFA] += read;
	search->rest -= MIN(search->rest, read);
	return outcome;
}

/* A cache that fills up while most symbols miss it only adds to the cost of simulating. */
static enum attempt_outcome
attempt_lazily(struct regex_search *search, struct attempt *attempt)
{
	const struct tnfa *nfa = &search->program->nfa;

	if (search->lazy == NULL)
		search->lazy =
		    multipass_new(nfa, search->patient ? CACHE + 64 * nfa->states.count : 12 << 10);
	if (search->lazy == NULL)
		return OUTCOME_NO_MEMORY;

	enum attempt_outcome outcome = multipass_attempt(search->lazy, search->context, attempt);

	if (outcome == OUTCOME_NO_MEMORY)
		return outcome;
	search->read_by[RX_MULTIPASS] += (size_t)(attempt->stop - attempt->from) + 1;
	if (outcome != OUTCOME_UNABLE)
		return outcome;

	size_t misses = multipass_misses(search->lazy) - search->misses_at_flush;
	size_t read = search->read_by[RX_MULTIPASS] - search->read_at_flush;

	search->misses_at_flush += misses;
	search->read_at_flush += read;
	if (misses * 2 > read)
		search->rest = 8 * read;
	return simulate(search, attempt);
}

/* The table that is replaced must not hold the match at hand. False if memory is short. */
static bool
learn_from(struct regex_search *search, const struct attempt *attempt)
{
	size_t slow = search->read_by[RX_MULTIPASS] + search->read_by[RX_NFA];
	enum rx_status status = RX_OK;

	if (!tutor_show(&search->tutor, search->context, attempt))
		return false;
	if (tutor_is_due(&search->tutor)) {
		table_free(search->table);
		search->table = NULL;
		status = tutor_make_table(&search->tutor, &search->context->subject,
		                          table_options(search), &search->table);
		search->seen_at_table = search->seen;
		search->slow_at_table = slow;
	} else if (search->tutor.full && search->tutor.debt > CACHE &&
	           2 * (slow - search->slow_at_table) > search->seen - search->seen_at_table) {
		status = RX_NONE; /* most attempts outrun the table, which can grow no more */
	}
	if (status == RX_NONE) {
		table_free(search->table);
		search->table = NULL;
		tutor_free(&search->tutor);
		search->tutoring = false;
	}
	return status != RX_NO_MEMORY;
}

static OUT_OF_LINE enum attempt_outcome
attempt_slowly(struct regex_search *search, struct attempt *attempt)
{
	const struct regex_program *program = search->program;

	if (attempt->from < search->careful_end)
		return simulate(search, attempt);

	if (program->whole.determinizer != NULL) {
		search->table = table_new(&program->whole.dfa, &(struct dfa_profile){ 0 },
		                          &search->context->subject, table_options(search));
		return search->table != NULL
		           ? search->loops->run_table(search->table, search->context, attempt)
		           : OUTCOME_NO_MEMORY;
	}

	enum attempt_outcome outcome = program->engine == RX_NFA || search->rest > 0
	                                   ? simulate(search, attempt)
	                                   : attempt_lazily(search, attempt);

	if (outcome != OUTCOME_NO_MEMORY && search->tutoring && !learn_from(search, attempt))
		return OUTCOME_NO_MEMORY;
	return outcome;
}

/* See "Doomed threads" in pike.c. */
static void
count_rereading(struct regex_search *search, const char *from)
{
	size_t allowed = MOST_REREADS * (size_t)(search->last_stop - search->reread_since) + 4096;

	search->reread += (size_t)(search->last_stop - from);
	if (search->reread > (search->patient ? allowed : 2) && from >= search->careful_end) {
		search->careful_end = subject_rest_of_line(&search->context->subject, from).end + 1;
		search->reread_since = from;
		search->reread = 0;
	}
}

/* Where the next attempt is to start, with its hold; NULL if there is no room for a match. */
static inline const char *
aim(struct regex_search *search, struct attempt *attempt, const char *at)
{
	const struct subject *subject = &search->context->subject;

	for (; at < subject->limit; at = subject_line_after(subject, at)) {
		attempt->hold = subject->limit;
		if (search->filter != NULL && at >= search->careful_end) {
			if ((search->cursor.hold == NULL || at > search->cursor.hold) &&
			    (at = find_window(search, at)) == NULL)
				break;
			if (search->filter != NULL)
				attempt->hold = search->cursor.hold;
		}
		if (!search->anchored)
			return at;
		if (subject_read_before(subject, at).symbol == SYMBOL_EDGE)
			return attempt->hold = at;
	}
	return NULL;
}

static inline enum attempt_outcome
attempt_at(struct regex_search *search, struct attempt *attempt, const char *at)
{
	enum attempt_outcome outcome = OUTCOME_UNABLE;

	attempt->from = attempt->stop = at;
	if (search->table != NULL && at >= search->careful_end)
		outcome = search->loops->run_table(search->table, search->context, attempt);
	if (outcome == OUTCOME_UNABLE)
		outcome = attempt_slowly(search, attempt);
	search->context->steps += (size_t)(attempt->stop - at);
	return outcome;
}

static OUT_OF_LINE enum attempt_outcome
attempt_with_twin(struct regex_search *search, struct attempt *attempt, const char *at)
{
	if (subject_read_before(&search->context->subject, at).symbol != SYMBOL_EDGE)
		return attempt_at(search, attempt, at);

	struct attempt head = { .hold = at };
	enum attempt_outcome outcome = attempt_at(search->twin, &head, at);

	if (outcome == OUTCOME_MATCH || outcome == OUTCOME_NO_MEMORY) {
		search->twin_hits++;
		*attempt = head;
		return outcome;
	}
	if (++search->twin_misses > search->twin_hits + TWIN_CREDIT) {
		search_free(search->twin);
		search->twin = NULL;
	}
	return attempt_at(search, attempt, at);
}

enum attempt_outcome
search_next(struct regex_search *search, struct attempt *attempt)
{
	struct match_context *context = search->context;
	const char *at = attempt->from;

	if (at < search->last_stop)
		count_rereading(search, at);
	while ((at = aim(search, attempt, at)) != NULL) {
		enum attempt_outcome outcome = search->twin != NULL
		                                   ? attempt_with_twin(search, attempt, at)
		                                   : attempt_at(search, attempt, at);

		at = attempt->stop;
		if (outcome == OUTCOME_LINE_END) {
			at = subject_next_line(&context->subject, at);
		} else if (outcome != OUTCOME_IDLE) {
			search->last_stop = at;
			return outcome;
		}
	}
	return OUTCOME_LINE_END;
}
