#include "base/stack.h"

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/resource.h>

struct main_call {
	int (*program)(int, char **);
	int argc;
	char **argv;
	sigset_t blocked; /* the signals that the process started with blocked */
	int status;
};

/* The arguments and the environment may take a quarter of the limit. */
static bool
limit_allows(size_t size)
{
	struct rlimit limit;

	return getrlimit(RLIMIT_STACK, &limit) == 0 &&
	       (limit.rlim_cur == RLIM_INFINITY || limit.rlim_cur / 4 * 3 >= size);
}

static void *
call_main(void *context)
{
	struct main_call *call = context;

	pthread_sigmask(SIG_SETMASK, &call->blocked, NULL);
	call->status = call->program(call->argc, call->argv);
	return NULL;
}

/* False if the call was not made. */
static bool
call_on_new_thread(struct main_call *call, size_t size)
{
	pthread_attr_t attributes;
	pthread_t thread;
	sigset_t all;

	if (pthread_attr_init(&attributes) != 0)
		return false;
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &call->blocked);

	bool started = pthread_attr_setstacksize(&attributes, size) == 0 &&
	               pthread_create(&thread, &attributes, call_main, call) == 0;

	if (started)
		pthread_join(thread, NULL);
	pthread_sigmask(SIG_SETMASK, &call->blocked, NULL);
	pthread_attr_destroy(&attributes);
	return started;
}

int
stack_run_main(size_t size, int (*program)(int, char **), int argc, char **argv)
{
	struct main_call call = { .program = program, .argc = argc, .argv = argv };

	if (!limit_allows(size) && call_on_new_thread(&call, size))
		return call.status;
	return program(argc, argv);
}
