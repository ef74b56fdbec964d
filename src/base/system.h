/* system.h: the clock, and the width of a terminal. */
#ifndef BASE_SYSTEM_H
#define BASE_SYSTEM_H

#include <stddef.h>

/* Since some fixed moment. It never goes back. */
double system_seconds(void);

/* 0 if the descriptor is no terminal. */
size_t system_columns(int descriptor);

#endif
