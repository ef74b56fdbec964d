#include "plan/requirements.h"

#include "expr/condition/required.h"

enum { MOST_COMPARISONS_TRIED = 16 };

/* Returns the requirement that one of the regexes match, or NULL if that tells nothing. */
static struct requirement *
add_superset(const struct plan *plan, struct requirements *all, const struct rx *const *sources,
             size_t count)
{
	struct rx *rx;

	if (all->count == MOST_REQUIREMENTS ||
	    !engine_accepts(rx_superset(&rx, sources, count, &plan->regex)))
		return NULL;
	all->at[all->count] = (struct requirement){ .rx = rx, .superset = rx };
	return &all->at[all->count++];
}

static void
add_line_test(const struct plan *plan, struct requirements *all, const struct rx *rx,
              const char *option, const pattern_list *patterns)
{
	size_t count = all->count;

	if (plan->record_start != NULL)
		add_superset(plan, all, &rx, 1);
	else if (count < MOST_REQUIREMENTS)
		all->at[all->count++] = (struct requirement){ .rx = rx };
	for (size_t i = 0; count < all->count && i < patterns->count; i++) {
		buffer_add_string(&all->at[count].origin, i == 0 ? option : " or ");
		buffer_add(&all->at[count].origin, patterns->at[i].text, patterns->at[i].length);
	}
}

/* Where the unit is the line, the engine's own prefilter seeks what the patterns require. */
static void
add_line_tests(const struct plan *plan, struct scan_plan *scan)
{
	const struct job *job = plan->job;

	if (plan->record_start != NULL && !job->parse)
		add_line_test(plan, &scan->requirements, scan->parser->rx, "-e ", &job->patterns);
	for (size_t i = 0; i < plan->filters.count; i++)
		if (plan->filters.at[i].is_wanted)
			add_line_test(plan, &scan->requirements, plan->filters.at[i].rx, "--and ",
			              &job->line_filters.at[i].patterns);
}

/* If a requirement is added, it takes the text's pattern and leaves that empty. */
static void
add_required_text(const struct plan *plan, struct requirements *all, struct required_text *text)
{
	/* rx_superset needs a tree, which plain strings get only if an engine is named. */
	struct rx_options options = { .engine = RX_TDFA,
		                      .bytes = plan->regex.bytes,
		                      .terminator = plan->regex.terminator,
		                      .one_subject = true };
	struct rx_pattern pattern = { text->pattern.data, text->pattern.length };
	struct rx *parsed = NULL;
	struct error error;

	if (pattern.length > 0) {
		if (!engine_accepts(rx_parse(&parsed, &pattern, 1, &options, &error)))
			return;
		ARRAY_ADD(&text->regexes, parsed);
	}

	struct requirement *added = add_superset(plan, all, text->regexes.at, text->regexes.count);

	if (added == NULL) {
		rx_free(parsed);
		return;
	}
	added->parsed = parsed;
	added->pattern = text->pattern;
	added->compared_columns = text->compared_columns;
	buffer_add_string(&added->origin, "--where ");
	buffer_add_span(&added->origin, buffer_span(&text->origin));
	text->pattern = (struct buffer){ 0 };
	all->hides_misfits = true;
}

static void
add_condition(const struct plan *plan, struct scan_plan *scan)
{
	for (size_t i = 0; scan->condition != NULL && i < MOST_COMPARISONS_TRIED; i++) {
		struct required_text text;

		if (required_text_find(&text, scan->condition, i, scan->parser, &scan->schema))
			add_required_text(plan, &scan->requirements, &text);
		required_text_free(&text);
	}
}

/*
 * A line must not be skipped if it might change the exit status: by failing --strict, exhausting
 * the backtracker or being nested too deeply. Nor is any skipped if -v needs times, since -v
 * selects those very lines, and a doubt about their times has to be reported.
 */
void
requirements_choose(const struct plan *plan, struct bound_plan *bound)
{
	struct scan_plan *scan = &bound->scan;
	struct requirements *all = &scan->requirements;
	const struct parser *parser = scan->parser;

	if (parser == NULL || plan->strict || scan->may_give_up ||
	    (plan->inverts && bound->needs_time))
		return;
	all->longest_skipped = SIZE_MAX;
	if (parser_reads_json(parser)) {
		if (parser->by_records)
			return;
		all->longest_skipped = JSON_DEEPEST;
	}
	all->watches_fields = parser->has_keys || plan->refuses_absent_fields;
	all->without = plan->regex.without;
	add_line_tests(plan, scan);
	add_condition(plan, scan);
	/* A guessed format fits the lines that it was guessed from, and -v selects misfits. */
	all->watches_fit = all->hides_misfits && plan->job->parse && !plan->guesses &&
	                   !plan->inverts && plan->line_limit > 0;
}

void
requirements_free(struct requirements *all)
{
	for (size_t i = 0; i < all->count; i++) {
		rx_free(all->at[i].superset);
		rx_free(all->at[i].parsed);
		buffer_free(&all->at[i].pattern);
		buffer_free(&all->at[i].origin);
	}
}
