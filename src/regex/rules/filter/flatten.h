/* flatten.h: reads a subject's characters as the engines do, into a flat line. */
#ifndef REGEX_RULES_FILTER_FLATTEN_H
#define REGEX_RULES_FILTER_FLATTEN_H

#include "regex/exec/subject.h"
#include "regex/rules/filter/flat_line.h"

/* Takes up to LONGEST_FLAT bytes of whole characters. False if memory is short. */
bool flat_line_set(struct flat_line *, const struct subject *, const char *start, const char *end);

#endif
