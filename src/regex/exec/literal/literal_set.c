/*
 * literal_set.c: a filter (qgram.h) skips to where a string may start, and an automaton
 * (aho_corasick.h) runs from there until it dies. A search reads each byte a bounded number of
 * times. To know that a match is the best, it reads on for as long as a better one is still under
 * way.
 */
#include "regex/exec/literal/literal_set.h"

#include <stdlib.h>

#include "regex/exec/literal/aho_corasick.h"
#include "regex/prefilter/qgram.h"

/* After a place that the filter let through, so many bytes are left to the automaton. */
enum { FILTER_REST = PREFIX_SIZE };

struct literal_set {
	struct trie trie;
	struct qgram_filter qgrams;
	const uint32_t *owners;
	bool may_touch[0x80]; /* trie_may_touch, for ASCII */
};

/* The best match so far of one run of the automaton. */
struct literal_match {
	uint32_t string;
	size_t start; /* in characters from where the run began */
	const char *end;
};

struct literal_set *
strings_new(const struct rx_pattern *list, const uint32_t *owners, size_t count,
            const struct rx_options *options)
{
	struct literal_set *strings = calloc(1, sizeof *strings);
	bool filtered = !options->whole_lines && (options->without & RX_WITHOUT_PREFILTER) == 0;

	if (strings == NULL || !trie_build(&strings->trie, list, count, options) ||
	    (filtered && !qgram_build(&strings->qgrams, list, count, options))) {
		strings_free(strings);
		return NULL;
	}
	strings->owners = owners;
	for (uint32_t code = 0; code < COUNT_OF(strings->may_touch); code++)
		strings->may_touch[code] = trie_may_touch(&strings->trie, code);
	return strings;
}

void
strings_free(struct literal_set *strings)
{
	if (strings == NULL)
		return;
	trie_free(&strings->trie);
	qgram_free(&strings->qgrams);
	free(strings);
}

/* The character at `at`; a line end within a subject is one. At a subject's end its width is 0. */
static inline struct character
character_at(const struct trie *trie, const struct text *text, const char *at)
{
	uint32_t line_end;

	if (at == text->end)
		return (struct character){ 0, 0 };
	if ((uint8_t)*at > '\r' || (line_end = (uint32_t)text_line_end_at(text, at)) == 0)
		return trie_decode(trie, at, text->end);
	return (struct character){ (uint8_t)text->terminator,
		                   trie->options.one_subject ? line_end : 0 };
}

static inline bool
may_touch(const struct literal_set *strings, uint32_t code)
{
	return code < 0x80 ? strings->may_touch[code] : trie_may_touch(&strings->trie, code);
}

static bool
may_end(const struct literal_set *strings, const struct text *text, const char *at)
{
	struct character next = character_at(&strings->trie, text, at);

	return next.width == 0 || may_touch(strings, next.code);
}

static bool
starts_subject(const struct trie *trie, const struct text *text, const char *at)
{
	return at == text->begin ||
	       (!trie->options.one_subject && text_line_end_at(text, at - 1) == 1);
}

static inline bool
may_start(const struct literal_set *strings, const struct text *text, const char *at)
{
	const struct trie *trie = &strings->trie;

	if (!trie->options.whole_words && !trie->options.whole_lines)
		return true;
	if (starts_subject(trie, text, at))
		return true;
	if (trie->options.bytes || (uint8_t)at[-1] < 0x80)
		return may_touch(strings, (uint8_t)at[-1]);
	return may_touch(strings, utf8_decode_before(text->begin, at).code);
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
run(const struct literal_set *strings, const struct text *text, const char *at, bool any,
    struct literal_match *best)
{
	const struct trie *trie = &strings->trie;
	uint32_t state = TRIE_ROOT;

	for (size_t read = 0;; read++) {
		uint32_t string = trie->nodes.at[state].string;
		struct character next;

		if (string != TRIE_NO_STRING && may_end(strings, text, at))
			consider(
			    trie, best,
			    (struct literal_match){ string, read - trie->lengths[string], at });
		/* Stop if the state is too shallow to reach back to the best match's start. */
		if (best->string != TRIE_NO_STRING &&
		    (any || state < trie->levels.at[read - best->start]))
			return at;
		next = character_at(trie, text, at);
		if (next.width == 0)
			return at + (at < text->end ? text_line_end_at(text, at) : 1);
		at += next.width;
		if ((state = trie_step(trie, state, trie_letter(trie, next.code))) == TRIE_DEAD)
			return at;
	}
}

/* Goes on from a place, not the text's end, where no match can start. */
static const char *
pass_over(const struct trie *trie, const struct text *text, const char *at)
{
	uint32_t width;

	if (trie->options.whole_lines)
		return trie->options.one_subject ? text->end : text_line_from(text, at).next;
	width = character_at(trie, text, at).width;
	return at + (width > 0 ? width : text_line_end_at(text, at));
}

bool
strings_find(const struct literal_set *strings, const struct text *text, const char *from, bool any,
             struct rx_span *span, size_t *which)
{
	const struct trie *trie = &strings->trie;
	struct literal_match best = { .string = TRIE_NO_STRING };
	const char *at = from, *filter_from = from;

	while (best.string == TRIE_NO_STRING) {
		if (strings->qgrams.grams != NULL && at >= filter_from && at < text->end) {
			at = qgram_find(&strings->qgrams, at, text->end);
			filter_from = at + FILTER_REST;
		}
		/* After the last line end there is no line. */
		if (at > text->end || (at == text->end && !trie->options.one_subject &&
		                       starts_subject(trie, text, at)))
			return false;
		from = at;
		if (may_start(strings, text, at))
			at = run(strings, text, at, any, &best);
		else if (at < text->end)
			at = pass_over(trie, text, at);
		else
			return false;
	}
	for (; best.start > 0; best.start--)
		from += character_at(trie, text, from).width;
	*span = (struct rx_span){ from, best.end };
	*which = strings->owners != NULL ? strings->owners[best.string] : best.string;
	return true;
}
