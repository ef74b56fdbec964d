/*
 * key.h: the fields of a key. A key is kept as the text that will be printed, since one template
 * makes that at the speed of extraction. Only --sort=key and a terminal need its fields apart.
 */
#ifndef SUMMARY_KEY_H
#define SUMMARY_KEY_H

#include "output/rows/rows.h"

/*
 * Takes the first field off a key that was written in that format; under FORMAT_NONE it is the
 * whole key. The result has no name and no quotes around it, but keeps its escapes. After the last
 * field, rest->start is NULL.
 */
struct span key_next_field(enum format, struct span *rest);

/* Field by field: numbers by value, and after them all else in byte order. As for qsort. */
int key_compare(enum format, struct span a, struct span b);

#endif
