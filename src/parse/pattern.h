/* pattern.h: patterns as a source of fields. A field is a group, by its name or number. */
#ifndef PARSE_PATTERN_H
#define PARSE_PATTERN_H

#include "parse/parser.h"

/* It takes over the rx, which is parsed but not compiled. */
struct field_source *groups_source_new(struct rx *);

/* Tracks the last capture of a group that is known to exist, and returns its slot. */
size_t groups_track(struct rx *, size_t number);

#endif
