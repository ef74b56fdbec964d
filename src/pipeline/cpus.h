/* cpus.h: the processors that this process may use. */
#ifndef PIPELINE_CPUS_H
#define PIPELINE_CPUS_H

#include <pthread.h>
#include <stddef.h>

/* How many threads can run at once. It reads files, so ask only when a second thread is wanted. */
size_t cpus_count(void);

/*
 * The CPUs that the cgroup quotas of this process are worth, rounded up; SIZE_MAX if it has none.
 * `system_root` goes before every path, and is "" except in tests.
 */
size_t cpus_quota(const char *system_root);

/* Moves a new thread off the caller's processor, and then lets it run on any again. */
void cpus_send_away(pthread_t);

#endif
