/* system.h: small questions to the operating system. */
#ifndef BASE_SYSTEM_H
#define BASE_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

/* Seconds since some fixed moment, by a clock that never goes back. */
double system_seconds(void);

/* The width of a terminal, or 0 if the descriptor is not one. */
size_t system_width(int descriptor);

/*
 * The soft limit on a resource such as RLIMIT_AS, or UINT64_MAX if it has none. glibc gives
 * resources an unsigned type and other systems int; the parameter's type converts to both.
 */
uint64_t system_limit(unsigned char resource);

static inline bool
system_same_file(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

#endif
