/* worker.h: what a thread has for itself, what a file has, and the modes that use both. */
#ifndef RUN_WORKER_H
#define RUN_WORKER_H

#include "output/tally.h"
#include "run/context.h"
#include "run/edit.h"
#include "run/scanner.h"

/* A file's state. Only settling touches it, or work that has awaited its turn. */
struct file_state {
	uint64_t lines_given_up;
	uint64_t lines_taken; /* against -m */
	uint64_t count;       /* the sum of its findings' */
	uint64_t bytes, lines;
	bool trouble, compressed_without_nuls;
	bool has_text, has_record_start;
	bool withheld, told_withheld, told_strays;
	struct context context;
	struct edit edit;
};

struct worker {
	struct run *run;
	const struct job *job;
	const struct query *query;
	struct page page;
	struct scanner scanner;
	struct scanner painter;            /* finds the matches again in a line being printed */
	struct rx_matcher *record_matcher; /* for --record-start */
	struct expansion expansion;
	struct tally *tally;
	uint64_t bytes_scanned;
};

static inline struct file_state *
worker_file(const struct worker *worker)
{
	return worker->page.task->file->state;
}

/* Appends the template for the scanner's match. */
static inline void
worker_expand(struct worker *worker, struct buffer *out)
{
	const struct query *query = worker->query;
	struct expansion *expansion = &worker->expansion;

	if (query->template_needs != 0) {
		expansion->line = scanner_line(&worker->scanner);
		expansion->line_offset = page_offset(&worker->page, expansion->line.start);
		if (query->template_needs & NEEDS_LINE_NUMBER)
			expansion->line_number =
			    page_line_number(&worker->page, expansion->line.start);
	}
	template_expand(query_template(query, expansion->match), expansion, out);
}

/* Each does the worker's page: fills in its findings, and appends to its output. */
void search_page(struct worker *);
void extract_page(struct worker *);
void rewrite_page(struct worker *);

#endif
