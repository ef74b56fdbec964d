/*
 * scanner.h: the matches of a page that count, in order. All that stands between the engine and a
 * mode is here: records, --and, --not, --where, --first, -m, --strict and --stats. A job with none
 * of them goes straight to the engine.
 */
#ifndef RUN_SCANNER_H
#define RUN_SCANNER_H

#include "run/page.h"

/* Which of a line's matches are wanted. */
enum scan { SCAN_MATCHES, SCAN_LINES };

/* One for each thread and use. It is zeroed until scanner_prepare. */
struct scanner {
	const struct query *query;
	struct rx_matcher *matcher;
	const struct rx_match *match;
	struct rx_matcher **filters;
	struct where_tester *where;
	uint64_t *match_counts; /* by pattern, for --stats, or NULL */

	struct page *page;
	enum scan scan;
	bool direct;
	bool limited, strict;
	bool alone; /* in one line, which has been scanned before */

	const struct line *next_record, *last_record;
	bool in_record;

	struct line line;    /* of the engine's last match */
	bool taken;          /* one of its matches has counted */
	bool skip;           /* its other matches are not wanted */
	const char *checked; /* how far --strict has looked */
	uint64_t number;     /* of the line, if it is alone */
};

/* Does nothing the second time. */
void scanner_prepare(struct scanner *, const struct query *, size_t counted_patterns);
void scanner_free(struct scanner *);

/* Scans the page from its findings' `from` on. Unless under -v, lines count against -m. */
void scanner_start(struct scanner *, struct page *, enum scan);

/* Scans one line again, to print its matches. It may be a copy from an earlier page. */
void scanner_start_line(struct scanner *, struct page *, struct line, uint64_t number);

bool scanner_next_checked(struct scanner *);
bool scanner_recover(struct scanner *, enum rx_status);

/* Finds the next match: see `match`. False at the end. */
static inline bool
scanner_next(struct scanner *scanner)
{
	if (!scanner->direct)
		return scanner_next_checked(scanner);

	enum rx_status status = rx_next(scanner->matcher);

	return status == RX_OK || scanner_recover(scanner, status);
}

static inline struct line
scanner_line(struct scanner *scanner)
{
	return scanner->direct ? rx_line(scanner->matcher) : scanner->line;
}

/* Where the furthest attempt stopped in a line that has no match. It ends a scan. */
const char *scanner_furthest(struct scanner *, struct page *, struct line);

#endif
