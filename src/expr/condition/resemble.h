/*
 * resemble.h: what a value that a condition takes as plain text looks meant to be. typos.c words
 * the warnings.
 *
 * A correct condition must get none, so each test is narrow. Where the text alone cannot tell, the
 * field's name does: 10/8 is a mistyped network after `ip in`, and a date after `day in`.
 */
#ifndef EXPR_CONDITION_RESEMBLE_H
#define EXPR_CONDITION_RESEMBLE_H

#include "base/span.h"

/* A joiner, however it is spelled, and then a name and an operator: GET AND path=/a */
bool resembles_joined_comparisons(struct span value, bool is_regex);

/* A number, and then a name and an operator: 503 method=GET */
bool resembles_unjoined_comparisons(struct span value);

/* 500 or 503 */
bool resembles_alternatives(struct span value);

/* 5xx, 400..499, 10.0.0.0/8 or 500,503, which mean more after `in` than after `=` */
bool resembles_list(struct span name, struct span value);

/* {200,503} */
bool resembles_set(struct span value);

/* 10.0.0/8 or 2001:db8:::1. Only for a text that is no sound network. */
bool resembles_network(struct span name, struct span text);

/* 500-599 or 4xx..5xx */
bool resembles_range(struct span name, struct span item);

/* 1mb or 2 sec */
bool resembles_quantity(struct span value);

/* 1,000 */
bool resembles_grouped_number(struct span value);

/* 500) */
bool resembles_number_and_parenthesis(struct span text);

#endif
