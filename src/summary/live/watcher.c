#include "summary/live/watcher.h"

#include <time.h>
#include <unistd.h>

#include "base/array.h"
#include "base/stack.h"
#include "base/system.h"
#include "regex/regex.h"

/* Sent by watcher_stop to wake the thread. One from a resized window only causes a redraw. */
#define WAKE_SIGNAL SIGWINCH

enum { REST_PER_DRAWING = 4 };

static _Atomic double interrupted_at;

/* Lets a signal take its default action, which may be to stop the program for a while. */
static void
pass_on(int number)
{
	sigset_t only;

	sigemptyset(&only);
	sigaddset(&only, number);
	raise(number);
	pthread_sigmask(SIG_UNBLOCK, &only, NULL);
	pthread_sigmask(SIG_BLOCK, &only, NULL);
}

/* A second Ctrl-C cuts the printing short. But timeout(1) sends its one signal twice at once. */
static void
on_further_interrupt(int number)
{
	if (system_seconds() - interrupted_at < 0.25)
		return;
	signal(number, SIG_DFL);
	raise(number);
}

static _Noreturn void
finish_interrupted(const struct watcher *watcher)
{
	struct sigaction further = { .sa_handler = on_further_interrupt, .sa_flags = SA_RESTART };
	sigset_t only;

	interrupted_at = system_seconds();
	sigemptyset(&only);
	sigaddset(&only, SIGINT);
	sigaction(SIGINT, &further, NULL);
	pthread_sigmask(SIG_UNBLOCK, &only, NULL);
	watcher->interrupted(watcher->context);
	signal(SIGINT, SIG_DFL);
	raise(SIGINT);
	_exit(128 + SIGINT); /* a container's first process does not die of its own signals */
}

/* Draws a frame, and returns the time at which the next is due. */
static double
redraw(const struct watcher *watcher)
{
	struct buffer frame = { 0 };
	double start = system_seconds();

	if (screen_is_ours() && watcher->draw(watcher->context, screen_size(), &frame))
		screen_show(&frame);
	buffer_free(&frame);

	double end = system_seconds();

	return MAX(start + 1, end + (end - start) * REST_PER_DRAWING);
}

/* The signal that came, or -1 if none did. */
static int
await_signal(const struct watcher *watcher, double until)
{
	double left = until - system_seconds();
	struct timespec timeout = { 0 };

	if (watcher->draw == NULL)
		return sigwaitinfo(&watcher->signals, NULL);
	if (left > 0) {
		timeout.tv_sec = (time_t)left;
		timeout.tv_nsec = (long)((left - (double)timeout.tv_sec) * 1e9);
	}
	return sigtimedwait(&watcher->signals, NULL, &timeout);
}

static void *
watch(void *argument)
{
	const struct watcher *watcher = argument;
	double due = system_seconds() + 1;

	for (;;) {
		int number = await_signal(watcher, due);

		if (number > 0 && number != WAKE_SIGNAL) {
			screen_erase();
			if (number == SIGINT)
				finish_interrupted(watcher);
			pass_on(number);
		}
		if (watcher->stopping)
			return NULL;
		if (watcher->draw != NULL)
			due = redraw(watcher);
	}
}

/* Has the thread wait for the signal, unless the program started with it ignored or blocked. */
static void
claim_signal(struct watcher *watcher, int number)
{
	struct sigaction action;

	if (sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_DFL &&
	    sigismember(&watcher->old_mask, number) == 0)
		sigaddset(&watcher->signals, number);
}

void
watcher_start(struct watcher *watcher)
{
	static const int before_which_to_erase[] = { SIGHUP, SIGQUIT, SIGTERM, SIGTSTP };

	pthread_sigmask(SIG_BLOCK, NULL, &watcher->old_mask);
	sigemptyset(&watcher->signals);
	sigaddset(&watcher->signals, WAKE_SIGNAL);
	claim_signal(watcher, SIGINT);
	for (size_t i = 0; watcher->draw != NULL && i < COUNT_OF(before_which_to_erase); i++)
		claim_signal(watcher, before_which_to_erase[i]);
	pthread_sigmask(SIG_BLOCK, &watcher->signals, NULL);
	watcher->running = stack_start_thread(&watcher->thread, RX_STACK_SIZE, watch, watcher);
	if (!watcher->running)
		pthread_sigmask(SIG_SETMASK, &watcher->old_mask, NULL);
}

/* Ctrl-C also ends the writer of a pipe, so the input's end and the signal often come together. */
void
watcher_stop(struct watcher *watcher)
{
	sigset_t pending;

	if (!watcher->running)
		return;
	watcher->stopping = true;
	pthread_kill(watcher->thread, WAKE_SIGNAL);
	pthread_join(watcher->thread, NULL);
	watcher->running = false;
	screen_erase();
	if (sigismember(&watcher->signals, SIGINT) == 1 && sigpending(&pending) == 0 &&
	    sigismember(&pending, SIGINT) == 1)
		finish_interrupted(watcher);
	pthread_sigmask(SIG_SETMASK, &watcher->old_mask, NULL);
}
