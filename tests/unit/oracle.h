/*
 * oracle.h: a brute-force matcher on the tree, written straight from the manual's rules and sharing
 * nothing with the engines. It is slow, and only takes short subjects.
 */
#ifndef TESTS_ORACLE_H
#define TESTS_ORACLE_H

#include "base/array.h"
#include "regex/syntax/syntax.h"

enum { ORACLE_LONGEST_SUBJECT = 63 };

/* Positions count characters. */
struct oracle_subject {
	uint32_t codes[ORACLE_LONGEST_SUBJECT];
	size_t length;
};

/* FORGETS unsets a group, as a new iteration does under posix. \K opens group 0 anew. */
enum oracle_mark_kind { OPENS, CLOSES, FORGETS };

struct oracle_mark {
	enum oracle_mark_kind kind;
	uint32_t group;
	size_t at;
};

/* All that a path did to groups, in order. */
typedef ARRAY(struct oracle_mark) trail;

struct oracle_capture {
	size_t start, end;
};

struct oracle {
	enum rx_policy policy;
	bool bytes;
	bool has_backreference, has_empty_loop, has_group_in_look;
	uint64_t closed_groups; /* a bit for each, while the tree is surveyed */

	/* The rules leave the answer open, or it takes too long to find. */
	bool abstains;

	const struct ast *tree;
	ARRAY(struct oracle_point) points;
	size_t entry;
	const struct oracle_subject *subject;
	size_t steps;
	trail trail;
};

void oracle_init(struct oracle *, const struct ast *, enum rx_policy, bool bytes);
void oracle_free(struct oracle *);

/* Finds the policy's choice of the matches that start at `start`; leaves its path in `trail`. */
bool oracle_match(struct oracle *, const struct oracle_subject *, size_t start, size_t *end);

/* The capture that ends with the CLOSES at `index`. */
struct oracle_capture trail_capture(const trail *, size_t index);

/* Whether that capture is still its group's value at the trail's end. */
bool trail_keeps(const trail *, size_t index);

/* What the two halves of the oracle share */

void oracle_mark(struct oracle *, enum oracle_mark_kind, uint32_t group, size_t at);

/* Counts a step. False once there have been too many. */
bool oracle_steps(struct oracle *);

/* Matches a node that has at most one way to match, and moves `at` past it. */
bool oracle_match_simple(struct oracle *, const struct ast *, size_t *at);

/* The branch of a conditional that is taken at a position. */
const struct ast *oracle_branch(struct oracle *, const struct ast *, size_t at);

bool oracle_match_posix(struct oracle *, size_t start, size_t *end);

#endif
