/* build.h: makes a comparison of the value, regex or list that follows its operator. */
#ifndef EXPR_CONDITION_BUILD_H
#define EXPR_CONDITION_BUILD_H

#include "expr/condition/scan.h"

/*
 * The parser stands just past the operator, and moves to the value's end. The comparison has its
 * `column` and `accepted`. False, with the parser's error set, if the value is bad.
 */
bool comparison_build(struct condition_parser *, struct comparison *, enum value_syntax);

#endif
