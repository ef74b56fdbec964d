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
	 * Of two rules that match at one place, the policy prefers the same as it would of two
	 * patterns. That is not so in .*(A|B), where it is the repeat that decides first.
	 */
	bool keeps_order;
};

struct pattern_split split_find(const struct parse_result *, const struct rx_options *);

/* The tree with one branch in the place of the choice. It shares the rest. NULL: no memory. */
struct ast *split_branch(struct arena *, struct ast *tree, const struct ast *choice, size_t branch);

#endif
