/* stack.h: gives the program a stack of a known size, whatever `ulimit -s` says. */
#ifndef BASE_STACK_H
#define BASE_STACK_H

#include <stddef.h>

/*
 * Returns program(argc, argv), having run it on a stack of at least `size` bytes. That is the
 * caller's own if the limit allows, as it usually does. Otherwise it is that of a new thread, which
 * takes the caller's place in receiving signals. If no thread can be had, the caller's has to do.
 */
int stack_run_main(size_t size, int (*program)(int, char **), int argc, char **argv);

#endif
