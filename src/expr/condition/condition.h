/*
 * condition.h: the conditions of --where, such as 'status in 5xx and (took>1s or path~^/api)'.
 * docs/conditions.md has their rules.
 */
#ifndef EXPR_CONDITION_CONDITION_H
#define EXPR_CONDITION_CONDITION_H

#include "parse/parser.h"

enum { CONDITION_MAX_NESTING = 100 };

struct condition;        /* all that must hold; read-only, so threads may share it */
struct condition_tester; /* one for each thread */

struct condition_options {
	bool bytes;                            /* for the regexes, as in struct rx_options */
	const struct time_format *time_format; /* another spelling of dates, or NULL */

	/* The lines of an @FILE, each ended by LF. NULL, after a message, if it cannot be read. */
	const struct buffer *(*load)(void *context, const char *path);
	void *context;
};

/*
 * Parses the texts, which must outlive the result, and adds their fields to the schema. That needs
 * the parser, because `and` and `or` join only before a field that it has. NULL if a text is bad:
 * then `error` tells which (as its `pattern`), where and why.
 */
struct condition *condition_new(const char *const *texts, size_t count, const struct parser *,
                                struct schema *, const struct condition_options *,
                                struct error *error);
void condition_free(struct condition *);

bool condition_reads(const struct condition *, size_t column);

/* Whether it may hold for one match of a line and not for another. The condition may be NULL. */
bool condition_tells_matches_apart(const struct condition *);

/* The regexes in it; NULL past the last. */
const struct rx *condition_regex(const struct condition *, size_t index);

/* A string, with its NUL, for each comparison that looks mistyped. That keeps its meaning all the
 * same. */
struct span condition_warnings(const struct condition *);

/* For a run without a match: what else may be a typo. It is empty if nothing is. */
struct span condition_hint(const struct condition *);

struct condition_tester *condition_tester_new(const struct condition *);
void condition_tester_free(struct condition_tester *);

/* A value that cannot be read is not noted if the excuser returns true for its line. */
typedef bool line_excuser(void *context, const struct batch *, struct line);
void condition_tester_excuse(struct condition_tester *, line_excuser *, void *context);

enum condition_verdict {
	VERDICT_FAILS,
	VERDICT_HOLDS,
	VERDICT_GAVE_UP /* a regex took too many steps */
};

/*
 * Tests some live rows, and sets `verdicts[row]` for each. What could not be compared goes into the
 * batch's notes.
 */
void condition_test(struct condition_tester *, struct batch *, struct selection, uint8_t *verdicts);

/*
 * As condition_test, but it leaves no notes. It returns false if testing some of these rows might
 * have changed the notes. The verdicts then mean nothing.
 */
bool condition_try(struct condition_tester *, struct batch *, struct selection, uint8_t *verdicts);

/* Whether it compares with a date, or reads .time. */
bool condition_compares_times(const struct condition *);

#endif
