/*
 * scanner.h: the matches of a block that count, in order. All that stands between the source and a
 * mode is here: records, the time window, --and, --not, --where, --first, -m, --strict and --stats.
 * A job with none of them goes straight to the source.
 */
#ifndef SCAN_SCANNER_H
#define SCAN_SCANNER_H

#include "scan/clock.h"

/* Which of a line's matches are wanted. */
enum scan { SCAN_MATCHES, SCAN_LINES };

/* One for each thread and use. It is zeroed until scanner_prepare. */
struct scanner {
	const struct query *query;
	struct match match; /* the last found, with what the query's fields need of it */
	unsigned needs;     /* of enum match_need */
	struct line_clock clock;
	struct rx_matcher **filters;
	struct where_tester *where;
	uint64_t *match_counts; /* by pattern, for --stats, or NULL */

	struct scanner *parked; /* its state for other queries, by their numbers; or NULL */

	struct block_view *view;
	enum scan scan;
	bool direct; /* nothing stands between the source and the mode */
	bool limited, seeks_misses, windowed;
	bool only_tests; /* at most --where and the search for misses do, and spans are enough */
	bool alone;      /* in one line, which has been scanned before */

	const struct line *next_record, *last_record;
	bool in_record;

	struct line line;    /* of the source's last match */
	bool taken;          /* one of its matches has counted */
	bool skip;           /* its other matches are not wanted */
	const char *checked; /* how far it has looked for misses */

	ARRAY(struct span) kept; /* the matches of a block that meet the conditions */

	/* Under -v: what is left of the lines before a match, and the end of its line, or NULL. */
	struct span gap;
	const char *after_gap;
};

/* Turns to a query, at no cost the second time. With `counts`, it fills match_counts. */
void scanner_prepare(struct scanner *, const struct plan *, const struct query *, bool counts);
void scanner_free(struct scanner *);

/* Scans the block from its result's `from` on. Unless under -v, lines count against -m. */
void scanner_start(struct scanner *, struct block_view *, enum scan);

/* Scans one line again, to print its matches. It may be a copy from an earlier block. */
void scanner_start_line(struct scanner *, struct block_view *, const struct placed_line *);

/* Fills in what the fields read of a line of the block. `first` is its first match, if at hand. */
void scanner_place(struct scanner *, struct line, const struct match *first);

/* For the scanner's own files. */
void scanner_note_misses(struct scanner *, const char *until, const char *resume);
bool scanner_next_tested(struct scanner *);
bool scanner_next_checked(struct scanner *);
bool scanner_recover(struct scanner *, enum rx_status);

/* Finds the next match: see `match`. False at the end. */
static inline bool
scanner_next(struct scanner *scanner)
{
	if (!scanner->direct)
		return scanner_next_checked(scanner);

	enum rx_status status = field_reader_next(scanner->match.reader);

	if (status != RX_OK && !scanner_recover(scanner, status))
		return false;
	if (scanner->needs != 0)
		scanner_place(scanner, field_reader_line(scanner->match.reader), NULL);
	return true;
}

/* Once it is started: whether scanner_next_block may stand in for scanner_next. */
bool scanner_has_blocks(const struct scanner *);

/* The query's template, if it can take those blocks and needs no prefix. Otherwise NULL. */
const struct template *scanner_block_template(const struct scanner *);

/* Finds the next matches, of which only the spans are known. False at the end. */
bool scanner_next_block(struct scanner *, struct rx_block *);

static inline struct line
scanner_line(struct scanner *scanner)
{
	return scanner->direct || scanner->only_tests ? field_reader_line(scanner->match.reader)
	                                              : scanner->line;
}

static inline struct span
scanner_span(const struct scanner *scanner)
{
	return scanner->match.values->spans[0];
}

/*
 * For -v, in place of scanner_next: finds the next run of lines that have no match, as far as the
 * window and -m allow. It is never empty. False at the end.
 */
bool scanner_next_gap(struct scanner *, struct span *);

/* Where the furthest attempt stopped in a line that has no match. It ends a scan. */
const char *scanner_furthest(struct scanner *, struct block_view *, struct line);

#endif
