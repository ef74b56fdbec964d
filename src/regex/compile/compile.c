/*
 * compile.c: parsed patterns and the fields wanted of them -> HIR -> TNFAs -> the plan of a search,
 * with all that the planner's strategy calls for.
 */
#include <assert.h>

#include "regex/automata/nfa/conditions.h"
#include "regex/automata/tags/points.h"
#include "regex/exec/literal/literal_set.h"
#include "regex/rules/set.h"

/* Lists of strings */

static enum rx_status
plan_string_list(struct rx *rx)
{
	static const struct field_binding whole_match = { .open = { .tag = REG_STRING_START },
		                                          .close = { .tag = REG_STRING_END } };
	const struct rx_options *options = &rx->options;
	const struct charset *forbidden = syntax_forbidden_neighbors(options);

	rx->plan.main.program = (struct regex_program){
		.options = options,
		.list = { rx->strings.at, rx->string_patterns.at, rx->strings.count, forbidden,
		          .only_lines = rx->fields.count == 0 },
		.anchored = forbidden == charset_any(options->bytes),
	};
	tiers_plan_init(&rx->plan.main, &rx->plan.strategy);
	rx->plain_bindings = rx->fields.count > 0 ? &whole_match : NULL;
	rx->notices_boms |= rx->asks_for_bom || rx->plan.main.program.anchored || options->bytes ||
	                    options->one_subject;
	if (forbidden != NULL && !alphabet_add(&rx->common.alphabet, forbidden, &(uint32_t){ 0 }))
		return RX_NO_MEMORY;
	return RX_OK;
}

/* Rule sets */

/* Whichever rule has matched, each field is in the same two registers. */
static bool
bind_rule_fields(struct rx *rx)
{
	struct field_binding *bindings =
	    arena_alloc(&rx->arena, rx->fields.count, sizeof *bindings);

	if (bindings == NULL)
		return false;
	rx->tags.keep = rx->rules->has_keep ? REG_RULE_KEEP : REG_UNSET;
	rx->tags.history = rx->tracks_tree;
	for (uint32_t field = 0; field < rx->fields.count; field++) {
		bindings[field] =
		    (struct field_binding){ .field = field,
			                    .open.tag = REG_RULE_FIELDS + 2 * field,
			                    .close.tag = REG_RULE_FIELDS + 2 * field + 1 };
		rx->tags.history |= (rx->fields.at[field].use & USE_HISTORY) != 0;
	}
	for (size_t i = 0; i < rx->count; i++) {
		rx->patterns[i].bindings = bindings;
		rx->patterns[i].binding_count = rx->fields.count;
	}
	if (!rx->tags.history && !rx->rules->has_keep && rx->fields.count > 0)
		rx->plain_bindings = bindings;
	return true;
}

static bool
chooses_rule_set(struct rx *rx)
{
	struct pattern_traits traits = { .options = &rx->options,
		                         .forced = rx->options.engine,
		                         .pattern_count = rx->count,
		                         .wants_spans = rx->fields.count > 0,
		                         .wants_groups = rx->fields.count > 1 || rx->tracks_tree };

	if (!rx->is_rule)
		rule_set_measure(rx, &traits);
	rx->plan.strategy = planner_choose(&traits);
	return rx->plan.strategy.tiers[0] != NULL;
}

/* RX_REFUSED: too many positions. */
static enum rx_status
plan_rule_set(struct rx *rx)
{
	struct rule_set *set;
	enum rx_status status = rule_set_new(&set, rx);

	if (status != RX_OK)
		return status;
	rx->plan.main.program.options = &rx->options;
	tiers_plan_init(&rx->plan.main, &rx->plan.strategy);
	rx->rules = rx->plan.main.shared[0] = set;
	rx->notices_boms = set->notices_boms;
	return bind_rule_fields(rx) ? RX_OK : RX_NO_MEMORY;
}

/* Patterns */

/* Lowers each pattern, and makes the program's HIR, which is the choice among them. */
static enum rx_status
lower_patterns(struct rx *rx, struct regex_program *program, struct tnfa_pattern *lowered,
               struct hir *(*lower)(const struct lowering *))
{
	struct hir **trees = arena_alloc(&rx->arena, rx->count, sizeof(struct hir *));

