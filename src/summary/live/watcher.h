/*
 * watcher.h: a thread that waits for SIGINT while the others count, and can keep a live view on the
 * terminal. The signal is blocked in all other threads, so it is handled even if they are stuck in
 * a read. If the thread cannot be started, SIGINT just ends the program.
 */
#ifndef SUMMARY_LIVE_WATCHER_H
#define SUMMARY_LIVE_WATCHER_H

#include <pthread.h>
#include <signal.h>

#include "summary/live/screen.h"

/* Set `context`, `interrupted` and `draw`, and zero the rest. */
struct watcher {
	void *context;

	/* Prints the results so far. The program then dies of SIGINT. */
	void (*interrupted)(void *context);

	/*
	 * NULL for no live view. Appends a frame, or gives false to keep the last. It is called
	 * every second, or less often if it would take more than a fifth of the time.
	 */
	bool (*draw)(void *context, struct screen_size, struct buffer *frame);

	pthread_t thread;
	sigset_t signals, old_mask;
	bool running;
	_Atomic bool stopping;
};

/* Call it before any other thread starts. */
void watcher_start(struct watcher *);

/* Ends the thread, and erases the live view. It does not return if SIGINT has come. */
void watcher_stop(struct watcher *);

#endif
