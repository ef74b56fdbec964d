/* suggest.h: what to use in place of an option that tagrep does not have. */
#ifndef CLI_SUGGEST_H
#define CLI_SUGGEST_H

#include "base/nearest.h"

/*
 * The end of the message about an unknown option, which is given with its dashes and without its
 * value. It may be empty, and may lie in the second argument, which is scratch space for a long
 * option.
 */
const char *suggest_option(const char *option, size_t length, struct nearest *);

#endif
