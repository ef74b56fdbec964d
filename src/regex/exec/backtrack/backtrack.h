/* backtrack.h: the engine for what no automaton can do. It gives a line RX_MAX_STEPS. */
#ifndef REGEX_EXEC_BACKTRACK_BACKTRACK_H
#define REGEX_EXEC_BACKTRACK_BACKTRACK_H

#include "regex/exec/attempt.h"

/* NULL if memory is short. */
struct backtracker *backtracker_new(const struct tnfa *, const struct rx_options *);
void backtracker_free(struct backtracker *);

/* To be called before the first attempt in each line. */
void backtracker_begin_line(struct backtracker *, const char *line_end);

/* Goes on to the line's end, whatever `hold` is. */
enum attempt_outcome backtracker_attempt(struct backtracker *, struct match_context *,
                                         struct attempt *);

/* The same, but its `stop` is how far any path came, leaving aside the loop of •*?. */
enum attempt_outcome backtracker_furthest(struct backtracker *, struct match_context *,
                                          struct attempt *);

#endif
