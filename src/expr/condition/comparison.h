/*
 * comparison.h: the compiled form of conditions, which the files behind condition.h share.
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

#include "expr/condition/condition.h"
#include "expr/condition/list.h"
#include "value/address.h"
#include "value/time/bound.h"

/* An operator is the set of orders that it accepts. A match, or being in a list, is equality. */
enum comparison_order { ORDER_LESS = 1 << 0, ORDER_EQUAL = 1 << 1, ORDER_GREATER = 1 << 2 };

enum comparison_kind {
	COMPARE_BYTES,
	COMPARE_QUOTED,  /* for equality, with and without the quotes */
	COMPARE_ADDRESS, /* for equality */
	COMPARE_NUMBER,
	COMPARE_SIZE,
	COMPARE_DURATION,
	COMPARE_TIME,
	COMPARE_LEVEL,
	COMPARE_REGEX,
	COMPARE_LIST,
};

#define CONDITION_ACCEPT SIZE_MAX
#define CONDITION_REJECT (SIZE_MAX - 1)

struct comparison {
	size_t column;
	enum comparison_kind kind;
	unsigned accepted; /* of enum comparison_order */
	size_t next[2];    /* by whether it holds: an index, or one of the two verdicts */

	struct span value;
	union {
		struct {
			struct quantity quantity;
			struct number number; /* of COMPARE_NUMBER, which has no limit on digits */
		};
		struct time_bound date;
		struct {
			struct ip_address address;
			bool is_dotted; /* it is written as IPv4 */
		};
		struct {
			enum level level;
			/* The field's name, or NULL if it is no level's key. */
			const struct level_key *level_key;
		};
		/* Indices in `regexes`: for most values, and for one that ends with LF. */
		size_t regex[2];
		struct condition_list *list;
	};
};

/* Whether the operator of a value is = or !=. */
static inline bool
comparison_is_equality(const struct comparison *comparison)
{
	return comparison->accepted == ORDER_EQUAL ||
	       comparison->accepted == (ORDER_LESS | ORDER_GREATER);
}

struct condition {
	ARRAY(struct comparison) comparisons;
	ARRAY(struct rx *) regexes;

	struct buffer warnings; /* see condition_warnings */
	struct buffer hint;     /* see condition_hint */
};

/* Adds a warning or the hint if the comparison looks mistyped. The name is in `text`. */
void condition_note_typo(struct condition *, const char *text, struct span name,
                         const struct comparison *);

/* addresses.c */

/* If the value is an address, fills in `address` and `is_dotted`. */
bool comparison_read_address(struct comparison *);

/* A quick test for a text whose bytes differ from the value's. False if it cannot hold the address.
 */
bool comparison_may_have_address(const struct comparison *, struct span text);

/* levels.c */

/* If the value is a level's name, fills in `level` and `level_key`. */
bool comparison_read_level(struct comparison *, const struct schema *);

/* Refuses to order .level against anything but a level. The value is in `text`. */
bool comparison_check_level(const struct comparison *, const char *text, struct error *);

/* How the numbers of its field are read as levels. They are none unless it is a level key. */
enum level_scale comparison_level_scale(const struct comparison *);

#endif
