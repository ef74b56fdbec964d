/* span.h: a run of bytes that something else owns, such as a field of a line or a name. */
#ifndef BASE_SPAN_H
#define BASE_SPAN_H

#include <stdbool.h>
#include <string.h>

/*
 * The bytes in [start, end). Both are NULL if the value is unset, which is not the same as empty.
 */
struct span {
	const char *start, *end;
};

static inline struct span
span_of_string(const char *string)
{
	return (struct span){ string, string + strlen(string) };
}

static inline size_t
span_length(struct span span)
{
	return span.start != NULL ? (size_t)(span.end - span.start) : 0;
}

/* Byte order, as for qsort. An unset span counts as empty. */
static inline int
span_compare(struct span a, struct span b)
{
	size_t a_length = span_length(a), b_length = span_length(b);
	size_t common = a_length < b_length ? a_length : b_length;
	int order = common > 0 ? memcmp(a.start, b.start, common) : 0;

	return order != 0 ? order : (a_length > b_length) - (a_length < b_length);
}

static inline bool
span_equals(struct span a, struct span b)
{
	return span_length(a) == span_length(b) && span_compare(a, b) == 0;
}

static inline bool
span_is(struct span span, const char *string)
{
	return span_equals(span, span_of_string(string));
}

/* Takes the first item off a list such as "a,b". The list is NULL after its last. */
static inline struct span
span_take_item(const char **list)
{
	struct span item = { *list, *list + strcspn(*list, ",") };

	*list = *item.end == ',' ? item.end + 1 : NULL;
	return item;
}

#endif
