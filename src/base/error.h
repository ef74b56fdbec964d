/*
 * error.h: why a pattern, a template or some other text of a command was refused, and where in it.
 * The code that finds the fault fills this in, and its caller prints it (see caret.h).
 */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NOWHERE SIZE_MAX

struct error {
	char message[200];
	size_t pattern; /* the index of the bad pattern among several, or NOWHERE */
	size_t offset;  /* the byte of the text to point at, or NOWHERE */
};

/* Fills in the error, and returns false. */
bool refuse_at(struct error *, size_t offset, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
