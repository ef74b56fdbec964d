/* resources.h: how much can go on at once within the limits on descriptors and memory. */
#ifndef PIPELINE_RESOURCES_H
#define PIPELINE_RESOURCES_H

#include <stddef.h>

/* Both are at least 1. */
struct concurrency {
	size_t threads, open_files;
};

/*
 * The threads and open files that the limits allow. Call it before the second thread starts, since
 * it also limits malloc's arenas to fit the memory.
 */
struct concurrency resources_allow(size_t threads_wanted);

#endif
