/* compile.c: parsed patterns and the fields wanted of them -> trees, tags and TNFAs. */
#include <stdlib.h>

#include "regex/automata/conditions.h"
#include "regex/exec/literal/literal_set.h"
#include "regex/meta/compiled.h"

/* The sizes, in positions, of the patterns that get an anchored twin. */
enum { SMALLEST_TWIN = 64, LARGEST_TWIN = 20000 };

typedef ARRAY(struct field_binding) binding_array;

static bool
is_bound(const binding_array *bindings, size_t first, uint32_t group)
{
	for (size_t i = first; i < bindings->count; i++)
		if (bindings->at[i].group == group)
			return true;
	return false;
}

/* Appends a binding for each group of the pattern that is the field, and marks those as used. */
static bool
bind_field(const struct rx *rx, struct parsed_pattern *pattern, uint32_t field,
           binding_array *bindings)
{
	const struct tracked_field *wanted = &rx->fields.at[field];
	size_t first = bindings->count;
	bool out_of_order = false;

	for (const struct group_site *site = pattern->sites;
	     site < pattern->sites + pattern->site_count; site++) {
		struct field_binding binding = { .field = field, .group = site->group };

		if (!rx_is_group(&pattern->parsed, site->group, wanted->group))
			continue;
		binding.has_rival = bindings->count > first;
		out_of_order |= site->in_repeat || site->in_lookaround;
		if (is_bound(bindings, first,
		             site->group)) /* (?|...) gives a group several sites */
			continue;
		if (!ARRAY_PUSH(bindings, binding))
			return false;
	}
	out_of_order &= bindings->count > first + 1;
	pattern->needs_history |= out_of_order;
	for (size_t i = first; i < bindings->count; i++)
		pattern->uses[bindings->at[i].group] |=
		    wanted->use | (out_of_order ? USE_HISTORY : 0);
	return bindings->count > first ||
	       ARRAY_PUSH(bindings, (struct field_binding){ .field = field,
	                                                    .group = field == 0 ? 0 : NO_GROUP });
}

static bool
bind_fields(struct rx *rx, struct parsed_pattern *pattern)
{
	binding_array bindings = { 0 };
	bool done =
	    (pattern->uses = arena_alloc(&rx->arena, pattern->parsed.group_count + 1, 1)) != NULL;

	for (uint32_t group = 1; done && rx->tracks_tree && group <= pattern->parsed.group_count;
	     group++)
		pattern->uses[group] = USE_HISTORY;
	for (uint32_t field = 0; done && field < rx->fields.count; field++) {
		pattern->uses[0] = USE_SPAN;
		done = bind_field(rx, pattern, field, &bindings);
	}
	pattern->bindings =
	    arena_copy(&rx->arena, bindings.at, bindings.count * sizeof *bindings.at);
	pattern->binding_count = bindings.count;
	free(bindings.at);
	return done && pattern->bindings != NULL;
}

static struct tag_offset
offset_of(const struct tag_layout *tags, struct tag_base base)
{
	return (struct tag_offset){ base.used ? tags->of_mark[base.base] : REG_UNSET, base.back };
}

static void
locate_bindings(const struct rx *rx, const struct parsed_pattern *pattern,
                const struct tnfa_rule *rule)
{
	for (size_t i = 0; i < pattern->binding_count; i++) {
		struct field_binding *binding = &pattern->bindings[i];

		if (binding->group == NO_GROUP)
			continue;
		binding->open = offset_of(&rx->tags, rule->bases[2 * (size_t)binding->group]);
		binding->close = offset_of(&rx->tags, rule->bases[2 * (size_t)binding->group + 1]);
	}
}

/* Makes a rule of each pattern, and returns the choice among their trees; NULL: no memory. */
static const struct hir *
make_rules(struct rx *rx, struct tnfa_rule *rules, struct hir *(*lower)(const struct lowering *))
{
	struct hir **trees = arena_alloc(&rx->arena, rx->count, sizeof(struct hir *));

	for (size_t i = 0; trees != NULL && i < rx->count; i++) {
		const struct parsed_pattern *pattern = &rx->patterns[i];
		struct lowering job = { &rx->arena, &rx->options, &pattern->parsed, pattern->uses };

		if ((trees[i] = lower(&job)) == NULL)
			return NULL;
		rules[i] = (struct tnfa_rule){ trees[i], pattern->uses, pattern->parsed.group_count,
			                       NULL };
	}
	return trees != NULL ? hir_choice_of(&rx->arena, trees, rx->count) : NULL;
}

/* The cheapest policy that gives the results asked for. */
static enum rx_policy
effective_policy(const struct rx *rx)
{
	if (rx->fields.count == 0)
		return RX_GREEDY;
	if (rx->options.policy == RX_POSIX && rx->program.tree->end_group <= 1 &&
	    rx->tags.keep == REG_UNSET)
		return RX_LONGEST;
	return rx->options.policy;
}

/* The backtracker's filter. One that is too large lets every line through. */
static enum rx_status
build_filter(struct rx *rx, struct tnfa_rule *rules)
{
	struct regex_program *program = &rx->program;

	program->engine = RX_AUTO;
	if (rx->options.engine == RX_BACKTRACK)
		return RX_NONE;
	if ((program->tree = make_rules(rx, rules, lower_relaxed)) == NULL)
		return RX_NO_MEMORY;
	if (program->tree->positions > RX_MAX_POSITIONS)
		return RX_NONE;
	return tnfa_build(&program->nfa, &rx->common, rules, rx->count, NULL, RX_GREEDY);
}

