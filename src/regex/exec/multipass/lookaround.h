/* lookaround.h: answers whether a lookaround holds at a position, in linear time for a line. */
#ifndef REGEX_EXEC_MULTIPASS_LOOKAROUND_H
#define REGEX_EXEC_MULTIPASS_LOOKAROUND_H

#include "regex/exec/attempt.h"

/* NULL if memory is short. */
struct lookaround_caches *lookarounds_new(const struct tnfa_common *, unsigned without);
void lookarounds_free(struct lookaround_caches *);

/* To be called when the context gets a new text. */
void lookarounds_forget(struct lookaround_caches *);

/* What match_context.look_holds points to. */
bool lookaround_holds(struct match_context *, uint32_t number, const char *at, bool *holds);

#endif
