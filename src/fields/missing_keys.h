/*
 * missing_keys.h: the keys that a command names and that no line has had so far, each with the
 * nearest name that a line did have. Each thread keeps a list, and merges it into one at its end.
 * Of names that are equally near, the first in byte order wins, so the order of lines cannot
 * matter.
 */
#ifndef FIELDS_MISSING_KEYS_H
#define FIELDS_MISSING_KEYS_H

#include "base/intern.h"
#include "base/nearest.h"
#include "parse/parser.h"

struct missing_key {
	const char *name;
	size_t slot;
	size_t distance; /* of the nearest; SIZE_MAX if there is none */
	char nearest[NEAREST_LONGEST + 1];
};

/* A zeroed list is empty and ready. */
struct missing_keys {
	ARRAY(struct missing_key) keys;
	struct intern_table offered; /* some of the names that have been compared already */
};

/* Does nothing if the slot is listed. The name must outlive the list. */
void missing_keys_add(struct missing_keys *, const char *name, size_t slot);

/* Drops the keys that the reader's match has. A JSON null counts, although it is unset. */
void missing_keys_drop_found(struct missing_keys *, const struct field_reader *);

/* Notes a name that a line has. The first argument is the list, as json_visit_names passes it. */
void missing_keys_offer(void *missing, const char *name, size_t size);

/* Keeps the keys that both lists have, with the nearer name. */
void missing_keys_merge(struct missing_keys *into, const struct missing_keys *from);

void missing_keys_warn(const struct missing_keys *, const char *format_name);
void missing_keys_free(struct missing_keys *);

#endif