/* See "Head start" in search.c. The rules are those of rx->program, and are used up. */
static enum rx_status
build_twin(struct rx *rx, struct tnfa_rule *rules)
{
	struct regex_program *program = &rx->program, *anchored = &rx->anchored;
	uint32_t smallest = rx->options.without & RX_WITHOUT_WARM_UP ? 0 : SMALLEST_TWIN;

	if (program->tree == NULL || program->engine != RX_AUTO || rx->count != 1 ||
	    program->tree->has_conditions || hir_is_anchored(program->tree) ||
	    program->tree->positions < smallest || program->tree->positions > LARGEST_TWIN)
		return RX_OK;
	if ((rules->tree = hir_anchored(&rx->arena, rules->tree, rx->options.bytes)) == NULL)
		return RX_NO_MEMORY;
	*anchored = (struct regex_program){ .tree = rules->tree, .options = &rx->options };
	program->anchored = anchored;
	return rx->backtracks ? tnfa_build(&anchored->nfa, &rx->common, rules, 1, NULL, RX_GREEDY)
	                      : tnfa_build(&anchored->nfa, &rx->common, rules, 1, &rx->tags,
	                                   effective_policy(rx));
}

/* Spells the conditionals out, or else hands the pattern to the backtracker. */
static enum rx_status
resolve_conditions(struct rx *rx)
{
	enum rx_status status = conditions_resolve(&rx->program.nfa, &rx->common.alphabet);

	if (status != RX_NONE)
		return status;
	rx->backtracks = true;
	rx->exact = rx->program.nfa;
	rx->program.nfa = (struct tnfa){ 0 };
	return RX_OK;
}

static enum rx_status
build_tnfas(struct rx *rx, struct tnfa_rule *rules)
{
	struct tnfa *nfa = rx->backtracks ? &rx->exact : &rx->program.nfa;
	bool has_conditions = rx->program.tree->has_conditions;
	bool fix =
	    !rx->backtracks && !has_conditions && !(rx->options.without & RX_WITHOUT_FIXED_TAGS);

	if (rx->program.tree->positions > RX_MAX_POSITIONS)
		return RX_REFUSED;
	rx->notices_boms = rx->backtracks || hir_notices_boms(rx->program.tree, &rx->options);
	if (!tags_assign(&rx->tags, &rx->arena, rules, rx->count, fix))
		return RX_NO_MEMORY;
	for (size_t i = 0; i < rx->count; i++)
		locate_bindings(rx, &rx->patterns[i], &rules[i]);

	enum rx_status status =
	    tnfa_build(nfa, &rx->common, rules, rx->count, &rx->tags, effective_policy(rx));

	if (status == RX_OK && !rx->backtracks && has_conditions)
		status = resolve_conditions(rx);
	if (status == RX_OK && rx->backtracks && (status = build_filter(rx, rules)) == RX_NONE) {
		rx->program.tree = NULL;
		status = RX_OK;
	}
	if (status == RX_OK)
		status = build_twin(rx, rules);
	if (status == RX_OK)
		status = tnfa_common_finish(&rx->common);
	if (status == RX_OK && rx->program.tree != NULL)
		status = tnfa_finish(&rx->program.nfa, &rx->arena);
	if (status == RX_OK && rx->program.anchored != NULL)
		status = tnfa_finish(&rx->anchored.nfa, &rx->arena);
	return status;
}

static enum rx_status
build_forced_engine(struct rx *rx, struct rx_error *error)
{
	enum rx_engine engine = rx->options.engine;
	struct regex_program *program = &rx->program;

	if (engine != RX_TDFA && engine != RX_TDFA0 && engine != RX_STADFA)
		return RX_OK;

	enum rx_status status =
	    eager_dfa_build(&program->whole, &program->nfa, engine, SIZE_MAX, rx->options.without);

	return status != RX_REFUSED
	           ? status
	           : rx_refuse(error, "the automaton is too large for the %s engine to build ahead",
	                       rx_engine_names[engine]);
}

enum rx_status
rx_compile(struct rx *rx, struct rx_error *error)
{
	enum rx_engine engine = rx->options.engine;
	size_t whole_match;

	if (rx->tracks_tree &&
	    rx_track(rx, (struct rx_group){ 0 }, RX_LAST_CAPTURE, &whole_match) != RX_OK)
		return RX_NO_MEMORY;
	if (rx->plain.count > 0) {
		rx->notices_boms |= rx->asks_for_bom || rx->options.whole_lines ||
		                    rx->options.bytes || rx->options.one_subject;
		rx->strings =
		    strings_new(rx->plain.at, rx->owners.at, rx->plain.count, &rx->options);
		return rx->strings != NULL && alphabet_finish(&rx->common.alphabet, &rx->arena)
		           ? RX_OK
		           : RX_NO_MEMORY;
	}
	for (size_t i = 0; i < rx->count; i++)
		if (!bind_fields(rx, &rx->patterns[i]))
			return RX_NO_MEMORY;

	struct tnfa_rule *rules = arena_alloc(&rx->arena, rx->count, sizeof *rules);

	rx->program = (struct regex_program){ .options = &rx->options, .engine = engine };
	if (rules == NULL || (rx->program.tree = make_rules(rx, rules, lower_exact)) == NULL)
		return RX_NO_MEMORY;
	rx->backtracks = rx->program.tree->backtracks || engine == RX_BACKTRACK;

	enum rx_status status = build_tnfas(rx, rules);

	if (status == RX_REFUSED)
		return rx_refuse(error, TOO_MANY_POSITIONS);
	if (status == RX_OK && rx->backtracks && engine != RX_AUTO && engine != RX_BACKTRACK)
		return rx_refuse(error,
		                 "the %s engine cannot match backreferences, groups inside "
		                 "lookarounds, or some atomic groups and conditionals",
		                 rx_engine_names[engine]);
	return status == RX_OK ? build_forced_engine(rx, error) : status;
}
