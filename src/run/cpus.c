#include "run/cpus.h"

#include <sched.h>
#include <unistd.h>

size_t
cpus_count(void)
{
#ifdef HAVE_SCHED_GETAFFINITY
	cpu_set_t allowed;

	if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
		return (size_t)CPU_COUNT(&allowed);
#endif
	long online = sysconf(_SC_NPROCESSORS_ONLN);

	return online > 0 ? (size_t)online : 1;
}

/*
 * Linux may queue a new thread behind its busy parent until the next tick, 4 ms later, by when one
 * thread has searched 20 MB. This is only a hint, so a failure is no error.
 */
void
cpus_send_away(pthread_t thread)
{
#if defined(HAVE_SCHED_GETAFFINITY) && defined(HAVE_SCHED_GETCPU)
	int here = sched_getcpu();
	cpu_set_t allowed;

	if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
		return;

	cpu_set_t others = allowed;

	CPU_CLR((size_t)here, &others);
	if (pthread_setaffinity_np(thread, sizeof others, &others) == 0)
		pthread_setaffinity_np(thread, sizeof allowed, &allowed);
#else
	(void)thread;
#endif
}
