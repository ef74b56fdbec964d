#include "regex/meta/planner.h"

#include "base/cpu.h"
#include "regex/exec/backtrack/backtrack.h"
#include "regex/exec/literal/class_runs.h"
#include "regex/exec/literal/literal_set.h"
#include "regex/exec/tdfa/tdfa.h"

enum {
	/* Up to these sizes, patterns are better off on one automaton than as a rule set. */
	FEW_RULES = 48,
	FEW_RULES_WITHOUT_GROUPS = 5,
	FEW_LEAVES = 4000,
	FEW_REPEATED = 200,

	LARGEST_BACKTRACKED = 2000, /* the most positions of a rule for short_backtrack_engine */

	/* Up to these sizes, a list of strings is better off with an automaton and a prefilter. */
	FEW_STRINGS = 48,
	FEW_STRING_BYTES = 8192,

	/* The sizes, in positions, of the patterns that get an anchored variant. */
	SMALLEST_ANCHORED = 64,
	LARGEST_ANCHORED = 20000,

	/* The least n for which a leading .{0,n} makes a TDFA slower than a multi-pass one. */
	LONG_WINDOW = 32,

	/* The least n for which (a?){n} is left to the backtracker. */
	MANY_OPTIONAL = 256,

	/* The least n for which ^(.*?) (.*?) ... with n such loops is left to the backtracker. */
	MANY_OPEN_LOOPS = 200,
};

#define ENGINE_NAME(value, name) [value] = #name,
#define ENGINE_ADDRESS(value, name) [value] = &name##_engine,

const char *const rx_engine_names[RX_ENGINE_COUNT + 1] = { "auto", RX_ENGINES(ENGINE_NAME) };
static const struct regex_engine *const engines[RX_ENGINE_COUNT] = { RX_ENGINES(ENGINE_ADDRESS) };

static bool
warms_up(const struct pattern_traits *traits)
{
	return !(traits->options->without & RX_WITHOUT_WARM_UP);
}

static bool
may_prefilter(const struct pattern_traits *traits)
{
	return !(traits->options->without & RX_WITHOUT_PREFILTER);
}

static bool
is_long_list(const struct pattern_traits *traits)
{
	return traits->string_count > (warms_up(traits) ? FEW_STRINGS : 1) ||
	       traits->string_bytes > FEW_STRING_BYTES;
}

static bool
is_rule_set(const struct pattern_traits *traits)
{
	unsigned without = traits->options->without;

	if (traits->rule_count < 2 || (without & RX_WITHOUT_RULE_SETS))
		return false;
	return (without & RX_WITHOUT_ONE_AUTOMATON) ||
	       traits->rule_count > (traits->wants_groups ? FEW_RULES : FEW_RULES_WITHOUT_GROUPS) ||
	       traits->leaves > FEW_LEAVES || traits->repeated > FEW_REPEATED;
}

static bool
has_long_window(const struct hir *node)
{
	bool has = node->kind == AST_REPEAT && node->max != UNBOUNDED &&
	           node->max - node->min >= LONG_WINDOW;

	for (size_t i = 0; i < node->count && !has; i++)
		has = has_long_window(node->children[i]);
	return has;
}

/* Only under the greedy policy: the others would have the backtracker try every path. */
static bool
is_better_backtracked(const struct pattern_traits *traits)
{
	return traits->wants_spans && traits->options->policy == RX_GREEDY &&
	       traits->pattern_count == 1 && !traits->hir->has_conditions &&
	       traits->hir->positions <= LARGEST_BACKTRACKED && has_long_window(traits->hir);
}

static bool
is_class_run(const struct pattern_traits *traits)
{
	return may_prefilter(traits) && !(traits->options->without & RX_WITHOUT_CLASS_RUNS) &&
	       traits->plain_fields > 0 &&
	       class_runs_can_match(traits->hir, traits->plain_fields - 1);
}

