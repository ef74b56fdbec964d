/* attributes.h: gives a new file the owner, extended attributes and mode of an old one. */
#ifndef EDIT_ATTRIBUTES_H
#define EDIT_ATTRIBUTES_H

#include <stdbool.h>
#include <sys/stat.h>

/*
 * The new file is private, and at no step can more people read it than the old one. Returns NULL,
 * or with errno set what could not be kept. If `lenient`, what the user may not set is left out.
 */
const char *attributes_copy(int from, const struct stat *, int to, bool lenient);

#endif
