/* extract.c: -p and the formats, which print a template for each match. */
#include <stdlib.h>

#include "run/worker.h"

static uint64_t
extract_blocks(struct worker *worker, const struct template *template)
{
	uint64_t count = 0;

	for (struct rx_block block; scanner_next_block(&worker->scanner, &block);
	     count += block.count) {
		template_expand_block(template, &worker->expansion, block, worker->view.out);
		view_spill(&worker->view);
	}
	return count;
}

static uint64_t
extract_matches(struct worker *worker)
{
	uint64_t count = 0;

	for (; scanner_next(&worker->scanner); count++) {
		worker_add_result(worker);
		view_spill(&worker->view);
	}
	return count;
}

static void
extract(struct worker *worker)
{
	scanner_start(&worker->scanner, &worker->view, SCAN_MATCHES);

	const struct template *template = scanner_block_template(&worker->scanner);

	worker->view.result->count =
	    template != NULL ? extract_blocks(worker, template) : extract_matches(worker);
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
