/* aggregate.h: what --calc and --sort ask for: the figures of each row, and the order of the rows.
 */
#ifndef SUMMARY_AGGREGATE_H
#define SUMMARY_AGGREGATE_H

#include "base/arena.h"
#include "base/array.h"
#include "value/number/decimal.h"

enum figure_kind {
	FIGURE_SUM,
	FIGURE_MIN,
	FIGURE_MAX,
	FIGURE_MEAN,
	FIGURE_PERCENTILE,
	FIGURE_DISTINCT,
};

struct figure {
	enum figure_kind kind;
	struct decimal percent; /* of a percentile: from 0 to 100 */
	size_t operand;         /* its index in the operands */
	const char *name;       /* as the formats have it: p95_ms */
};

/* A field that figures are made of. It is read once for all of them. */
struct figure_operand {
	const char *field;
	const char *option; /* that first named it */
	bool as_number;     /* some figure needs it as one */
	bool ranked;        /* some figure is a percentile */
};

enum sort_column { SORT_COUNT, SORT_KEY, SORT_TIME, SORT_FIGURE };

/* Zeroed, it is that of a plain tally. */
struct summary_spec {
	ARRAY(struct figure) figures;
	size_t printed; /* how many of them; one more may follow, which is only sorted by */
	ARRAY(struct figure_operand) operands;

	int64_t every; /* the length of an interval in seconds, or 0 */
	bool has_key;

	enum sort_column sort;
	size_t sort_figure;
	bool reverse;

	struct arena names;
};

/* Both give false after a message. `list` is like "sum:bytes,p95:ms". */
bool summary_spec_add_figures(struct summary_spec *, const char *list);

/* Call it last. `order` is the argument of --sort, or NULL for the default. */
bool summary_spec_set_order(struct summary_spec *, const char *order);

void summary_spec_free(struct summary_spec *);

/* The nearest rank, ceil(percent * count / 100), but at least 1. `count` is at most INT64_MAX. */
uint64_t figure_rank(struct decimal percent, uint64_t count);

#endif
