/* pike.h: the simulation of a TNFA. It is the slowest engine, and needs no cache. */
#ifndef REGEX_EXEC_PIKE_PIKE_H
#define REGEX_EXEC_PIKE_PIKE_H

#include "regex/exec/attempt.h"

/* NULL if memory is short. */
struct pike *pike_new(const struct tnfa *);
void pike_free(struct pike *);

/* To be called when the context gets a new text. */
void pike_forget(struct pike *);

enum attempt_outcome pike_attempt(struct pike *, struct match_context *, struct attempt *);

/* How far the last attempt's longest-lived thread came, leaving aside that of •*?. */
const char *pike_furthest(const struct pike *);

#endif
