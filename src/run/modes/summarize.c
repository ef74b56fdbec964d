/* summarize.c: --tally. Each thread counts in a table of its own, and they merge at the end. */
#include <stdlib.h>

#include "base/system.h"
#include "output/tally.h"
#include "run/worker.h"

struct summarize_mode {
	struct mode mode;
	struct tally_style style;
	struct tally *total;
};

static struct tally *
tally_of(struct worker *worker)
{
	struct tally **tally = (void *)worker->mode_state;

	if (*tally == NULL)
		*tally = tally_new();
	return *tally;
}

static void
count_results(struct worker *worker)
{
	struct buffer *out = worker->view.out;
	struct tally *tally = tally_of(worker);
	uint64_t count = 0;

	scanner_start(&worker->scanner, &worker->view, SCAN_MATCHES);
	buffer_reserve(out, 1);
	for (; scanner_next(&worker->scanner); count++) {
		worker_add_result(worker);
		tally_add(tally, out->data, out->length);
		out->length = 0;
	}
	worker->view.result->count = count;
}

/*
 * Where the backtracker may end a file early, a block must not be counted until it is committed.
 * Its results wait in its output, each after its length.
 */
static void
hold_results(struct worker *worker)
{
	struct buffer *out = worker->view.out;

	scanner_start(&worker->scanner, &worker->view, SCAN_MATCHES);
	for (; scanner_next(&worker->scanner); worker->view.result->count++) {
		size_t start = out->length, length = 0;

		buffer_add(out, &length, sizeof length);
		worker_add_result(worker);
		length = out->length - start - sizeof length;
		memcpy(out->data + start, &length, sizeof length);
	}
}

static void
scan(struct worker *worker)
{
	(worker->plan->query.may_give_up ? hold_results : count_results)(worker);
}

static bool
count_held_results(struct worker *worker)
{
	struct buffer *out = worker->view.out;

	for (size_t at = 0, length; at < out->length; at += sizeof length + length) {
		memcpy(&length, out->data + at, sizeof length);
		tally_add(tally_of(worker), out->data + at + sizeof length, length);
	}
	out->length = 0;
	return true;
}

static void
merge(struct mode *mode, void *state)
{
	struct tally *tally = *(struct tally **)state;

	if (tally != NULL)
		tally_merge(((struct summarize_mode *)mode)->total, tally);
	tally_free(tally);
}

static void
print(struct mode *mode, struct sink *sink)
{
	struct summarize_mode *summarize = (struct summarize_mode *)mode;
	struct buffer rows = { 0 };

	summarize->style.columns = system_columns(sink->descriptor);
	tally_print(summarize->total, &summarize->style, &rows);
	sink_write(sink, rows.data, rows.length);
	buffer_free(&rows);
}

static void
release(struct mode *mode)
{
	tally_free(((struct summarize_mode *)mode)->total);
}

struct mode *
summarize_mode_new(const struct job *job)
{
	struct summarize_mode *summarize = must(calloc(1, sizeof *summarize));

	summarize->mode = (struct mode){
		.traits = { .needs_spans = true,
		            .needs_line_numbers = job->style.numbers,
		            .has_header = true,
		            .accumulates = true,
		            .leaves_input = true, },
		.worker_state_size = sizeof(struct tally *),
		.scan = scan,
		.commit = count_held_results,
		.free_worker_state = merge,
		.end_run = print,
		.release = release,
	};
	summarize->style = (struct tally_style){
		.format = job->format.format,
		.top = job->summary.top,
		.terminator = job->input.terminator,
		.color = job->color,
	};
	summarize->total = tally_new();
	return &summarize->mode;
}
