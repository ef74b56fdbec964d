/* extract.c: -p and the formats, printed or tallied. */
#include "run/worker.h"

static inline void
add_result(struct worker *worker)
{
	struct page *page = &worker->page;

	if (page->has_prefix)
		page_add_prefix(page, scanner_line(&worker->scanner).start,
		                worker->scanner.match->spans[0].start, MARK_SELECTED, false);
	worker_expand(worker, page->out);
}

void
extract_page(struct worker *worker)
{
	struct page *page = &worker->page;
	struct scanner *scanner = &worker->scanner;
	uint64_t count = 0;

	scanner_start(scanner, page, SCAN_MATCHES);
	if (worker->tally != NULL) {
		buffer_reserve(page->out, 1);
		for (; scanner_next(scanner); count++) {
			add_result(worker);
			tally_add(worker->tally, page->out->data, page->out->length);
			page->out->length = 0;
		}
	} else {
		for (; scanner_next(scanner); count++) {
			add_result(worker);
			page_spill(page);
		}
	}
	page->found->count = count;
}
