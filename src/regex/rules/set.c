/* set.c: makes rules of the patterns, and works out the filters. See rules/set.h. */
#include "regex/rules/set.h"

#include <stdlib.h>

#include "regex/rules/split.h"

enum {
	/* A node makes at most a few TNFA states, so up to this many no limit can be reached. */
	SAFE_NODES = RX_MAX_POSITIONS / 2,

	SHORT_REPEAT = 8, /* copies of a class that add few states */
};

struct set_builder {
	struct rule_set *set;
	uint8_t *uses; /* by group: every use that any rule may have for it */
	literal_formula formula;
};

/* How many copies of a class the long counted repeats stand for. */
static size_t
count_repeated(const struct ast *ast)
{
	size_t count = ast->kind != AST_REPEAT ? 0 : ast->max == UNBOUNDED ? ast->min : ast->max;

	count = count > SHORT_REPEAT ? count : 0;
	for (size_t i = 0; i < ast->count; i++)
		count += count_repeated(ast->children[i]);
	return count;
}

void
rule_set_measure(const struct rx *rx, struct pattern_traits *traits)
{
	for (size_t i = 0; i < rx->count; i++) {
		const struct ast *choice = split_find(&rx->patterns[i].parsed, &rx->options).choice;

		traits->rule_count += choice != NULL ? choice->count : 1;
	}
	for (size_t i = 0; i < rx->count && traits->rule_count > 1; i++) {
		traits->repeated += count_repeated(rx->patterns[i].parsed.tree);
		traits->leaves += rx->patterns[i].parsed.leaves;
	}
}

enum rx_status
rule_set_automaton(const struct rule_set *set, uint32_t number, const struct rx **result)
{
	struct rule *rule = &set->rules.at[number];
	struct rx *known = atomic_load_explicit(&rule->compiled, memory_order_acquire), *made;

	if ((*result = known) != NULL)
		return RX_OK;

	enum rx_status status =
	    rx_of_rule(&made, set->rx, rule->parsed, rule->count, number == set->all);

	if (status == RX_OK)
		status = rx_compile(made, &(struct error){ 0 });
	if (status == RX_OK && atomic_compare_exchange_strong(&rule->compiled, &known, made))
		known = made;
	else
		rx_free(made);
	*result = known;
	return status;
}

static bool
add_rule(struct rule_set *set, const struct parse_result *parsed, size_t count, size_t pattern)
{
	return parsed != NULL &&
	       ARRAY_PUSH(&set->rules, (struct rule){ .parsed = parsed,
	                                              .count = (uint32_t)count,
	                                              .pattern = (uint32_t)pattern,
	                                              .whole = NO_RULE });
}

/* Until analyze_pattern has run, a branch's `whole` only tells that it needs one. */
static bool
add_pattern(struct rule_set *set, size_t number)
{
	const struct parse_result *parsed = &set->rx->patterns[number].parsed;
	struct pattern_split split = split_find(parsed, &set->rx->options);

	if (split.choice == NULL)
		return add_rule(set, parsed, 1, number);
	for (size_t i = 0; i < split.choice->count; i++) {
		struct parse_result *branch = arena_copy(&set->arena, parsed, sizeof *parsed);

		if (!add_rule(set, branch, 1, number) ||
		    (branch->tree = split_branch(&set->arena, parsed->tree, split.choice, i)) ==
		        NULL)
			return false;
		if (!split.keeps_order && set->rx->fields.count > 0)
			set->rules.at[set->rules.count - 1].whole = 0;
	}
	return true;
}

/* Counts the nodes, with repeats written out, up to UINT32_MAX. */
static uint64_t
count_nodes(const struct hir *node)
{
	uint64_t count = 0;

	for (size_t i = 0; i < node->count; i++)
		count += count_nodes(node->children[i]);
	if (node->kind == AST_REPEAT)
		count *= hir_copies(node);
	return MIN(count + 1, UINT32_MAX);
}

/*
 * A pattern that is too large must be refused before any input is read, so a rule that may be is
 * compiled at once.
 */
static enum rx_status
check_size(const struct rule_set *set, uint32_t rule, uint64_t nodes)
{
	return nodes > SAFE_NODES ? rule_set_automaton(set, rule, &(const struct rx *){ NULL })
	                          : RX_OK;
}

/*
 * Whether a match's start tells all that is wanted of it. The tree's root is the group of the whole
 * match, unless a trailing context follows that group.
 */
static bool
is_told_by_start(const struct rx *rx, const struct rule *rule, const struct hir *tree)
{
	return rx->fields.count == 1 && rx->fields.at[0].use == USE_SPAN && !rx->tracks_tree &&
	       rule->program.is_exact && tree->kind == AST_GROUP &&
	       tree->shortest == tree->longest && !tree->has_keep;
}

