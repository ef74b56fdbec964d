/* literal_set.h: the engine for long lists of fixed strings, built in time linear in the list. */
#ifndef REGEX_EXEC_LITERAL_LITERAL_SET_H
#define REGEX_EXEC_LITERAL_LITERAL_SET_H

#include "regex/exec/engine.h"

/* The registers in which it leaves a match, besides REG_PATTERN. */
enum { REG_STRING_START = FIRST_TAG, REG_STRING_END };

/*
 * Matches the program's `list`. Of the strings that match at one place, the earliest in the list
 * wins under RX_GREEDY. Under the other policies the longest wins, and then the earliest.
 */
extern const struct regex_engine strings_engine;

#endif
