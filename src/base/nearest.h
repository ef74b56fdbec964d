/*
 * nearest.h: advice for a message about an unknown name: the nearest known name or, if there are
 * few, all of them. A name is near if it is a slip of the keys away, a shorter or longer form, or
 * another word that logs use for the same thing. It allocates nothing, so the engine can use it
 *too.
 *
 *	struct nearest nearest = nearest_to(given, length);
 *	for (...)
 *		nearest_offer(&nearest, name, strlen(name));
 *	warnx("unknown colour '%s'%s", given, nearest_advice(&nearest));
 */
#ifndef BASE_NEAREST_H
#define BASE_NEAREST_H

#include <stdbool.h>
#include <stddef.h>

enum { NEAREST_LONGEST = 64 }; /* longer names are not compared */

struct nearest {
	const char *given;
	size_t length;

	char best[NEAREST_LONGEST + 1];
	size_t distance; /* from `given` to `best`; SIZE_MAX while no name is near */

	char list[100];
	bool too_many; /* the offered names do not all fit in `list` */

	char advice[128];
};

/* The given name must outlive the result. */
struct nearest nearest_to(const char *given, size_t length);

/* Of two names that are equally near, the earlier wins. */
void nearest_offer(struct nearest *, const char *name, size_t length);

/* The end of a message: "; did you mean 'x'?", or "; there are a, b, c", or nothing. */
const char *nearest_advice(struct nearest *);

#endif
