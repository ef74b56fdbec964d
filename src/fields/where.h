/* where.h: the conditions of --where, such as 'status>=500' or 'path~^/api'. */
#ifndef FIELDS_WHERE_H
#define FIELDS_WHERE_H

#include "fields/field.h"

struct where;        /* all the conditions of a run; read-only, so threads may share it */
struct where_tester; /* one for each thread */

/*
 * Call it before field_source_compile: it finds the fields. The conditions must outlive the
 * result. NULL if one is bad: then `error` tells which (as its `pattern`), where and why.
 */
struct where *where_compile(const char *const *conditions, size_t count, struct field_source *,
                            bool bytes, struct rx_error *error);
void where_free(struct where *);

/* The regex of a condition; NULL if it has none. */
const struct rx *where_regex(const struct where *, size_t condition);

struct where_tester *where_tester_new(const struct where *);
void where_tester_free(struct where_tester *);

/* RX_OK if all conditions hold, RX_NONE if not, RX_GAVE_UP if a regex took too many steps. */
enum rx_status where_test(struct where_tester *, const struct match *);

#endif