	for (size_t i = 0; trees != NULL && i < rx->count; i++) {
		const struct parsed_pattern *pattern = &rx->patterns[i];
		struct lowering job = { &rx->arena, &rx->options, &pattern->parsed, pattern->uses };

		if ((trees[i] = lower(&job)) == NULL)
			return RX_NO_MEMORY;
		lowered[i] = (struct tnfa_pattern){ .tree = trees[i],
			                            .uses = pattern->uses,
			                            .group_count = pattern->parsed.group_count };
	}
	if (trees == NULL || (program->hir = hir_choice_of(&rx->arena, trees, rx->count)) == NULL)
		return RX_NO_MEMORY;
	if (program->hir->positions > RX_MAX_POSITIONS)
		return RX_REFUSED;
	program->options = &rx->options;
	program->anchored = hir_is_anchored(program->hir);
	return RX_OK;
}

/* The cheapest policy that gives the results asked for. */
static enum rx_policy
effective_policy(const struct rx *rx)
{
	if (rx->fields.count == 0)
		return RX_GREEDY;
	if (rx->options.policy == RX_POSIX && rx->plan.main.program.hir->end_group <= 1 &&
	    rx->tags.keep == REG_UNSET)
		return RX_LONGEST;
	return rx->options.policy;
}

/*
 * Builds a plan's TNFAs from the lowered patterns, which it may change. With `tags` NULL, the TNFAs
 * only tell which lines match.
 */
static enum rx_status
build_tnfas(struct rx *rx, struct search_plan *plan, struct tnfa_pattern *lowered,
            const struct tag_layout *tags)
{
	enum rx_policy policy = tags != NULL ? effective_policy(rx) : RX_GREEDY;
	enum rx_status status =
	    tnfa_build(&plan->main.program.nfa, &rx->common, lowered, rx->count, tags, policy);

	tiers_plan_init(&plan->main, &plan->strategy);
	if (status != RX_OK || !plan->strategy.anchored_variant)
		return status;
	assert(rx->count == 1);
	if ((lowered->tree = hir_anchored(&rx->arena, lowered->tree, rx->options.bytes)) == NULL)
		return RX_NO_MEMORY;
	plan->anchored.program = (struct regex_program){ .options = &rx->options,
		                                         .hir = lowered->tree,
		                                         .anchored = true };
	tiers_plan_init(&plan->anchored, &plan->strategy);
	return tnfa_build(&plan->anchored.program.nfa, &rx->common, lowered, 1, tags, policy);
}

/*
 * Plans the automaton that picks lines for the backtracker. If that would be too large, there is
 * none, and every line is tried.
 */
static enum rx_status
plan_line_filter(struct rx *rx, struct tnfa_pattern *lowered)
{
	struct search_plan *filter = arena_alloc(&rx->arena, 1, sizeof *filter);
	enum rx_status status =
	    filter != NULL ? lower_patterns(rx, &filter->main.program, lowered, lower_relaxed)
	                   : RX_NO_MEMORY;

	if (status != RX_OK)
		return status == RX_REFUSED ? RX_OK : status;
	assert(!filter->main.program.hir->backtracks);
	filter->strategy =
	    planner_choose(&(struct pattern_traits){ .options = &rx->options,
	                                             .pattern_count = rx->count,
	                                             .is_rule = rx->is_rule,
	                                             .hir = filter->main.program.hir });
	filter->strategy.columns = false; /* it is asked for one line at a time */
	rx->plan.line_filter = filter;
	return build_tnfas(rx, filter, lowered, NULL);
}

/* False if memory is short. */
static bool
assign_tags(struct rx *rx, struct tnfa_pattern *lowered)
{
	bool may_fix = !rx->plan.strategy.tiers[0]->backtracks &&
	               !rx->plan.main.program.hir->has_conditions &&
	               !(rx->options.without & RX_WITHOUT_FIXED_TAGS);

	if (!tags_assign(&rx->tags, &rx->arena, lowered, rx->count, may_fix) ||
	    (may_fix && !(rx->options.without & RX_WITHOUT_DETERMINISTIC_POINTS) &&
	     !points_move_tags(&rx->tags, lowered, rx->count)))
		return false;
	fields_locate(rx, lowered);
	return true;
}

