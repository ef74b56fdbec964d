/*
 * quantity.h: numbers with or without a unit. No text is of two kinds: 1M is a size, 1m a duration.
 *
 * - A size is 512B; 1.5M, with K M G T or KiB MiB GiB TiB as powers of 1024; or 2kB, with kB KB MB
 *   GB TB as powers of 1000.
 * - A duration is 250ms or 1m30s, in ns us µs ms s m h d, the larger units first. The µ is the
 *   micro sign, in UTF-8 or Latin-1, or the Greek letter.
 *
 * Each may have a sign in front, and one blank before a unit.
 */
#ifndef VALUE_NUMBER_QUANTITY_H
#define VALUE_NUMBER_QUANTITY_H

#include <stdbool.h>

#include "base/selection.h"
#include "value/number/decimal.h"

enum quantity_kind { QUANTITY_NONE, QUANTITY_NUMBER, QUANTITY_SIZE, QUANTITY_DURATION };

struct quantity {
	struct decimal value; /* a size in bytes, a duration in seconds */
	enum decimal_fit fit;
};

/* Reads all of [at, end). With QUANTITY_NONE, the quantity is left undefined. */
enum quantity_kind quantity_parse(struct quantity *, const char *at, const char *end);

/* A column of quantities, by row. */
struct quantities {
	struct quantity values[BATCH_ROWS];
	uint8_t kinds[BATCH_ROWS]; /* each an enum quantity_kind */
};

/*
 * Reads texts[row * stride] for each of the rows, as quantity_parse would. The texts have padding.
 * An unset one is QUANTITY_NONE, and here that kind has some value too, which means nothing.
 */
void quantity_parse_rows(struct quantities *, const struct span *texts, size_t stride,
                         struct selection);

/* For an option's argument. True if it is a duration, or 0, that fits and is not negative. */
bool quantity_parse_duration(struct decimal *seconds, const char *string);

#endif
