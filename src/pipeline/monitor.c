#include "pipeline/monitor.h"

enum { SPINS_TO_ENTER = 40, SPINS_TO_WAIT = 400 };

static void
relax(void)
{
#if defined(__x86_64__) || defined(__i386__)
	__builtin_ia32_pause();
#elif defined(__aarch64__)
	__asm__ volatile("isb");
#endif
}

void
monitor_enter(struct monitor *monitor)
{
	for (int spin = 0; spin < SPINS_TO_ENTER; spin++) {
		if (pthread_mutex_trylock(&monitor->mutex) == 0)
			return;
		relax();
	}
	pthread_mutex_lock(&monitor->mutex);
}

void
monitor_leave(struct monitor *monitor)
{
	pthread_mutex_unlock(&monitor->mutex);
}

void
monitor_wait(struct monitor *monitor)
{
	unsigned seen = monitor->changes;

	monitor->waiting++;
	monitor_leave(monitor);
	for (int spin = 0; spin < SPINS_TO_WAIT && monitor->changes == seen; spin++)
		relax();
	monitor_enter(monitor);
	if (monitor->changes == seen) {
		monitor->sleeping++;
		pthread_cond_wait(&monitor->changed, &monitor->mutex);
		monitor->sleeping--;
	}
	monitor->waiting--;
}

void
monitor_announce(struct monitor *monitor)
{
	if (monitor->waiting > 0)
		monitor->changes++;
	if (monitor->sleeping > 0)
		pthread_cond_broadcast(&monitor->changed);
}

void
monitor_destroy(struct monitor *monitor)
{
	pthread_cond_destroy(&monitor->changed);
	pthread_mutex_destroy(&monitor->mutex);
}
