/* attributes.h: gives a new file the owner, group, extended attributes and mode of an old one. */
#ifndef EDIT_ATTRIBUTES_H
#define EDIT_ATTRIBUTES_H

#include <stdbool.h>
#include <sys/stat.h>

/*
 * The new file must start out private, and at no step can more people read it than the old one. On
 * success, returns NULL and sets *given to the new file's mode. On failure, sets errno and returns
 * the name of what could not be kept, such as "owner". If `lenient`, what the user may not set is
 * left out instead.
 */
const char *attributes_copy(int from, const struct stat *, int to, bool lenient, mode_t *given);

/* "setuid bit" or "setgid bit" if the old mode has that and the new one lacks it; else NULL. */
const char *attributes_lost_set_id(mode_t old, mode_t new);

#endif
