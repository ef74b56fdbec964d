#include "base/stack.h"

#include <signal.h>
#include <sys/resource.h>

#include "base/system.h"

struct main_call {
	int (*program)(int, char **);
	int argc;
	char **argv;
	sigset_t blocked; /* the signals that the process started with blocked */
	int status;
};

static void *
call_main(void *context)
{
	struct main_call *call = context;

	pthread_sigmask(SIG_SETMASK, &call->blocked, NULL);
	call->status = call->program(call->argc, call->argv);
	return NULL;
}

bool
stack_start_thread(pthread_t *thread, size_t size, void *(*run)(void *), void *argument)
{
	pthread_attr_t attributes;

	if (pthread_attr_init(&attributes) != 0)
		return false;

	bool started = pthread_attr_setstacksize(&attributes, size) == 0 &&
	               pthread_create(thread, &attributes, run, argument) == 0;

	pthread_attr_destroy(&attributes);
	return started;
}

/* False if the call was not made. */
static bool
call_on_new_thread(struct main_call *call, size_t size)
{
	pthread_t thread;
	sigset_t all;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &call->blocked);

	bool started = stack_start_thread(&thread, size, call_main, call);

	if (started)
		pthread_join(thread, NULL);
	pthread_sigmask(SIG_SETMASK, &call->blocked, NULL);
	return started;
}

int
stack_run_main(size_t size, int (*program)(int, char **), int argc, char **argv)
{
	struct main_call call = { .program = program, .argc = argc, .argv = argv };

	/* The arguments and the environment may take a quarter of the limit. */
	if (system_limit(RLIMIT_STACK) / 4 * 3 < size && call_on_new_thread(&call, size))
		return call.status;
	return program(argc, argv);
}
