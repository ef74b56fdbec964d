/* patterns.c: parses the patterns, and answers questions about them. */
#include <stdlib.h>
#include <string.h>

#include "regex/rules/set.h"

const char *const rx_policy_names[] = { "", "greedy", "longest", "posix", NULL };

static enum rx_status
list_strings(struct rx *rx, const struct rx_pattern *texts)
{
	for (size_t i = 0; i < rx->count; i++) {
		enum rx_status status =
		    syntax_plain_strings(&rx->strings, &rx->arena, texts[i], &rx->options);

		if (status != RX_OK)
			return status;
		while (rx->string_patterns.count < rx->strings.count)
			if (!ARRAY_PUSH(&rx->string_patterns, (uint32_t)i))
				return RX_NO_MEMORY;
	}
	return RX_OK;
}

/* RX_NONE unless the patterns only spell strings, and the planner wants them as such. */
static enum rx_status
take_as_strings(struct rx *rx, const struct rx_pattern *texts)
{
	enum rx_status status = list_strings(rx, texts);
	struct pattern_traits traits = { .options = &rx->options,
		                         .forced = rx->options.engine,
		                         .pattern_count = rx->count,
		                         .string_count = rx->strings.count };

	for (size_t i = 0; i < rx->strings.count; i++)
		traits.string_bytes += rx->strings.at[i].length;
	if (status == RX_OK && (rx->plan.strategy = planner_choose(&traits)).tiers[0] == NULL)
		status = RX_NONE;
	if (status != RX_OK)
		rx->strings.count = 0;
	for (size_t i = 0; i < rx->strings.count; i++) {
		struct rx_pattern string = rx->strings.at[i];

		rx->asks_for_cr |= memchr(string.text, '\r', string.length) != NULL;
		rx->asks_for_bom |=
		    memmem(string.text, string.length, UTF8_BOM, UTF8_BOM_SIZE) != NULL;
		rx->notices_boms |= string.length == 0;
	}
	return status;
}

/* Counts the places where groups stand, and lists them too once `sites` is allocated. */
static void
find_sites(struct parsed_pattern *pattern, const struct ast *ast, struct group_site site)
{
	site.in_repeat |= ast->kind == AST_REPEAT && ast->max > 1;
	site.in_lookaround |= ast->kind == AST_LOOK;
	for (size_t i = 0; i < ast->count; i++)
		find_sites(pattern, ast->children[i], site);
	if (ast->kind != AST_GROUP)
		return;
	site.group = ast->group;
	if (pattern->sites != NULL)
		pattern->sites[pattern->site_count] = site;
	pattern->site_count++;
}

static bool
list_sites(struct rx *rx, struct parsed_pattern *pattern)
{
	rx->group_count = MAX(rx->group_count, pattern->parsed.group_count);
	find_sites(pattern, pattern->parsed.tree, (struct group_site){ 0 });
	pattern->sites = arena_alloc(&rx->arena, pattern->site_count, sizeof *pattern->sites);
	pattern->site_count = 0;
	find_sites(pattern, pattern->parsed.tree, (struct group_site){ 0 });
	return pattern->sites != NULL;
}

static bool
note_groups(struct rx *rx, struct parsed_pattern *pattern)
{
	const struct parse_result *parsed = &pattern->parsed;

	for (uint32_t group = 1; group <= parsed->group_count; group++) {
		const char *name = parsed->groups[group].name;
		uint32_t number;

		if (name != NULL && !intern(&rx->names, name, strlen(name), &number))
			return false;
	}
	return list_sites(rx, pattern);
}

static enum rx_status
parse_each(struct rx *rx, struct syntax_cache *cache, const struct rx_pattern *texts,
           struct error *error)
{
	rx->patterns = arena_alloc(&rx->arena, rx->count, sizeof *rx->patterns);
	if (rx->patterns == NULL)
		return RX_NO_MEMORY;
	for (size_t i = 0, leaves = 0; i < rx->count; i++) {
		struct parsed_pattern *pattern = &rx->patterns[i];
		enum rx_status status = syntax_parse(&pattern->parsed, cache, &rx->arena, texts[i],
		                                     &rx->options, error);

		error->pattern = i;
		if (status != RX_OK)
			return status;
		if ((leaves += pattern->parsed.leaves) > RX_MAX_POSITIONS)
			return RX_REFUSE(error, TOO_MANY_POSITIONS);
		if (!note_groups(rx, pattern))
			return RX_NO_MEMORY;
		rx->asks_for_cr |= pattern->parsed.asks_for_cr;
		rx->asks_for_bom |= pattern->parsed.asks_for_bom;
	}
	return RX_OK;
}

