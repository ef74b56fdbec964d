/* libbsd.h: what the engine takes from libbsd, for a cross build that has only glibc. */
#ifndef TESTS_ARM_LIBBSD_H
#define TESTS_ARM_LIBBSD_H

#include <stdlib.h>

/* glibc's qsort is a merge sort too. */
#define mergesort(items, count, size, compare) (qsort(items, count, size, compare), 0)

#endif
