/*
 * absent_fields.h: finds the fields that an edit's template needs and that no line of the file has.
 * Under --parse the template replaces whole lines, so -W '$usr' for '$user' would erase the file.
 *
 * All lines that fit the format count, selected or not, so the blocks are read again as they are
 * committed. That ends once each field has been seen, which is usually in the first line.
 */
#ifndef RUN_MODES_ABSENT_FIELDS_H
#define RUN_MODES_ABSENT_FIELDS_H

#include "fields/missing_keys.h"
#include "scan/view.h"

/* One for each file. Zeroed, it is ready. */
struct absent_fields {
	struct field_reader *reader; /* NULL until a block has text in a known format */
	struct missing_keys missing;
};

/* Drops the fields that the block has. Call it for each block in its turn. */
void absent_fields_scan(struct absent_fields *, const struct block_view *);

/* After the last block: complains of each field that is left, and returns whether there is any. */
bool absent_fields_report(const struct absent_fields *, struct block_view *);

void absent_fields_free(struct absent_fields *);

#endif
