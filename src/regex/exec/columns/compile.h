/*
 * compile.h: HIR -> steps. A node's steps are made after those of all that follows it, so each
 * function takes the step to go on with, and returns the step to start at. After a failure, which
 * `status` keeps, that is STEP_DECLINE.
 */
#ifndef REGEX_EXEC_COLUMNS_COMPILE_H
#define REGEX_EXEC_COLUMNS_COMPILE_H

#include "regex/exec/columns/program.h"

/* Sequences and groups are flattened into a list of these, so that neighbours can share a step. */
struct item {
	enum { ITEM_CHARACTER, ITEM_RUN, ITEM_MARK, ITEM_NODE } kind;
	const struct char_class *class;
	uint32_t min, max, edge;
	bool lazy, possessive;
	const struct hir *node;
};

struct step_compiler {
	struct column_program *program;
	const struct column_pattern *pattern;
	ARRAY(struct item) items; /* a stack, with the items of each sequence under way */
	ARRAY(struct char_class *) classes;
	enum rx_status status;
};

/* Notes a lack of memory. Returns whether all has gone well so far. */
bool compiler_succeeds(struct step_compiler *, bool had_memory);

step_number compiler_add_step(struct step_compiler *, struct column_step);

/* Pushes the node's items, which go on with the sequence that starts at `first_item`. */
void compiler_flatten(struct step_compiler *, const struct hir *, size_t first_item);

/* The characters that the node, which is never empty, can start with. NULL after a failure. */
const struct char_class *compiler_first_class(struct step_compiler *, const struct hir *);

struct char_run char_run_of(const struct char_class *, uint32_t min, uint32_t max);

step_number compile_items(struct step_compiler *, size_t first, size_t end, step_number next);
step_number compile_node(struct step_compiler *, const struct hir *, step_number next);

#endif
