/* compile.c: parsed patterns and the fields wanted of them -> trees, tags and TNFAs. */
#include <stdlib.h>

#include "regex/automata/conditions.h"
#include "regex/compiled.h"
#include "regex/match/strings.h"

/* The sizes, in positions, of the patterns that get an anchored twin. */
enum { SMALLEST_TWIN = 64, LARGEST_TWIN = 20000 };

typedef ARRAY(struct reading) reading_array;

/* Appends a reading for each group of the pattern that is the field, and marks those as used. */
static bool
read_field(const struct rx *rx, struct pattern *pattern, uint32_t field, reading_array *readings)
{
	const struct field *wanted = &rx->fields.at[field];
	size_t first = readings->count;
	bool out_of_order = false;

	for (const struct site *site = pattern->sites; site < pattern->sites + pattern->site_count;
	     site++) {
		struct reading reading = { .field = field, .group = site->group };

		if (!rx_is_group(&pattern->parsed, site->group, wanted->group))
			continue;
		reading.has_rival = readings->count > first;
		out_of_order |= site->in_repeat || site->in_lookaround;
		if (reading.has_rival && wanted->group.name == NULL) /* (?|...) */
			continue;
		if (!ARRAY_PUSH(readings, reading))
			return false;
	}
	out_of_order &= readings->count > first + 1;
	pattern->rivals_by_history |= out_of_order;
	for (size_t i = first; i < readings->count; i++)
		pattern->uses[readings->at[i].group] |=
		    wanted->use | (out_of_order ? USE_HISTORY : 0);
	return readings->count > first ||
	       ARRAY_PUSH(readings,
	                  (struct reading){ .field = field, .group = field == 0 ? 0 : NO_GROUP });
}

static bool
plan_readings(struct rx *rx, struct pattern *pattern)
{
	reading_array readings = { 0 };
	bool done =
	    (pattern->uses = arena_alloc(&rx->arena, pattern->parsed.group_count + 1, 1)) != NULL;

	for (uint32_t group = 1; done && rx->tracks_tree && group <= pattern->parsed.group_count;
	     group++)
		pattern->uses[group] = USE_HISTORY;
	for (uint32_t field = 0; done && field < rx->fields.count; field++) {
		pattern->uses[0] = USE_SPAN;
		done = read_field(rx, pattern, field, &readings);
	}
	pattern->readings =
	    arena_copy(&rx->arena, readings.at, readings.count * sizeof *readings.at);
	pattern->reading_count = readings.count;
	free(readings.at);
	return done && pattern->readings != NULL;
}

static struct place
place_of(const struct tags *tags, struct anchor anchor)
{
	return (struct place){ anchor.used ? tags->of_mark[anchor.base] : CELL_UNSET, anchor.back };
}

static void
place_readings(const struct rx *rx, const struct pattern *pattern, const struct rule *rule)
{
	for (size_t i = 0; i < pattern->reading_count; i++) {
		struct reading *reading = &pattern->readings[i];

		if (reading->group == NO_GROUP)
			continue;
		reading->open = place_of(&rx->tags, rule->anchors[2 * (size_t)reading->group]);
		reading->close = place_of(&rx->tags, rule->anchors[2 * (size_t)reading->group + 1]);
	}
}

/* Makes a rule of each pattern, and returns the choice among their trees; NULL: no memory. */
static const struct node *
make_rules(struct rx *rx, struct rule *rules, struct node *(*lower)(const struct lowering *))
{
	struct node **trees = arena_alloc(&rx->arena, rx->count, sizeof(struct node *));

	for (size_t i = 0; trees != NULL && i < rx->count; i++) {
		const struct pattern *pattern = &rx->patterns[i];
		struct lowering job = { &rx->arena, &rx->options, &pattern->parsed, pattern->uses };

		if ((trees[i] = lower(&job)) == NULL)
			return NULL;
		rules[i] =
		    (struct rule){ trees[i], pattern->uses, pattern->parsed.group_count, NULL };
	}
	return trees != NULL ? tree_choice(&rx->arena, trees, rx->count) : NULL;
}

/* The cheapest policy that gives the results asked for. */
static enum rx_policy
effective_policy(const struct rx *rx)
{
	if (rx->fields.count == 0)
		return RX_GREEDY;
	if (rx->options.policy == RX_POSIX && rx->program.tree->end_group <= 1 &&
	    rx->tags.keep == CELL_UNSET)
		return RX_LONGEST;
	return rx->options.policy;
}

