/* stack.h: gives the program and its threads a stack of a known size, whatever `ulimit -s` says. */
#ifndef BASE_STACK_H
#define BASE_STACK_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

/*
 * Returns program(argc, argv), having run it on a stack of at least `size` bytes. That is the
 * caller's own stack if the limit allows, as it usually does. Otherwise the program runs on a new
 * thread, which receives the signals in the caller's place. If no thread can be started, it runs on
 * the caller's stack anyway.
 */
int stack_run_main(size_t size, int (*program)(int, char **), int argc, char **argv);

/* As pthread_create, with a stack of `size` bytes. False if no thread could be started. */
bool stack_start_thread(pthread_t *, size_t size, void *(*run)(void *), void *argument);

#endif
