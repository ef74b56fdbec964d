/*
 * guess.h: --parse without a format. A file's first 100 lines decide (formats/registry.h), and the
 * plan is then bound to that format. The input puts them all in the file's first block, unless it
 * is a slow pipe. The lines before the first that fits any format have no match.
 */
#ifndef RUN_GUESS_H
#define RUN_GUESS_H

#include "formats/registry.h"
#include "run/state.h"

enum { MOST_LINES_GUESSED = 100 }; /* not counting empty ones */

/*
 * Gives the block the bound plan of its file. While that is unknown, it awaits the block's turn and
 * guesses from its lines. If the file turns out to be in error, the text is cut short.
 */
void guess_for_block(const struct plan *, struct block_view *, struct log_guesser *,
                     struct rx_matcher *);

/*
 * The bound plan for a file that starts with this text; NULL if it does not tell, or the command is
 * bad for its format. The matcher is that of --record-start, or NULL.
 */
const struct bound_plan *guess_for_text(const struct plan *, struct log_guesser *,
                                        struct rx_matcher *, const struct text *);

#endif
