/* field.h: groups as users name them in templates, --where and --number, and their mistakes. */
#ifndef OUTPUT_FIELD_H
#define OUTPUT_FIELD_H

#include "regex/regex.h"

enum { LONGEST_NAME_SHOWN = 80 }; /* in a message */

/* The group with this number, if the text is all digits, or else with this name. */
struct rx_group field_group(const char *text, size_t length);

/* Tracks that group. If no pattern has it, fails with an error at `offset`. */
bool field_track(struct rx *, const char *text, size_t length, enum rx_detail, size_t *field,
                 struct rx_error *, size_t offset);

/* Tracks a group that is known to exist, and returns its field. */
size_t field_of(struct rx *, struct rx_group, enum rx_detail);

/* Fills in the error, and returns false. */
bool refuse_at(struct rx_error *, size_t offset, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
