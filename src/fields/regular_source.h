/* regular_source.h: a log format that a pattern reads. Its fields are the named groups. */
#ifndef FIELDS_REGULAR_SOURCE_H
#define FIELDS_REGULAR_SOURCE_H

#include "formats/patterns.h"
#include "parse/parser.h"

/*
 * The pattern's `text` is copied; its other parts must outlive the source. `name` is for messages,
 * and NULL for a format string. NULL, with an error, if the engine refuses.
 */
struct field_source *regular_source_new(const char *name, const struct log_pattern *,
                                        const struct rx_options *, struct error *);

/* For any format with columns: whether the name is one of them, or "0". */
bool format_has_field(const struct field_source *, struct field_name);

/* Says that such a format lacks the field, and what it has. Returns false. */
bool format_refuse_field(struct field_source *, const char *format_name, struct field_name,
                         struct error *);

#endif