/*
 * In .{0,80}id, a match may have started at each of the last 80 characters. A TDFA keeps each start
 * in a register, and shifts them all at every step.
 */
static bool
starts_with_long_window(const struct pattern_traits *traits)
{
	const struct hir *node = traits->hir;

	while ((node->kind == AST_GROUP || node->kind == AST_SEQUENCE) && node->count > 0)
		node = node->children[0];
	return traits->wants_spans && node->kind == AST_REPEAT && node->max != UNBOUNDED &&
	       node->max - node->min >= LONG_WINDOW && node->children[0]->kind == AST_SET &&
	       charset_has(node->children[0]->set, ' ') && charset_has(node->children[0]->set, 'e');
}

/*
 * Whether counted repeats make many copies of a group that can be skipped. In (a?){30000} an
 * automaton follows a path into each copy at every step, each with the history of all that it has
 * skipped, where the backtracker follows one. `copies` is how often the node is written out.
 */
static bool
repeats_optional_group(const struct hir *node, uint64_t copies)
{
	if (!hir_has_groups(node))
		return false;
	if (node->kind == AST_REPEAT) {
		copies *= node->max != UNBOUNDED ? node->max : MAX(node->min, 1);
		if (copies >= MANY_OPTIONAL && node->children[0]->shortest == 0)
			return true;
	}
	for (size_t i = 0; i < node->count; i++)
		if (repeats_optional_group(node->children[i], copies))
			return true;
	return false;
}

/*
 * Counts the lazy loops that can also match the character after them, as in (.*?),(.*?), where a
 * comma may end a value or be part of it. After n of those an automaton follows n paths at once, so
 * its states take n² room. The backtracker follows one. `loop` is the set of a loop just passed.
 */
static size_t
count_open_loops(const struct hir *node, const struct charset **loop)
{
	size_t count = 0;

	if (node->kind == AST_SET) {
		count = *loop != NULL && charset_overlaps(*loop, node->set);
		*loop = NULL;
	}
	for (size_t i = 0; i < node->count; i++)
		count += count_open_loops(node->children[i], loop);
	if (node->kind == AST_REPEAT && node->lazy && node->max == UNBOUNDED &&
	    node->children[0]->kind == AST_SET)
		*loop = node->children[0]->set;
	return count;
}

static bool
has_many_open_loops(const struct pattern_traits *traits)
{
	const struct charset *loop = NULL;

	return traits->options->policy == RX_GREEDY && traits->pattern_count == 1 &&
	       !traits->hir->has_conditions && hir_is_anchored(traits->hir) &&
	       count_open_loops(traits->hir, &loop) >= MANY_OPEN_LOOPS;
}

static bool
is_worth_anchoring(const struct pattern_traits *traits)
{
	const struct hir *hir = traits->hir;

	return traits->pattern_count == 1 && !hir->has_conditions && !hir_is_anchored(hir) &&
	       hir->positions >= (warms_up(traits) ? SMALLEST_ANCHORED : 0) &&
	       hir->positions <= LARGEST_ANCHORED;
}

/*
 * Columns list no empty match inside a line. Without vectors they would be slower than a table, so
 * their plain C form is only for tests.
 */
static bool
may_use_columns(const struct pattern_traits *traits)
{
	const struct hir *match = traits->hir;

	if (traits->wants_spans && match->kind == AST_SEQUENCE) /* it has trailing context */
		match = match->children[0];
	return !traits->options->one_subject && !(traits->options->without & RX_WITHOUT_COLUMNS) &&
	       (cpu_vector_level() > VECTORS_NONE || !warms_up(traits)) &&
	       (match->shortest > 0 || hir_is_anchored(traits->hir));
}

/*
 * Pike's simulation comes last wherever it can run: it declines nothing, and it alone stays linear
 * where all the matches of a line keep reading the same text.
 */
