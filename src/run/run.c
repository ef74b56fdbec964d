/* run.c: sets a job's pipeline up, runs it, and prints what is only known at the end. */
#include "run/run.h"

#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"
#include "run/steps.h"

static bool
starts_record(void *context, const struct text *line)
{
	const struct worker *worker = context;

	rx_start(worker->record_matcher, line);

	enum rx_status status = rx_next(worker->record_matcher);

	if (status == RX_NO_MEMORY)
		out_of_memory();
	return status == RX_OK;
}

/* Whether results come out while the input is read. */
static bool
prints_as_it_reads(const struct job *job)
{
	return job->report != REPORT_NOTHING && !job->tally && job->destination != TO_FILE;
}

/* Whether reading the file that the output goes to might never end. */
static bool
could_feed_itself(const struct job *job)
{
	return job->report == REPORT_RESULTS && prints_as_it_reads(job) &&
	       (job->max_count > 1 || job->mode == MODE_REWRITE);
}

static bool
needs_line_numbers(const struct job *job, const struct query *query)
{
	return (job->style.numbers && job->report == REPORT_RESULTS) || job->strict ||
	       query->may_give_up || (query->template_needs & NEEDS_LINE_NUMBER);
}

static void
run_pipeline(struct run *run, struct sink *sink)
{
	const struct job *job = run->job;
	struct input_options input = job->input;
	struct buffer separator = { 0 };
	struct stat output = { 0 };

	if (fstat(sink->descriptor, &output) == 0 && S_ISREG(output.st_mode) &&
	    could_feed_itself(job))
		input.output = &output;
	input.cr_is_text = run->query->asks_for_cr;
	if (job->record_start != NULL)
		input.starts_record = starts_record;
	if (job->has_context && job->group_separator != NULL)
		lines_add_separator(&job->style, job->group_separator, &separator);

	struct pipeline_plan plan = {
		.walk = walk_new(&job->walk, job->files.at, job->files.count),
		.input = &input,
		.sink = sink,
		.threads = job->threads,
		.count_lines = needs_line_numbers(job, run->query),
		.one_file_at_a_time = job->destination == TO_FILE || job->strict ||
		                      (job->stats && job->report == REPORT_NOTHING),
		.flush_each_block =
		    job->line_buffered || (S_ISCHR(output.st_mode) && isatty(sink->descriptor)),
		.progress = job->progress,
		.prints = prints_as_it_reads(job),
		.separator = separator.data,
		.separator_length = separator.length,
	};

	steps_plan(run, &plan);
	pipeline_run(&plan);
	walk_free(plan.walk);
	buffer_free(&separator);
}

static void
print_tally(const struct run *run, struct sink *sink)
{
	const struct job *job = run->job;
	struct tally_style style = {
		.format = job->format.format,
		.top = job->tally_top,
		.terminator = job->input.terminator,
		.columns = system_columns(sink->descriptor),
		.color = job->color,
	};
	struct buffer rows = { 0 };

	tally_print(run->tally, &style, &rows);
	sink_write(sink, rows.data, rows.length);
	buffer_free(&rows);
}

static void
print_stats(const struct run *run, double seconds)
{
	struct buffer text = { 0 };
	size_t patterns = run->job->patterns.count;
	uint64_t matches = 0;

	for (size_t i = 0; i < patterns; i++)
		matches += run->match_counts[i];
	buffer_printf(&text, "bytes: %" PRIu64 "\nlines: %" PRIu64 "\nmatches: %" PRIu64 "\n",
	              run->bytes, run->lines, matches);
	for (size_t i = 0; patterns > 1 && i < patterns; i++)
		buffer_printf(&text, "matches of pattern %zu: %" PRIu64 "\n", i + 1,
		              run->match_counts[i]);
	buffer_printf(&text, "engine: %s\ntime: %.3f s\n", run->engine, seconds);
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

/* As grep does, leave the files unopened where plainly no line can be selected. */
static bool
is_hopeless(const struct job *job)
{
	bool matches_all = job->patterns.count > 0 && !job->regex.whole_lines &&
	                   !job->regex.whole_words && job->demands.count == 0 &&
	                   job->conditions.count == 0;

	for (size_t i = 0; matches_all && i < job->patterns.count; i++)
		matches_all = job->patterns.at[i].length == 0;
	if (job->mode != MODE_SEARCH || job->report == REPORT_NAME_IF_NONE || job->strict)
		return false;
	return job->max_count == 0 || (job->invert ? matches_all : job->patterns.count == 0);
}

static int
exit_status(const struct run *run)
{
	const struct job *job = run->job;

	if (run->matched && job->report == REPORT_NOTHING)
		return EXIT_MATCH;
	if (run->trouble || run->misses > 0)
		return EXIT_TROUBLE;
	if (run->matched || (job->mode == MODE_REWRITE && !job->must_match))
		return EXIT_MATCH;
	return EXIT_NO_MATCH;
}

struct outcome
run_job(const struct job *job, const struct query *query, struct sink *sink)
{
	struct run run = { .job = job, .query = query, .engine = "none" };
	double started = job->stats ? system_seconds() : 0;

	if (job->stats)
		run.match_counts = must(calloc(job->patterns.count + 1, sizeof *run.match_counts));
	if (job->report == REPORT_RESULTS) {
		run.tally = job->tally ? tally_new() : NULL;
		sink_write(sink, query->header.data, query->header.length);
	}
	if (!is_hopeless(job))
		run_pipeline(&run, sink);
	if (run.tally != NULL) {
		print_tally(&run, sink);
		tally_free(run.tally);
	}
	sink_flush(sink);
	print_miss_count(run.misses);
	if (job->stats)
		print_stats(&run, system_seconds() - started);
	free(run.match_counts);
	return (struct outcome){ exit_status(&run), run.matched, run.compressed_without_nuls };
}
