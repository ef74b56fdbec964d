/*
 * absent.h: watches for the fields that a command names and that no line of a log has, such as a
 * mistyped key. For each it keeps the nearest name that a line did have. The work ends once a
 * thread has seen every field in the file, which is usually in its first line.
 */
#ifndef PARSE_ABSENT_H
#define PARSE_ABSENT_H

#include "base/intern.h"
#include "batch/batch.h"

struct watched_field {
	const char *name;
	size_t column;
	bool is_present;
	struct near_name nearest;
};

/* What one thread has seen of one file. Zeroed, it is ready. */
struct absent_fields {
	uint64_t file; /* as in struct parser_input */
	ARRAY(struct watched_field) fields;
	bool has_had_offers;
	struct intern_table offered; /* some of the names that have been compared already */
};

/* Looks for the fields in a batch of that file. Returns whether any is still absent. */
bool absent_fields_update(struct absent_fields *, struct batch *, uint64_t file);

/* Offers a name that a line has. The first argument is the struct absent_fields. */
void absent_fields_offer(void *absent, const char *name, size_t size);

/* Copies what is known to a block's notes. */
void absent_fields_note(const struct absent_fields *, struct notes *);

void absent_fields_free(struct absent_fields *);

#endif
