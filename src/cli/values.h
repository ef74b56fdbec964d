/* values.h: reads the values of options. Each gives false, after a message, for a bad one. */
#ifndef CLI_VALUES_H
#define CLI_VALUES_H

#include "cli/command.h"

/* A whole number. One too large to hold is as good as UNLIMITED. */
bool value_as_count(const struct argument *, uint64_t least, uint64_t *);

/* For -m, where a negative count means no limit. */
bool value_as_limit(const struct argument *, uint64_t *);

/* Bytes, with K, M or G. */
bool value_as_size(const struct argument *, size_t *);

bool value_as_duration(const struct argument *, struct decimal *seconds);

/* Durations above 0. The first rounds up, and the second takes no fraction. */
bool value_as_milliseconds(const struct argument *, uint64_t *);
bool value_as_whole_seconds(const struct argument *, int64_t *);

/* The index of the value among the option's choices. */
bool value_as_choice(const struct argument *, size_t *);

/* One of the choices, or any other spelling of a level. */
bool value_as_level(const struct argument *, enum level *);

enum color_choice { COLORS_AUTO, COLORS_ALWAYS, COLORS_NEVER };

bool value_as_color_choice(const struct argument *, enum color_choice *);

#endif
