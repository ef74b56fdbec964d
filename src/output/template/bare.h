/*
 * bare.h: expands a template whose pieces are all fields as they are, which most templates are.
 *
 * A copy whose length depends on the field would mispredict a branch at nearly every field. So each
 * piece is copied by a move of fixed size, which a few rows of the batch show to be enough for
 * nearly all, and the next piece overwrites what was too much.
 */
#ifndef OUTPUT_TEMPLATE_BARE_H
#define OUTPUT_TEMPLATE_BARE_H

#include "batch/batch.h"

enum { BARE_LITERAL_LONGEST = 16, BARE_MOST_PIECES = 32 };

struct bare_piece {
	char literal[BARE_LITERAL_LONGEST]; /* what follows the field */
	size_t literal_length;
	struct column column;

	/*
	 * Set by bare_expand. A field of 1 to `short_sizes` bytes is copied by one short move, and
	 * any other by a move of `move` bytes.
	 */
	size_t short_sizes, move;
};

struct bare_template {
	/* The first piece has no field of its own. In a rewrite it is the text before the match. */
	struct bare_piece pieces[1 + BARE_MOST_PIECES];
	size_t field_count;
};

/*
 * Appends the results of the rows, and returns how many it has done before the output reached
 * `limit`. Unless `copied` is NULL, each takes the place of its match in the text from *copied on.
 */
size_t bare_expand(struct bare_template *, const struct batch *, struct selection rows,
                   const char **copied, size_t limit, struct buffer *out);

#endif
