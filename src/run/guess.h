/*
 * guess.h: --parse without a format. A file's first line that fits a known format decides. Each
 * format has a query of its own, compiled when a file first needs it. Until then the plan's query
 * stands in: it has checked the command, and no line matches it.
 */
#ifndef RUN_GUESS_H
#define RUN_GUESS_H

#include "scan/view.h"

enum { MOST_LINES_GUESSED = 100 }; /* not counting empty ones */

/*
 * Gives the block's result the query of its file. While that is unknown, it awaits the block's turn
 * and guesses from its lines. If the file turns out to be in error, the text is cut short.
 */
void guess_for_block(struct block_view *, struct log_guesser *);

/*
 * The query for a file that starts with this text; NULL if it does not tell. The matcher is that of
 * --record-start, or NULL.
 */
const struct query *guess_for_text(const struct plan *, struct log_guesser *, struct rx_matcher *,
                                   const struct text *);

#endif
