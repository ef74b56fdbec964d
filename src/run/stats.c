#include "run/stats.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void
add_pattern_counts(const struct run_state *run, struct buffer *text)
{
	size_t count = run->plan->pattern_count;
	uint64_t *matches = must(calloc(count, sizeof *matches));

	for (size_t i = 0; i < run->formats.count; i++) {
		const struct multiset *noted = &run->formats.at[i].notes.patterns;

		for (size_t k = 0; k < noted->members.count; k++)
			matches[noted->members.at[k].tag] += noted->members.at[k].count;
	}
	for (size_t i = 0; i < count; i++)
		buffer_printf(text, "matches of pattern %zu: %" PRIu64 "\n", i + 1, matches[i]);
	free(matches);
}

void
stats_print(const struct run_state *run, double seconds)
{
	struct buffer text = { 0 };
	uint64_t matches = 0;

	for (size_t i = 0; i < run->formats.count; i++)
		matches +=
		    notes_rows(&run->formats.at[i].notes, run->formats.at[i].bound->match_step);
	buffer_printf(&text, "bytes: %" PRIu64 "\nlines: %" PRIu64 "\nmatches: %" PRIu64 "\n",
	              run->bytes, run->lines, matches);
	if (run->plan->pattern_count > 1)
		add_pattern_counts(run, &text);
	buffer_printf(&text, "engine: %s\n", run->engine);
	for (size_t i = 0; i < run->work.fallback_count; i++)
		buffer_printf(&text, "fallback: %s, %zu of %zu steps\n",
		              run->work.fallbacks[i].engine, run->work.fallbacks[i].steps,
		              run->work.steps);
	for (size_t i = 0; i < run->formats.count; i++) {
		const struct bound_plan *bound = run->formats.at[i].bound;
		/* How many lines were skipped before parsing depends on timing. */
		bool may_have_skipped = run->has_long_file && bound->scan.requirements.count > 0;
		bool first_counts_vary = may_have_skipped || bound->seeks_extra_matches;

		buffer_add_string(&text, "stages: ");
		plan_describe_stages(run->plan, bound, &run->formats.at[i].notes,
		                     first_counts_vary ? bound->match_step : 0, &text);
		buffer_add_byte(&text, '\n');
	}
	buffer_printf(&text, "vectors: %s\ntime: %.3f s\n", run->work.vectors, seconds);
	fwrite(text.data, 1, text.length, stderr);
	buffer_free(&text);
}
