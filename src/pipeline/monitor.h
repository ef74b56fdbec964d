/*
 * monitor.h: a lock, and a way to wait under it for something to change.
 *
 * A block takes some 20 microseconds, about as long as putting a thread to sleep and waking it. So
 * both kinds of waiting spin for a moment first.
 */
#ifndef PIPELINE_MONITOR_H
#define PIPELINE_MONITOR_H

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

struct monitor {
	pthread_mutex_t mutex;
	pthread_cond_t changed;
	atomic_uint changes; /* counts the announcements that found a thread waiting */
	/* Threads in monitor_wait, and those of them that no longer spin. */
	size_t waiting, sleeping;
};

#define MONITOR_INITIALIZER                                                                        \
	{                                                                                          \
		.mutex = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER            \
	}

void monitor_enter(struct monitor *);
void monitor_leave(struct monitor *);

/*
 * Releases the lock until monitor_announce is called, then takes it again. It may also return
 * without such a call.
 */
void monitor_wait(struct monitor *);
void monitor_announce(struct monitor *);

void monitor_destroy(struct monitor *);

#endif
