/*
 * split.h: takes a pattern that is one huge alternation apart. \b(A|B|C)= gives the rules
 * \b(A)=, \b(B)= and \b(C)=, whose groups keep their numbers.
 */
#ifndef REGEX_RULES_SPLIT_H
#define REGEX_RULES_SPLIT_H

#include "regex/syntax/syntax.h"

struct pattern_split {
	const struct ast *choice; /* NULL if the pattern stays whole */

	/*
	 * Whether the policy chooses between two branches that match at one place just as it would
	 * between two patterns. It does not in .*(A|B), where the repeat decides first.
	 */
	bool keeps_order;
};

struct pattern_split split_find(const struct parse_result *, const struct rx_options *);

/*
 * A tree with one branch in the place of the choice, which shares all other nodes with the
 * original. NULL if memory is short.
 */
struct ast *split_branch(struct arena *, struct ast *tree, const struct ast *choice, size_t branch);

#endif