static struct regex_strategy
force_engine(const struct pattern_traits *traits)
{
	const struct regex_engine *engine = engines[traits->forced];
	const char *reason = "asked for by name";

	if (traits->needs_backtracking && !engine->backtracks)
		return (struct regex_strategy){ 0 };
	if (engine->backtracks || engine == &nfa_engine)
		return (struct regex_strategy){ .tiers = { engine }, .reason = reason };
	if (engine != &tdfa_engine)
		return (struct regex_strategy){ .tiers = { engine, &nfa_engine },
			                        .prefilter = may_prefilter(traits),
			                        .reason = reason };
	return (struct regex_strategy){
		.tiers = { engine, &eager_tdfa_engine, &multipass_engine, &nfa_engine },
		.prefilter = may_prefilter(traits),
		.anchored_variant = is_worth_anchoring(traits),
		.reason = reason,
	};
}

struct regex_strategy
planner_choose(const struct pattern_traits *traits)
{
	if (traits->forced == RX_AUTO && is_long_list(traits))
		return (struct regex_strategy){
			.tiers = { &strings_engine },
			.reason = "a long list of plain strings needs no compiling",
		};
	if (traits->forced == RX_AUTO && is_rule_set(traits))
		return (struct regex_strategy){
			.tiers = { &rules_engine },
			.reason = "one automaton for all would be too large, so a rough DFA or "
			          "required literals choose the few rules to run on a line, each "
			          "on its own",
		};
	if (traits->hir == NULL)
		return (struct regex_strategy){ 0 };
	if (traits->forced != RX_AUTO)
		return force_engine(traits);
	if (traits->needs_backtracking)
		return (struct regex_strategy){
			.tiers = { &backtrack_engine },
			.line_filter = true,
			.reason =
			    "backreferences, groups inside lookarounds, and some atomic groups "
			    "and conditionals need it; the automaton counted here finds the "
			    "lines worth trying",
		};
	if (traits->is_rule && is_better_backtracked(traits))
		return (struct regex_strategy){
			.tiers = { &short_backtrack_engine, &multipass_engine, &nfa_engine },
			.reason = "a rule with long counted repeats has too many states",
		};
	if (traits->wants_spans && traits->options->policy == RX_GREEDY &&
	    !traits->hir->has_conditions && repeats_optional_group(traits->hir, 1))
		return (struct regex_strategy){
			.tiers = { &bounded_backtrack_engine, &nfa_engine },
			.prefilter = may_prefilter(traits) && !traits->is_rule,
			.reason =
			    "an automaton would follow every copy of the repeated group at once",
		};
	if (has_many_open_loops(traits))
		return (struct regex_strategy){
			.tiers = { &bounded_backtrack_engine, &nfa_engine },
			.reason = "an automaton would follow all of its many lazy loops at once",
		};
	if (traits->is_rule)
		return (struct regex_strategy){
			.tiers = { &multipass_engine, &nfa_engine },
			.reason = "one rule of many reads too little to pay for a table",
		};
	if (starts_with_long_window(traits))
		return (struct regex_strategy){
			.tiers = { &multipass_engine, &nfa_engine },
			.prefilter = may_prefilter(traits),
			.reason =
			    "for the counted repeat at its start, a TDFA would shift a register "
			    "for each count at every step",
		};

	struct regex_strategy strategy = {
		.tiers = { &tdfa_engine, &multipass_engine, &nfa_engine },
		.prefilter = may_prefilter(traits),
		.anchored_variant = is_worth_anchoring(traits),
		.columns = may_use_columns(traits),
		.reason =
		    traits->wants_spans
		        ? "one pass finds the match and its groups; its states are built as the "
		          "input uses them, and multipass reads until they are"
		        : "only the lines are wanted, so it is a plain DFA; its states are built "
		          "as the input uses them, and multipass reads until they are",
	};

	if (is_class_run(traits)) {
		strategy.lister = &runs_engine;
		strategy.columns = false;
		strategy.reason =
		    "vectors list the matches of one class; the automaton counted here "
		    "takes those next to a CR";
	}
	return strategy;
}
