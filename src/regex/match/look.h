/* look.h: answers whether a lookaround holds at a position, in time linear in the line overall. */
#ifndef REGEX_MATCH_LOOK_H
#define REGEX_MATCH_LOOK_H

#include "regex/match/attempt.h"

/* NULL if memory is short. */
struct looks *looks_new(const struct family *, unsigned without);
void looks_free(struct looks *);

/* To be called when the scene gets a new text. */
void looks_forget(struct looks *);

/* Leaves the lookaround's own negation to the caller. False if memory is short. */
bool look_holds(struct scene *, uint32_t number, const char *at, bool *holds);

#endif