static enum rx_status
add_filters(struct set_builder *self, uint32_t number, const struct hir *tree, uint64_t *nodes)
{
	struct rule_set *set = self->set;
	const struct rx_options *options = &set->rx->options;

	if (tree->positions > RX_MAX_POSITIONS)
		return RX_REFUSED;
	*nodes = count_nodes(tree);
	set->positions += tree->positions;
	set->rules.at[number].backtracks = tree->backtracks || tree->has_conditions;
	set->rules.at[number].is_anchored = hir_is_anchored(tree);
	set->may_backtrack |= set->rules.at[number].backtracks;
	set->notices_boms =
	    set->notices_boms || tree->backtracks || hir_notices_boms(tree, options);
	set->has_keep |= tree->has_keep;
	if (!position_code_add(&set->code, tree, &set->rules.at[number].program) ||
	    !formula_of_tree(&self->formula, tree, options->bytes) ||
	    !rule_index_add(set->index, &self->formula) ||
	    (self->formula.count == 0 && !ARRAY_PUSH(&set->without_literal, number)) ||
	    !ARRAY_PUSH(&set->numbers, number))
		return RX_NO_MEMORY;
	if (is_told_by_start(set->rx, &set->rules.at[number], tree))
		set->rules.at[number].length = tree->shortest;
	return check_size(set, number, *nodes);
}

/* Works out a rule's filters. Its HIR is freed again, as most rules will never be compiled. */
static enum rx_status
analyze(struct set_builder *self, uint32_t number, uint64_t *nodes)
{
	struct arena arena = { 0 };
	const struct hir *tree = lower_exact(&(struct lowering){
	    &arena, &self->set->rx->options, self->set->rules.at[number].parsed, self->uses });
	enum rx_status status =
	    tree != NULL ? add_filters(self, number, tree, nodes) : RX_NO_MEMORY;

	arena_free(&arena);
	return status;
}

/*
 * Analyzes the rules of one pattern, from *next on. If they need the whole alternation to settle
 * ties, adds a rule for that.
 */
static enum rx_status
analyze_pattern(struct set_builder *self, uint32_t *next)
{
	struct rule_set *set = self->set;
	uint32_t pattern = set->rules.at[*next].pattern, whole = NO_RULE;
	uint64_t total = 0, nodes = 0;
	enum rx_status status = RX_OK;

	if (set->rules.at[*next].whole != NO_RULE) {
		whole = (uint32_t)set->rules.count;
		if (!add_rule(set, &set->rx->patterns[pattern].parsed, 1, pattern))
			return RX_NO_MEMORY;
	}
	for (; status == RX_OK && *next < set->count && set->rules.at[*next].pattern == pattern;
	     ++*next) {
		set->rules.at[*next].whole = whole;
		status = analyze(self, *next, &nodes);
		total += nodes;
	}
	return status == RX_OK && whole != NO_RULE ? check_size(set, whole, total) : status;
}

static bool
add_all(struct rule_set *set)
{
	struct parse_result *parsed = arena_alloc(&set->arena, set->rx->count, sizeof *parsed);

	for (size_t i = 0; parsed != NULL && i < set->rx->count; i++)
		parsed[i] = set->rx->patterns[i].parsed;
	set->all = (uint32_t)set->rules.count;
	return add_rule(set, parsed, set->rx->count, 0);
}

static enum rx_status
build(struct rule_set *set)
{
	const struct rx *rx = set->rx;
	struct set_builder self = { set, .uses = arena_alloc(&set->arena, rx->group_count + 1, 1) };
	enum rx_status status = RX_OK;

	set->searches = arena_alloc(&set->arena, 1, sizeof *set->searches);
	if (self.uses == NULL || set->searches == NULL || (set->index = rule_index_new()) == NULL)
		return RX_NO_MEMORY;
	atomic_init(set->searches, 0);
	self.uses[0] = rx->fields.count > 0 ? USE_SPAN : 0;
	for (size_t group = 1; group <= rx->group_count; group++)
		self.uses[group] = rx->fields.count > 1 || rx->tracks_tree ? USE_SPAN : 0;
	for (size_t i = 0; i < rx->count; i++)
		if (!add_pattern(set, i))
			return RX_NO_MEMORY;
	set->count = (uint32_t)set->rules.count;
	for (uint32_t next = 0; status == RX_OK && next < set->count;)
		status = analyze_pattern(&self, &next);
	free(self.formula.at);
	if (status != RX_OK)
		return status;
	return (set->positions > RX_MAX_POSITIONS || add_all(set)) && rule_index_finish(set->index)
	           ? RX_OK
	           : RX_NO_MEMORY;
}

enum rx_status
rule_set_new(struct rule_set **result, const struct rx *rx)
{
	struct rule_set *set = calloc(1, sizeof *set);

	*result = NULL;
	if (set == NULL)
		return RX_NO_MEMORY;
	set->rx = rx;
	set->all = NO_RULE;

	enum rx_status status = build(set);

	if (status == RX_OK)
		*result = set;
	else
		rule_set_free(set);
	return status;
}

void
rule_set_free(void *shared)
{
	struct rule_set *set = shared;

	for (size_t i = 0; i < set->rules.count; i++)
		rx_free(atomic_load(&set->rules.at[i].compiled));
	free(set->rules.at);
	rule_index_free(set->index);
	position_code_free(&set->code);
	free(set->numbers.at);
	free(set->without_literal.at);
	arena_free(&set->arena);
	free(set);
}
