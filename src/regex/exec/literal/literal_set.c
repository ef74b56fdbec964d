/*
 * literal_set.c: a filter (qgram.h) skips to where a string may start, and an automaton
 * (aho_corasick.h) runs from there until it dies. A search reads each byte a bounded number of
 * times. To know that a match is the best, it reads on while a better one is still under way.
 */
#include "regex/exec/literal/literal_set.h"

#include <stdlib.h>

#include "regex/exec/literal/aho_corasick.h"
#include "regex/prefilter/qgram.h"

/* After a place that the filter let through, so many bytes are left to the automaton. */
enum { UNFILTERED_BYTES = PREFIX_SIZE };

struct literal_set {
	struct string_list list;
	struct trie trie;
	struct qgram_filter qgrams;
};

struct literal_cache {
	const struct literal_set *set;
	union tag_register match[REG_STRING_END + 1];
};

/* The best match so far of one run of the automaton. */
struct literal_match {
	uint32_t string;
	size_t start; /* in characters from where the run began */
	const char *end;
};

static enum rx_status
literal_compile(const struct regex_program *program, void **shared)
{
	const struct string_list *list = &program->list;
	const struct rx_options *options = program->options;
	struct literal_set *set = *shared = calloc(1, sizeof *set);
	bool filtered = !program->anchored && !(options->without & RX_WITHOUT_PREFILTER);

	if (set == NULL ||
	    !trie_build(&set->trie, list->strings, list->count, list->forbidden, options) ||
	    (filtered && !qgram_build(&set->qgrams, list->strings, list->count, options)))
		return RX_NO_MEMORY;
	set->list = *list;
	return RX_OK;
}

static void
literal_free(void *shared)
{
	struct literal_set *set = shared;

	trie_free(&set->trie);
	qgram_free(&set->qgrams);
	free(set);
}

static void *
literal_new(const struct regex_program *program, const void *shared, struct match_context *context)
{
	struct literal_cache *self = calloc(1, sizeof *self);

	(void)program, (void)context;
	if (self != NULL)
		self->set = shared;
	return self;
}

static inline bool
may_start(const struct literal_set *set, const struct subject *subject, const char *at)
{
	return set->list.forbidden == NULL ||
	       !alphabet_has(subject->alphabet, 0, subject_read_before(subject, at).symbol);
}

static inline bool
may_end(const struct literal_set *set, const struct subject *subject, const char *at)
{
	return set->list.forbidden == NULL ||
	       !alphabet_has(subject->alphabet, 0, subject_read(subject, at).symbol);
}

static void
consider(const struct trie *trie, struct literal_match *best, struct literal_match other)
{
	if (best->string == TRIE_NO_STRING || other.start < best->start ||
	    (other.start == best->start &&
	     (trie->options.policy != RX_GREEDY || other.string < best->string)))
		*best = other;
}

/* Runs the automaton from the root, and returns where the next run could begin. */
static inline const char *
run(const struct literal_set *set, const struct subject *subject, const char *at,
    struct literal_match *best)
{
	const struct trie *trie = &set->trie;
	uint32_t state = TRIE_ROOT;

	for (size_t read = 0;; read++) {
		uint32_t string = trie->nodes.at[state].string;

		if (string != TRIE_NO_STRING && may_end(set, subject, at))
			consider(
			    trie, best,
			    (struct literal_match){ string, read - trie->lengths[string], at });
		/* Stop if the state is too shallow to reach back to the best match's start. */
		if (best->string != TRIE_NO_STRING &&
		    (set->list.only_lines || state < trie->levels.at[read - best->start]))
			return at;

		struct character next = subject_character_at(subject, at);

		at += next.width;
		if (next.code == CODE_EDGE ||
		    (state = trie_step(trie, state, trie_letter(trie, next.code))) == TRIE_DEAD)
			return at;
	}
}

/* Reads on past the ends of lines, so OUTCOME_LINE_END comes only at the end of the text. */
static enum attempt_outcome
literal_attempt(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct literal_cache *self = cache;
	const struct literal_set *set = self->set;
	const struct subject *subject = &context->subject;
	struct literal_match best = { .string = TRIE_NO_STRING };
	const char *at = attempt->from, *from = at, *filter_from = at;

	while (best.string == TRIE_NO_STRING) {
		if (set->qgrams.grams != NULL && at >= filter_from && at < subject->text.end) {
			at = qgram_find(&set->qgrams, at, subject->text.end);
			filter_from = at + UNFILTERED_BYTES;
			if (at < subject->text.end && (uint8_t)*at >= 0x80)
				at = subject_align(subject, at);
		}
		if (at >= subject->limit || at > attempt->hold) {
			attempt->stop = MIN(at, subject->text.end);
			return at >= subject->limit ? OUTCOME_LINE_END : OUTCOME_IDLE;
		}
		from = at;
		at = may_start(set, subject, at) ? run(set, subject, at, &best)
		                                 : at + subject_character_at(subject, at).width;
	}
	self->match[REG_STRING_START].at = subject_forward(subject, from, best.start);
	self->match[REG_STRING_END].at = attempt->stop = best.end;
	self->match[REG_PATTERN].number = set->list.patterns[best.string];
	attempt->registers = self->match;
	return OUTCOME_MATCH;
}

const struct regex_engine strings_engine = {
	.name = "strings",
	.compile = literal_compile,
	.free_shared = literal_free,
	.new_cache = literal_new,
	.free_cache = free,
	.attempt = literal_attempt,
};
