/* span.h: a piece of text that lives elsewhere. */
#ifndef BASE_SPAN_H
#define BASE_SPAN_H

/* The bytes [start, end). Both are NULL if the span is unset. */
struct span {
	const char *start, *end;
};

#endif
