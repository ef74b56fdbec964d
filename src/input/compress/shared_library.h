/*
 * shared_library.h: libraries that are loaded when first needed. Each one that is linked adds to
 * the start-up time of every run, and libarchive brings a dozen others with it.
 */
#ifndef INPUT_COMPRESS_SHARED_LIBRARY_H
#define INPUT_COMPRESS_SHARED_LIBRARY_H

#include <stdbool.h>

struct shared_library {
	const char *soname;
	const char *names; /* of its functions, each with a NUL after it */
	void *functions;   /* a struct of pointers to them, in that order */
	bool tried, loaded;
};

/* Apply these to a list of functions to get the members of that struct, and the names. */
#define SHARED_POINTER(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
#define SHARED_NAME(name) #name "\0"

/* From any thread, as often as needed. False if the library or one of the functions is missing. */
bool shared_library_load(struct shared_library *);

#endif