/* RX_NONE: the forced engine cannot do the job. */
static enum rx_status
choose_strategy(struct rx *rx, bool needs_backtracking)
{
	rx->plan.strategy = planner_choose(&(struct pattern_traits){
	    .options = &rx->options,
	    .forced = rx->options.engine,
	    .pattern_count = rx->count,
	    .is_rule = rx->is_rule,
	    .hir = rx->plan.main.program.hir,
	    .needs_backtracking = needs_backtracking,
	    .wants_spans = rx->fields.count > 0,
	    .plain_fields = fields_are_plain(rx) ? rx->fields.count : 0,
	});
	tiers_plan_init(&rx->plan.main, &rx->plan.strategy);
	return rx->plan.main.count > 0 ? RX_OK : RX_NONE;
}

/* Tries to compile conditionals into the TNFA, and otherwise changes to the backtracker. */
static enum rx_status
resolve_conditions(struct rx *rx)
{
	struct regex_program *program = &rx->plan.main.program;

	if (!program->hir->has_conditions || rx->plan.strategy.tiers[0]->backtracks)
		return RX_OK;

	enum rx_status status = conditions_resolve(&program->nfa, &rx->common.alphabet);

	return status == RX_NONE ? choose_strategy(rx, true) : status;
}

/* RX_REFUSED: too many positions. RX_NONE: the forced engine cannot do the job. */
static enum rx_status
plan_patterns(struct rx *rx)
{
	struct regex_program *program = &rx->plan.main.program;
	struct tnfa_pattern *lowered = arena_alloc(&rx->arena, rx->count, sizeof *lowered);
	enum rx_status status = lowered != NULL && fields_bind(rx) ? RX_OK : RX_NO_MEMORY;

	if (status == RX_OK)
		status = lower_patterns(rx, program, lowered, lower_exact);
	if (status == RX_OK)
		status = choose_strategy(rx, program->hir->backtracks);
	if (status != RX_OK)
		return status;
	rx->notices_boms = program->hir->backtracks || hir_notices_boms(program->hir, &rx->options);
	status = assign_tags(rx, lowered) ? build_tnfas(rx, &rx->plan, lowered, &rx->tags)
	                                  : RX_NO_MEMORY;
	if (status == RX_OK)
		status = resolve_conditions(rx);
	if (status == RX_OK && rx->plan.strategy.line_filter)
		status = plan_line_filter(rx, lowered);
	return status;
}

/* Engines */

static enum rx_status
compile_tiers(struct rx *rx, struct tiers_plan *tiers)
{
	enum rx_status status =
	    tiers->program.hir != NULL ? tnfa_finish(&tiers->program.nfa, &rx->arena) : RX_OK;

	return status == RX_OK ? tiers_plan_compile(tiers) : status;
}

/* The alphabet must be finished. RX_REFUSED: an engine's automaton would be too large. */
static enum rx_status
compile_engines(struct rx *rx, struct search_plan *plan)
{
	const struct regex_engine *lister = plan->strategy.lister;
	enum rx_status status = compile_tiers(rx, &plan->main);

	if (status == RX_OK)
		status = compile_tiers(rx, &plan->anchored);
	if (status == RX_OK && lister != NULL)
		status = lister->compile(&plan->main.program, &plan->lister_shared);
	if (status == RX_OK && plan->line_filter != NULL)
		status = compile_engines(rx, plan->line_filter);
	return status;
}

enum rx_status
rx_compile(struct rx *rx, struct error *error)
{
	const char *forced = rx_engine_names[rx->options.engine];
	size_t whole_match;

	if (rx->tracks_tree &&
	    rx_track(rx, (struct rx_group){ 0 }, RX_LAST_CAPTURE, &whole_match) != RX_OK)
		return RX_NO_MEMORY;

	enum rx_status status = rx->strings.count > 0  ? plan_string_list(rx)
	                        : chooses_rule_set(rx) ? plan_rule_set(rx)
	                                               : plan_patterns(rx);

	if (status == RX_OK)
		status = tnfa_common_finish(&rx->common);
	if (status == RX_REFUSED)
		return RX_REFUSE(error, TOO_MANY_POSITIONS);
	if (status == RX_NONE)
		return RX_REFUSE(error,
		                 "the %s engine cannot match backreferences, groups inside "
		                 "lookarounds, or some atomic groups and conditionals",
		                 forced);
	if (status == RX_OK && (status = compile_engines(rx, &rx->plan)) == RX_REFUSED)
		return RX_REFUSE(
		    error, "the automaton is too large for the %s engine to build ahead", forced);
	return status;
}
