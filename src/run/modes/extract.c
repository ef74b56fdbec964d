/* extract.c: -p and the formats, which print a template for each match. */
#include <stdlib.h>

#include "run/worker.h"

static void
extract(struct worker *worker)
{
	uint64_t count = 0;

	scanner_start(&worker->scanner, &worker->view, SCAN_MATCHES);
	for (; scanner_next(&worker->scanner); count++) {
		worker_add_result(worker);
		view_spill(&worker->view);
	}
	worker->view.result->count = count;
}

struct mode *
extract_mode_new(const struct job *job)
{
	struct mode *mode = must(calloc(1, sizeof *mode));

	mode->traits = (struct mode_traits){
		.needs_spans = true,
		.needs_line_numbers = job->style.numbers,
		.has_header = true,
		.ends_results = true,
		.streams = true,
		.may_echo = job->max_count > 1,
		.leaves_input = true,
	};
	mode->scan = extract;
	return mode;
}
