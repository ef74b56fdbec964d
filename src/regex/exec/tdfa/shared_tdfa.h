/*
 * shared_tdfa.h: a TDFA that grows with the input of all threads, and the tables built from it.
 *
 * One thread at a time *profiles* an attempt: it determinizes the states that the attempt passes,
 * counts their transitions in a profile, and now and then optimizes all that is known into a table.
 * The others do not wait meanwhile: a slower engine answers what their table declines, and those
 * attempts just go unprofiled. A table never changes once it is built, so running it takes no lock.
 *
 * Which attempts are profiled is a matter of timing. It decides only which engine makes an attempt,
 * and all engines give the same answers.
 */
#ifndef REGEX_EXEC_TDFA_SHARED_TDFA_H
#define REGEX_EXEC_TDFA_SHARED_TDFA_H

#include <stdatomic.h>

#include "regex/exec/tdfa/table.h"

/* A table for all threads. Each runs a copy of the struct, with registers of its own. */
struct shared_table {
	struct tdfa_table *table;
	bool is_final; /* the automaton can grow no more */

	struct intern_table mark_lists; /* a copy, since the determinizer's own go on growing */
	atomic_size_t users;
};

/* NULL if memory is short. The program must outlive it, and all tables be released before it. */
struct shared_tdfa *shared_tdfa_new(const struct regex_program *, bool has_prefilter);
void shared_tdfa_free(struct shared_tdfa *);

/*
 * Profiles an attempt that the caller's table declined, unless another thread is profiling.
 * *declined is the caller's count of declined bytes; if the attempt is profiled, that is added to
 * the total and zeroed. False if memory is short.
 */
bool shared_tdfa_profile(struct shared_tdfa *, struct match_context *, const struct attempt *,
                         size_t *declined);

/* A number that starts at 0, and grows whenever shared_tdfa_acquire has a new answer. */
size_t shared_tdfa_version(const struct shared_tdfa *);

/* The latest table, to be released. NULL if it has turned out that no table pays. */
struct shared_table *shared_tdfa_acquire(struct shared_tdfa *, size_t *version);
void shared_table_release(struct shared_table *); /* it may be NULL */

#endif
