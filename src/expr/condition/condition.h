/*
 * condition.h: the conditions of --where, such as 'status in 5xx and (took>1s or path~^/api)'.
 * docs/conditions.md has their rules.
 */
#ifndef EXPR_CONDITION_CONDITION_H
#define EXPR_CONDITION_CONDITION_H

#include "batch/schema.h"
#include "fields/where_types.h"

struct where;        /* all the conditions of a run; read-only, so threads may share it */
struct where_tester; /* one for each thread */

/*
 * Call it before field_source_compile: it finds the fields. The conditions must outlive the
 * result. NULL if one is bad: then `error` tells which (as its `pattern`), where and why.
 */
struct where *where_compile(const char *const *conditions, size_t count, struct field_source *,
                            const struct where_options *, struct error *error);
void where_free(struct where *);

/* The regexes of all the conditions; NULL past the last. */
const struct rx *where_regex(const struct where *, size_t index);

/* Appends a hint if some condition looks like a slip, given whether the run had a match. */
void where_hint(const struct where *, bool matched, struct buffer *hint);

/* Testing */

struct where_tester *where_tester_new(const struct where *);
void where_tester_free(struct where_tester *);

/* RX_OK if all conditions hold, RX_NONE if not, RX_GAVE_UP if a regex took too many steps. */
enum rx_status where_test(struct where_tester *, const struct match *);

/* What the tester has noted since its notes were last moved. */
struct where_notes *where_tester_notes(struct where_tester *);

/* Adds the second set of notes to the first, and empties it. */
void where_notes_move(struct where_notes *to, struct where_notes *from);

/*
 * Hands each warning that the notes call for to `tell`. It may quote the input, control characters
 * and all. Returns false if one is an error, for which the exit status is 2.
 */
bool where_report(const struct where *, const struct where_notes *,
                  void (*tell)(const char *start, const char *end));

#endif