struct rx *
rx_new(const struct rx_options *options, size_t count)
{
	struct rx *rx = calloc(1, sizeof *rx);

	if (rx == NULL)
		return NULL;
	rx->options = *options;
	rx->count = count;
	rx->common.arena = &rx->arena;
	rx->common.bytes = options->bytes;
	return rx;
}

enum rx_status
rx_parse(struct rx **result, const struct rx_pattern *texts, size_t count,
         const struct rx_options *options, struct error *error)
{
	static const enum rx_policy usual[] = {
		[RX_PERL] = RX_GREEDY,
		[RX_EXTENDED] = RX_POSIX,
		[RX_BASIC] = RX_POSIX,
		[RX_FIXED] = RX_LONGEST,
	};
	struct rx *rx = rx_new(options, count);

	*result = NULL;
	if (rx == NULL)
		return RX_NO_MEMORY;
	if (options->policy == RX_SYNTAX_DEFAULT)
		rx->options.policy = usual[options->syntax];

	struct syntax_cache cache = { 0 };
	enum rx_status status = take_as_strings(rx, texts);

	if (status == RX_NONE)
		status = parse_each(rx, &cache, texts, error);
	syntax_cache_free(&cache);
	rx->options.grok = NULL;
	if (status == RX_OK)
		*result = rx;
	else
		rx_free(rx);
	return status;
}

enum rx_status
rx_of_rule(struct rx **result, const struct rx *whole, const struct parse_result *parsed,
           size_t count, bool is_all)
{
	struct rx *rx = *result = rx_new(&whole->options, count);

	if (rx == NULL ||
	    (rx->patterns = arena_alloc(&rx->arena, count, sizeof *rx->patterns)) == NULL)
		return RX_NO_MEMORY;
	rx->is_rule = !is_all;
	/* It is asked for one match at a time, so it has no use for columns. */
	rx->options.without |= RX_WITHOUT_RULE_SETS | RX_WITHOUT_COLUMNS;
	rx->tracks_tree = whole->tracks_tree;
	for (size_t i = 0; i < whole->fields.count; i++)
		if (!ARRAY_PUSH(&rx->fields, whole->fields.at[i]))
			return RX_NO_MEMORY;
	for (size_t i = 0; i < count; i++) {
		rx->patterns[i].parsed = parsed[i];
		if (!list_sites(rx, &rx->patterns[i]))
			return RX_NO_MEMORY;
	}
	return RX_OK;
}

void
rx_free(struct rx *rx)
{
	if (rx == NULL)
		return;
	search_plan_free(&rx->plan);
	free(rx->strings.at);
	free(rx->string_patterns.at);
	tnfa_common_free(&rx->common);
	free(rx->fields.at);
	intern_free(&rx->names);
	arena_free(&rx->arena);
	free(rx);
}

size_t
rx_group_count(const struct rx *rx)
{
	return rx->group_count;
}

const char *
rx_name(const struct rx *rx, size_t index)
{
	return index < rx->names.keys.count ? rx->names.keys.at[index].bytes : NULL;
}

bool
rx_asks_for_cr(const struct rx *rx)
{
	return rx->asks_for_cr;
}

bool
rx_asks_for_bom(const struct rx *rx)
{
	return rx->asks_for_bom;
}

void
rx_skip_boms(struct rx *rx)
{
	rx->cuts_boms = rx->notices_boms;
}

bool
rx_may_give_up(const struct rx *rx)
{
	if (rx->rules != NULL)
		return rx->rules->may_backtrack;
	return rx->plan.main.count > 0 && rx->plan.main.engines[0]->backtracks;
}

const char *
rx_group_name(const struct rx *rx, size_t pattern, size_t number)
{
	if (rx->patterns == NULL || number > rx->patterns[pattern].parsed.group_count)
		return NULL;
	return rx->patterns[pattern].parsed.groups[number].name;
}
