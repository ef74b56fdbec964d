/*
 * aggregate.h: what --calc and --sort ask for: the aggregates of each row, such as a sum, and the
 * order of the rows. The manual calls an aggregate a figure.
 */
#ifndef SUMMARY_AGGREGATE_H
#define SUMMARY_AGGREGATE_H

#include "base/arena.h"
#include "base/array.h"
#include "summary/key.h"
#include "value/number/decimal.h"

enum aggregate_kind {
	AGGREGATE_SUM,
	AGGREGATE_MIN,
	AGGREGATE_MAX,
	AGGREGATE_MEAN,
	AGGREGATE_PERCENTILE,
	AGGREGATE_DISTINCT,
};

struct aggregate {
	enum aggregate_kind kind;
	struct decimal percent; /* of a percentile: from 0 to 100 */
	size_t operand;         /* its index in the operands */
	const char *name;       /* as a row has it, with padding: p95_ms */
};

/* A field that aggregates are made of. It is read once for all of them. */
struct aggregate_operand {
	const char *field;
	const char *option; /* that first named it */
	bool as_number;     /* some aggregate needs it as one */
	bool as_text;       /* some aggregate counts its distinct values */
	bool ranked;        /* some aggregate is a percentile */
	size_t column;
};

enum sort_column { SORT_COUNT, SORT_KEY, SORT_TIME, SORT_AGGREGATE };

/* What a summary counts. Zeroed, it describes a plain tally. */
struct summary_spec {
	ARRAY(struct aggregate) aggregates;
	size_t printed; /* how many of them; one more may follow, which is only sorted by */
	ARRAY(struct aggregate_operand) operands;

	int64_t every; /* the length of an interval in seconds, or 0 */
	struct key_style key;

	enum sort_column sort;
	size_t sort_aggregate;
	bool reverse;

	struct arena names;
};

/* Both give false after a message. `list` is like "sum:bytes,p95:ms". */
bool summary_spec_add_aggregates(struct summary_spec *, const char *list);

/* Call it last. `order` is the argument of --sort, or NULL for the default. */
bool summary_spec_set_order(struct summary_spec *, const char *order);

void summary_spec_free(struct summary_spec *);

/* The nearest rank, ceil(percent * count / 100), but at least 1. `count` is at most INT64_MAX. */
uint64_t aggregate_rank(struct decimal percent, uint64_t count);

#endif
