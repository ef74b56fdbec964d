/*
 * heap.h: has malloc take the first few megabytes of its memory from huge pages.
 *
 * A short run touches a few hundred fresh pages, and the fault on each can cost more than the work
 * that is done there: up to 20 microseconds in a virtual machine, where one fault on a huge page of
 * 2 MiB costs 200. These are only hints. They do nothing except with glibc on Linux, nor under a
 * limit on memory, and the memory in use is rounded up to a huge page for each call.
 */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

/* Call this at the start of main, while there is one thread. */
void heap_prepare(void);

/*
 * The same for a new thread, which gets a malloc arena of its own. The thread must free the
 * returned pointer when it ends.
 */
void *heap_prepare_thread(void);

#endif
