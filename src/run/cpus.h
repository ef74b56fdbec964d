/* cpus.h: the processors that this process may use. */
#ifndef RUN_CPUS_H
#define RUN_CPUS_H

#include <pthread.h>
#include <stddef.h>

size_t cpus_count(void);

/* Moves a new thread off the caller's processor, and leaves it free to go where it may. */
void cpus_send_away(pthread_t);

#endif
