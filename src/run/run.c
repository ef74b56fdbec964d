/* run.c: sets a plan's pipeline up, runs it, and prints what is only known at the end. */
#include "run/run.h"

#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"
#include "output/terminal/caret.h"
#include "run/worker.h"

static void
run_pipeline(struct run_totals *totals, struct sink *sink)
{
	const struct plan *plan = totals->plan;
	const struct mode_traits *traits = &plan->mode->traits;
	struct input_options input = plan->input;
	struct stat output = { 0 };

	if (fstat(sink->descriptor, &output) == 0 && S_ISREG(output.st_mode) && traits->may_echo)
		input.output = &output;
	if (plan->selection.by_records)
		input.starts_record = worker_starts_record;
	if (plan->seeks)
		input.narrow = worker_narrow;

	struct pipeline_plan pipeline = {
		.walk = walk_new(plan->walk, plan->files->at, plan->files->count),
		.input = &input,
		.sink = sink,
		.label = plan->labels.standard_input,
		.threads = plan->threads,
		.count_lines = plan->counts_lines,
		.one_file_at_a_time = plan->one_file_at_a_time,
		.flush_each_block =
		    plan->line_buffered || (S_ISCHR(output.st_mode) && isatty(sink->descriptor)),
		.progress = plan->progress,
		.prints = traits->streams,
		.separator = traits->separator.data,
		.separator_length = traits->separator.length,
	};

	worker_add_steps(&pipeline, totals);
	pipeline_run(&pipeline);
	walk_free(pipeline.walk);
}

static void
print_stats(const struct run_totals *totals, double seconds)
{
	struct buffer text = { 0 };
	size_t patterns = totals->plan->pattern_count;
	uint64_t matches = 0;

	for (size_t i = 0; i < patterns; i++)
		matches += totals->match_counts[i];
	buffer_printf(&text, "bytes: %" PRIu64 "\nlines: %" PRIu64 "\nmatches: %" PRIu64 "\n",
	              totals->bytes, totals->lines, matches);
	for (size_t i = 0; patterns > 1 && i < patterns; i++)
		buffer_printf(&text, "matches of pattern %zu: %" PRIu64 "\n", i + 1,
		              totals->match_counts[i]);
	buffer_printf(&text, "engine: %s\n", totals->engine);
	for (size_t i = 0; i < totals->work.fallback_count; i++)
		buffer_printf(&text, "fallback: %s, %zu of %zu steps\n",
		              totals->work.fallbacks[i].engine, totals->work.fallbacks[i].steps,
		              totals->work.steps);
	buffer_printf(&text, "time: %.3f s\n", seconds);
	fwrite(text.data, 1, text.length, stderr);
	buffer_free(&text);
}

static void
print_miss_count(uint64_t misses)
{
	if (misses > STRICT_SHOWN)
		warnx("%" PRIu64 " lines did not match, %" PRIu64 " more than shown", misses,
		      misses - STRICT_SHOWN);
}

static void
warn_visibly(const char *start, const char *end)
{
	struct buffer visible = { 0 };

	caret_add_visible(&visible, start, end);
	warnx("%.*s", (int)visible.length, visible.data);
	buffer_free(&visible);
}

/* The warnings about fields, which only the whole input can tell. */
static void
report_query(struct run_totals *totals, const struct query *query)
{
	struct where_notes *notes = &totals->notes[query->number];
	bool read_all =
	    !totals->cut_short && !(totals->matched && totals->plan->mode->traits.ends_at_match);

	totals->trouble |= !where_report(query->where, notes, warn_visibly);
	free(notes->fields.at);
	if (!query->stands_in && read_all)
		field_source_finish(query->source);
}

static int
exit_status(const struct run_totals *totals)
{
	const struct mode_traits *traits = &totals->plan->mode->traits;

	if (totals->matched && traits->ends_at_match)
		return EXIT_MATCH;
	if (totals->trouble || totals->misses > 0)
		return EXIT_TROUBLE;
	return totals->matched || traits->needs_no_match ? EXIT_MATCH : EXIT_NO_MATCH;
}

/* A guessed format may read them otherwise than its stand-in, for which any name is a field. */
static const struct where *
conditions_in_use(const struct plan *plan)
{
	for (size_t i = 0; i < LOG_FORMAT_COUNT; i++)
		if (plan->compiler->by_format[i] != NULL)
			return plan->compiler->by_format[i]->where;
	return plan->query.where;
}

struct outcome
run_plan(const struct plan *plan, struct sink *sink)
{
	struct run_totals totals = { .plan = plan, .engine = "none" };
	struct mode *mode = plan->mode;
	double started = plan->stats ? system_seconds() : 0;

	if (plan->stats)
		totals.match_counts = must(calloc(plan->pattern_count + 1, sizeof(uint64_t)));
	if (plan->prints_header)
		sink_write(sink, plan->query.header.data, plan->query.header.length);
	if (mode->begin_run != NULL)
		mode->begin_run(mode, sink);
	if (plan->reads_input)
		run_pipeline(&totals, sink);
	if (mode->end_run != NULL)
		mode->end_run(mode, sink);
	sink_flush(sink);
	print_miss_count(totals.misses);
	report_query(&totals, &plan->query);
	for (size_t i = 0; i < LOG_FORMAT_COUNT; i++)
		if (plan->compiler->by_format[i] != NULL)
			report_query(&totals, plan->compiler->by_format[i]);
	if (plan->stats)
		print_stats(&totals, system_seconds() - started);
	free(totals.match_counts);
	return (struct outcome){
		.status = exit_status(&totals),
		.matched = totals.matched,
		.compressed_without_nuls = totals.compressed_without_nuls,
		.times = totals.times,
		.window_missed = totals.times.any && window_misses(&plan->window, &totals.times),
		.where = conditions_in_use(plan),
	};
}
