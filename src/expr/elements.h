/*
 * elements.h: one value of a log may stand for several. It may be a JSON array, or text such as
 *
 *	502, 200		0.5 : 0.1		203.0.113.9, 10.0.0.1
 *
 * as nginx writes for a request that it sent to several servers, and proxies for X-Forwarded-For.
 */
#ifndef EXPR_ELEMENTS_H
#define EXPR_ELEMENTS_H

#include "parse/keys.h"
#include "value/level/level.h"

/*
 * If the value is such a list, fills `elements` with those that are not null or a lone dash. The
 * value has padding, and the detail may be NULL. Text is a list only if all its parts are
 * quantities, or all are addresses, so that neither prose nor 1,200 is taken for one.
 */
bool elements_of(struct span value, const struct value_detail *, struct key_list *elements);

/* The same for a text whose parts are all levels on that scale, as in "info, error". */
bool elements_of_levels(struct span text, enum level_scale, struct key_list *elements);

/* Whether it is unset, empty or a lone dash: how logs say that they have no value. */
static inline bool
value_is_blank(struct span value)
{
	return span_length(value) == 0 || (span_length(value) == 1 && *value.start == '-');
}

#endif
