/* wording.h: phrases that several messages share. Each string lies in `out`. */
#ifndef RUN_REPORT_WORDING_H
#define RUN_REPORT_WORDING_H

#include "batch/notes.h"

/* A sample in quotes, cut at `most` bytes, such that it cannot upset a terminal. */
const char *wording_quote(const struct sample *, size_t most, struct buffer *out);

/* "; the nearest is 'x'", or nothing. */
const char *wording_nearest(const struct field_notes *, struct buffer *out);

#endif
