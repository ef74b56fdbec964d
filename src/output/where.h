/* where.h: the conditions of --where, such as 'status>=500' or 'path~^/api'. */
#ifndef OUTPUT_WHERE_H
#define OUTPUT_WHERE_H

#include "regex/regex.h"

struct where;        /* all the conditions of a run; read-only, so threads may share it */
struct where_tester; /* one for each thread */

/*
 * Call it between rx_parse and rx_compile: it tracks the fields. The conditions must outlive the
 * result. NULL if one is bad: then `error` tells which (as its `pattern`), where and why.
 */
struct where *where_compile(const char *const *conditions, size_t count, struct rx *, bool bytes,
                            struct rx_error *error);
void where_free(struct where *);

/* The regex of a condition; NULL if it has none. */
const struct rx *where_regex(const struct where *, size_t condition);

struct where_tester *where_tester_new(const struct where *);
void where_tester_free(struct where_tester *);

/* RX_OK if all conditions hold, RX_NONE if not, RX_GAVE_UP if a regex took too many steps. */
enum rx_status where_test(struct where_tester *, const struct rx_match *);

#endif
