/* keys_check.h: what the tests of the JSON and logfmt scanners share. */
#ifndef TESTS_KEYS_CHECK_H
#define TESTS_KEYS_CHECK_H

#include <stdio.h>
#include <stdlib.h>

#include "parse/keys.h"

/* Unlike cmocka's assertions it serves the fuzz targets too, and shows the line. */
#define CHECK_LINE(condition, line) ((condition) ? (void)0 : line_failed(#condition, line))

static inline _Noreturn void
line_failed(const char *condition, struct span line)
{
	fprintf(stderr, "not so: %s\nfor the line: ", condition);
	fwrite(line.start, 1, (size_t)(line.end - line.start), stderr);
	fputc('\n', stderr);
	abort();
}

static inline struct span
span_of(const char *string)
{
	return (struct span){ string, string + strlen(string) };
}

static inline bool
same_text(struct span a, struct span b)
{
	if (a.start == NULL || b.start == NULL)
		return a.start == b.start && a.end == b.end;
	return a.end - a.start == b.end - b.start &&
	       memcmp(a.start, b.start, (size_t)(a.end - a.start)) == 0;
}

/* A copy that has just TEXT_PADDING bytes after it, which repeat `filler`. Free its start. */
static inline struct span
padded_copy(const char *bytes, size_t size, const char *filler)
{
	char *copy = must(malloc(size + TEXT_PADDING));
	size_t period = strlen(filler);

	if (size > 0)
		memcpy(copy, bytes, size);
	for (size_t i = 0; i < TEXT_PADDING; i++)
		copy[size + i] = filler[i % period];
	return (struct span){ copy, copy + size };
}

#endif
