/*
 * scanner.h: the one loop of a run. A parser fills a batch from the block, each stage narrows it or
 * adds a column, and a taker, which is the mode, gets what is left:
 *
 *	parse access -> time -> window -> where -> line numbers -> extract
 *
 * stages/stages.h lists the stages, and plan/stages.c chooses among them.
 */
#ifndef SCAN_SCANNER_H
#define SCAN_SCANNER_H

#include "expr/condition/condition.h"
#include "scan/clock.h"
#include "scan/levels.h"
#include "scan/pushdown.h"

struct scanner;

/* A stage as one thread runs it. */
struct stage_call {
	struct scanner *scanner;
	size_t index;
	const void *argument;
	void *state; /* from new_state */

	/* For a stage to remember the last line of a batch in the next. Each block starts with
	 * none. */
	const char *line;
	uint64_t value;
};

struct stage_type {
	const char *name;
	void (*run)(struct stage_call *, struct batch *);
	bool tests_lines; /* it needs no fields, so it also applies to lines that fail to parse */
	bool sees_gaps;   /* it looks at the lines between rows, so it runs even with no row live */

	/* Both may be NULL. */
	void *(*new_state)(const struct stage_call *);
	void (*free_state)(void *);
};

struct stage {
	const struct stage_type *type;
	const void *argument;
};

/* How the blocks of one log format are scanned. Threads share it. */
struct scan_plan {
	struct parser *parser; /* NULL for lines whose format is not known, none of which fits */
	struct schema schema;
	struct condition *condition; /* or NULL */
	struct time_fields time_fields;
	const struct time_format *time_format;
	struct level_source level_source;
	ARRAY(struct stage) stages;
	struct requirements requirements;

	bool first_only;         /* --first */
	bool skips_rest_of_line; /* the parser need only give each line's first match */
	bool wants_rest_of_line; /* the last line that -m takes may have further matches to give */
	bool inverts;         /* a stage turns to the lines without a match, and -m counts those */
	bool takes_notes;     /* lines that are not selected can leave notes too */
	bool may_give_up;     /* some regex can exhaust the backtracker, and so end a file early */
	bool goes_row_by_row; /* a stage must see each row before the next is sought */
};

typedef void batch_taker(void *context, struct batch *);

/* One for each thread and scan plan. */
struct scanner {
	const struct scan_plan *plan;
	struct parser_cache *cache;  /* NULL without a parser */
	struct parser_cache *second; /* for reading one line again; NULL until then */
	struct condition_tester *tester;
	struct pushdown *pushdown; /* NULL without requirements */
	struct line_clock clock;
	struct level_tracker levels;
	uint64_t bytes_scanned;
	size_t most_rows; /* in a batch. A stage that wastes many may lower it */

	/* For the block at hand */
	struct block_view *view;
	batch_taker *take;
	void *context;
	bool is_looking_ahead, is_done;

	struct stage_call calls[];
};

struct scanner *scanner_new(const struct scan_plan *);
void scanner_free(struct scanner *);

/* Scans the block from its result's `from` on. The taker gets each batch that has live rows. */
void scanner_scan(struct scanner *, struct block_view *, batch_taker *, void *context);

/*
 * For a block that can be scanned only in its turn: does ahead what can be done, by moving its
 * result's `from` past lines that have no match.
 */
void scanner_look_ahead(struct scanner *, struct block_view *);

/* Parses all of the block, only so that its notes tell which fields it has. */
void scanner_note_fields(struct scanner *, struct block_view *);

/*
 * Gives the taker the matches of one line that meet the conditions, for a mode that was given only
 * the line. It may be a copy from an earlier block.
 */
void scanner_rescan(struct scanner *, struct block_view *, const struct placed_line *,
                    batch_taker *, void *context);

/* Where the furthest attempt stopped in a line of the block that has no match. */
const char *scanner_furthest(struct scanner *, const struct block_view *, struct line);

/* For stages that make batches of their own: runs the stages from `first` on, and the taker. */
void scanner_run_stages(struct scanner *, size_t first, struct batch *);

/* Likewise: runs only those that test lines, from `first` up to the next that sees gaps. */
void scanner_test_lines(struct scanner *, size_t first, struct batch *);

#endif
