/* run.c: sets a plan's pipeline up, runs it, and prints what is only known at the end. */
#include "run/run.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"
#include "run/report/report.h"
#include "run/stats.h"
#include "run/worker.h"

static void
run_pipeline(struct run_state *run, struct sink *sink)
{
	const struct plan *plan = run->plan;
	const struct mode_traits *traits = &plan->mode->traits;
	struct input_options input = plan->input;
	struct stat output = { 0 };

	if (fstat(sink->descriptor, &output) == 0 && S_ISREG(output.st_mode) && traits->may_echo)
		input.output = &output;

	struct pipeline_plan pipeline = {
		.walk = walk_new(plan->walk, plan->files->at, plan->files->count),
		.input = &input,
		.sink = sink,
		.label = plan->label,
		.threads = plan->threads,
		.count_lines = plan->view.counts_lines,
		.one_file_at_a_time = plan->one_file_at_a_time,
		.flush_each_block =
		    plan->line_buffered || (S_ISCHR(output.st_mode) && isatty(sink->descriptor)),
		.progress = plan->progress,
		.prints = traits->streams,
		.separator = traits->separator.data,
		.separator_length = traits->separator.length,
	};

	worker_add_steps(&pipeline, &input, run);
	pipeline_run(&pipeline);
	walk_free(pipeline.walk);
}

static void
write_header(const struct plan *plan, struct sink *sink)
{
	struct buffer header = { 0 };

	if (plan_known_layout(plan) != NULL)
		plan_fix_layout(plan, plan_known_layout(plan), &header);
	sink_write(sink, header.data, header.length);
	buffer_free(&header);
}

static int
exit_status(const struct run_state *run)
{
	if (run->has_ended)
		return EXIT_MATCH;
	if (run->trouble || run->strict_failures > 0)
		return EXIT_TROUBLE;
	return run->matched || run->plan->mode->traits.needs_no_match ? EXIT_MATCH : EXIT_NO_MATCH;
}

static void
free_formats(struct format_list *formats)
{
	for (size_t i = 0; i < formats->count; i++)
		notes_free(&formats->at[i].notes);
	free(formats->at);
}

struct outcome
run_plan(const struct plan *plan, struct sink *sink)
{
	struct run_state run = { .plan = plan,
		                 .summary_lock = PTHREAD_MUTEX_INITIALIZER,
		                 .engine = "none",
		                 .work.vectors = "none" };
	struct mode *mode = plan->mode;
	double started = plan->stats ? system_seconds() : 0;

	report_plan(plan);
	write_header(plan, sink);
	if (mode->begin_run != NULL)
		mode->begin_run(mode, sink, (struct interim_report){ report_interrupted, &run });
	if (plan->reads_input)
		run_pipeline(&run, sink);
	if (mode->end_run != NULL)
		mode->end_run(mode, sink);
	sink_flush(sink);
	report_run(&run);
	if (plan->stats)
		stats_print(&run, system_seconds() - started);

	struct outcome outcome = {
		.status = exit_status(&run),
		.matched = run.matched,
		.compressed_without_nuls = run.compressed_without_nuls,
		.times = run.times,
		.window_missed = run.times.any && window_misses(&run.window, &run.times),
		.condition =
		    (run.formats.count > 0 ? run.formats.at->bound : plan->bound)->scan.condition,
	};

	free_formats(&run.formats);
	free_formats(&run.committed_formats);
	notes_free(&run.committed_notes);
	notes_free(&run.summary_notes);
	pthread_mutex_destroy(&run.summary_lock);
	return outcome;
}
