/*
 * comparison.h: the compiled form of conditions, which the files behind where.h share.
 *
 * There is no tree. The comparisons stand in the order in which they were written, and each names
 * the one to make next if it holds and if it fails. So 'a=1 and (b=2 or c=3)' is
 *
 *	0: a=1	holds: 1	fails: reject
 *	1: b=2	holds: accept	fails: 2
 *	2: c=3	holds: accept	fails: reject
 */
#ifndef EXPR_CONDITION_COMPARISON_H
#define EXPR_CONDITION_COMPARISON_H

#include "batch/schema.h"
#include "expr/condition/list.h"
#include "fields/where_types.h"
#include "value/number/quantity.h"
#include "value/time/bound.h"

/* An operator is the set of orders that it accepts. A match, or being in a list, is equality. */
enum condition_order { ORDER_LESS = 1 << 0, ORDER_EQUAL = 1 << 1, ORDER_GREATER = 1 << 2 };

enum comparison_kind {
	COMPARE_BYTES,
	COMPARE_QUOTED, /* for equality, with and without the quotes */
	COMPARE_NUMBER,
	COMPARE_SIZE,
	COMPARE_DURATION,
	COMPARE_TIME,
	COMPARE_REGEX,
	COMPARE_LIST,
};

#define CONDITION_ACCEPT SIZE_MAX
#define CONDITION_REJECT (SIZE_MAX - 1)
#define CONDITION_NO_NOTE SIZE_MAX

struct comparison {
	struct field field;
	enum comparison_kind kind;
	unsigned accepted; /* of enum condition_order */
	size_t next[2];    /* by whether it holds: an index, or one of the two verdicts */
	size_t note;       /* its field's index in `measured` and in notes, or CONDITION_NO_NOTE */

	struct span value;
	union {
		struct {
			struct quantity quantity;
			struct number number; /* of COMPARE_NUMBER, which has no limit on digits */
		};
		struct time_bound when;
		size_t regex; /* an index in `regexes` */
		struct condition_list *list;
	};
};

/* A field that is tested as a number, size or duration, and the first such test. */
struct measured_field {
	struct field_name name;
	enum comparison_kind kind;
};

struct where {
	ARRAY(struct comparison) comparisons;
	ARRAY(struct rx *) regexes;
	ARRAY(struct measured_field) measured;

	struct buffer slip;  /* the hint for the first comparison that looks like one, or empty */
	bool slip_may_match; /* it would let wrong lines through, so a match does not clear it */
};

/* Adds a condition that must hold as well. False, with an error that points into it, if it is bad.
 */
bool condition_parse(struct where *, const char *text, struct field_source *,
                     const struct where_options *, struct error *);

/* Fills in `slip` if the comparison is the first that looks like one. The name is in `text`. */
void condition_note_slip(struct where *, const char *text, struct field_name,
                         const struct comparison *);

/* Makes room for that many fields. The new ones are empty. */
void where_notes_extend(struct where_notes *, size_t count);

/* Keeps the text if it is a better sample than the one at hand. */
void where_sample_offer(struct where_sample *, struct span text);

/* Bytewise, as for qsort. */
static inline int
condition_compare_bytes(struct span a, struct span b)
{
	size_t a_length = (size_t)(a.end - a.start), b_length = (size_t)(b.end - b.start);
	int order = memcmp(a.start, b.start, MIN(a_length, b_length));

	return order != 0 ? order : (a_length > b_length) - (a_length < b_length);
}

#endif
