/* wording.h: phrases that several messages share. Each string lies in `out`. */
#ifndef RUN_REPORT_WORDING_H
#define RUN_REPORT_WORDING_H

#include "batch/notes.h"

/* A sample in quotes, cut at `most` bytes, such that it cannot upset a terminal. */
const char *wording_quote(const struct sample *, size_t most, struct buffer *out);

/* "; the nearest is 'x'", or nothing. */
const char *wording_nearest(const struct field_notes *, struct buffer *out);

/* " (2 such values, the first at f:7)", or nothing if there are none. */
const char *wording_count(const struct occurrences *, bool so_far, struct buffer *out);

/* Whole messages, which a live pipe gets early. With `so_far`, more input may follow. */

const char *wording_not_compared(const char *field, const struct field_notes *, bool so_far,
                                 struct buffer *out);
const char *wording_not_aggregated(const char *option, const char *field,
                                   const struct field_notes *, struct buffer *out);
const char *wording_unitless(const char *field, const struct field_notes *, bool so_far,
                             struct buffer *out);
const char *wording_unclear_zone(const char *field, const struct field_notes *, struct buffer *out);

/* For the notes' `too_large` or `bad_weights`. */
const char *wording_bad_values(const char *field, const struct field_notes *,
                               const struct bad_values *, bool so_far, struct buffer *out);

#endif
