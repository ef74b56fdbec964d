/*
 * shared_library.h: libraries that are loaded when first needed. Each one that is linked adds to
 * the start-up time of every run, and libarchive brings a dozen others with it.
 */
#ifndef INPUT_COMPRESS_SHARED_LIBRARY_H
#define INPUT_COMPRESS_SHARED_LIBRARY_H

#include <stdbool.h>

struct shared_library {
	const char *soname;
	const char *names; /* the names of its functions, each with a NUL after it */
	void *functions;   /* a struct of pointers to those functions, in the same order */
	bool tried, loaded;
};

/*
 * SHARED_LOADED and SHARED_LINKED each define `api`, a struct of pointers to the functions of a
 * list such as F(inflate) F(inflateEnd), and `library`, the shared_library that fills it in. A
 * library is only linked where it cannot be loaded on demand, as in a static build.
 */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare */
#define SHARED_POINTER(name) __typeof__(name) *name;
#define SHARED_NAME(name) #name "\0"
#define SHARED_ADDRESS(name) name,
#define SHARED_LOADED(api, library, file, FUNCTIONS)                                               \
	static struct {                                                                            \
		FUNCTIONS(SHARED_POINTER)                                                          \
	} api;                                                                                     \
	static struct shared_library library = { .soname = (file),                                 \
		                                 .names = FUNCTIONS(SHARED_NAME),                  \
		                                 .functions = &(api) }
#define SHARED_LINKED(api, library, FUNCTIONS)                                                     \
	static const struct {                                                                      \
		FUNCTIONS(SHARED_POINTER)                                                          \
	} api = { FUNCTIONS(SHARED_ADDRESS) };                                                     \
	static struct shared_library library = { .tried = true, .loaded = true }
/* NOLINTEND(bugprone-macro-parentheses) */

/* Loads the library once, from any thread. False if it or one of its functions is missing. */
bool shared_library_load(struct shared_library *);

#endif