/* The backtracker's filter. One that is too large lets every line through. */
static enum rx_status
build_filter(struct rx *rx, struct rule *rules)
{
	struct program *program = &rx->program;

	program->engine = RX_AUTO;
	if (rx->options.engine == RX_BACKTRACK)
		return RX_NONE;
	if ((program->tree = make_rules(rx, rules, tree_relaxed)) == NULL)
		return RX_NO_MEMORY;
	if (program->tree->positions > RX_MAX_POSITIONS)
		return RX_NONE;
	return tnfa_build(&program->nfa, &rx->family, rules, rx->count, NULL, RX_GREEDY);
}

/* See "Head start" in search.c. The rules are those of rx->program, and are used up. */
static enum rx_status
build_twin(struct rx *rx, struct rule *rules)
{
	struct program *program = &rx->program, *twin = &rx->anchored;
	uint32_t smallest = rx->options.without & RX_WITHOUT_PATIENCE ? 0 : SMALLEST_TWIN;

	if (program->tree == NULL || program->engine != RX_AUTO || rx->count != 1 ||
	    program->tree->has_conditions || tree_is_anchored(program->tree) ||
	    program->tree->positions < smallest || program->tree->positions > LARGEST_TWIN)
		return RX_OK;
	if ((rules->tree = tree_anchored(&rx->arena, rules->tree, rx->options.bytes)) == NULL)
		return RX_NO_MEMORY;
	*twin = (struct program){ .tree = rules->tree, .options = &rx->options };
	program->anchored = twin;
	return rx->backtracks
	           ? tnfa_build(&twin->nfa, &rx->family, rules, 1, NULL, RX_GREEDY)
	           : tnfa_build(&twin->nfa, &rx->family, rules, 1, &rx->tags, effective_policy(rx));
}

/* Spells the conditionals out, or else hands the pattern to the backtracker. */
static enum rx_status
resolve_conditions(struct rx *rx)
{
	enum rx_status status = conditions_resolve(&rx->program.nfa, &rx->family.alphabet);

	if (status != RX_NONE)
		return status;
	rx->backtracks = true;
	rx->exact = rx->program.nfa;
	rx->program.nfa = (struct tnfa){ 0 };
	return RX_OK;
}

static enum rx_status
build_tnfas(struct rx *rx, struct rule *rules)
{
	struct tnfa *nfa = rx->backtracks ? &rx->exact : &rx->program.nfa;
	bool has_conditions = rx->program.tree->has_conditions;
	bool fix =
	    !rx->backtracks && !has_conditions && !(rx->options.without & RX_WITHOUT_FIXED_TAGS);

	if (rx->program.tree->positions > RX_MAX_POSITIONS)
		return RX_REFUSED;
	rx->notices_boms = rx->backtracks || tree_notices_boms(rx->program.tree, &rx->options);
	if (!tags_assign(&rx->tags, &rx->arena, rules, rx->count, fix))
		return RX_NO_MEMORY;
	for (size_t i = 0; i < rx->count; i++)
		place_readings(rx, &rx->patterns[i], &rules[i]);

	enum rx_status status =
	    tnfa_build(nfa, &rx->family, rules, rx->count, &rx->tags, effective_policy(rx));

	if (status == RX_OK && !rx->backtracks && has_conditions)
		status = resolve_conditions(rx);
	if (status == RX_OK && rx->backtracks && (status = build_filter(rx, rules)) == RX_NONE) {
		rx->program.tree = NULL;
		status = RX_OK;
	}
	if (status == RX_OK)
		status = build_twin(rx, rules);
	if (status == RX_OK)
		status = family_finish(&rx->family);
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
	struct program *program = &rx->program;

	if (engine != RX_TDFA && engine != RX_TDFA0 && engine != RX_STADFA)
		return RX_OK;

	enum rx_status status =
	    whole_dfa_build(&program->whole, &program->nfa, engine, rx->options.without);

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
		return rx->strings != NULL && alphabet_finish(&rx->family.alphabet, &rx->arena)
		           ? RX_OK
		           : RX_NO_MEMORY;
	}
	for (size_t i = 0; i < rx->count; i++)
		if (!plan_readings(rx, &rx->patterns[i]))
			return RX_NO_MEMORY;

	struct rule *rules = arena_alloc(&rx->arena, rx->count, sizeof *rules);

	rx->program = (struct program){ .options = &rx->options, .engine = engine };
	if (rules == NULL || (rx->program.tree = make_rules(rx, rules, tree_exact)) == NULL)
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
