/* lower.h: a parsed pattern -> its HIR. */
#ifndef REGEX_HIR_LOWER_H
#define REGEX_HIR_LOWER_H

#include "regex/hir/hir.h"
#include "regex/syntax/syntax.h"

/* What a group is wanted for. */
enum group_use { USE_SPAN = 1, USE_HISTORY = 2 };

struct lowering {
	struct arena *arena;
	const struct rx_options *options;
	const struct parse_result *parsed;
	uint8_t *uses; /* by group: a sum of enum group_use */
};

/*
 * Both return NULL if memory is short.
 *
 * lower_exact matches what the pattern does. If group 0 is not used, it only promises to match in
 * the same lines. It adds to `uses` the groups that backreferences and conditions read.
 *
 * lower_relaxed needs no backtracking, and matches in every line that the pattern does.
 */
struct hir *lower_exact(const struct lowering *);
struct hir *lower_relaxed(const struct lowering *);

#endif
