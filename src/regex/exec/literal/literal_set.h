/* literal_set.h: the matcher for long lists of fixed strings, built in time linear in the list. */
#ifndef REGEX_EXEC_LITERAL_LITERAL_SET_H
#define REGEX_EXEC_LITERAL_LITERAL_SET_H

#include "regex/regex.h"

struct literal_set;

/*
 * NULL if memory is short. Heeds the options' ignore_case, whole_words, whole_lines, bytes,
 * terminator and one_subject. Of the strings that match at one place the earliest wins under
 * RX_GREEDY; under the other policies the longest, then the earliest. The result is read-only.
 * `owners`, which must outlive it, has the number to report for each string; NULL means its own.
 */
struct literal_set *strings_new(const struct rx_pattern *, const uint32_t *owners, size_t count,
                                const struct rx_options *);
void strings_free(struct literal_set *);

/*
 * Finds the leftmost match that starts at or after `from`, which is not inside a character or a
 * CRLF. With `any` set, it may stop at any match of the first line that has one.
 */
bool strings_find(const struct literal_set *, const struct text *, const char *from, bool any,
                  struct rx_span *, size_t *which);

#endif
