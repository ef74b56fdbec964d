/*
 * pushdown.h: skips, before they are parsed or cut into records, the lines that cannot be selected.
 *
 * A *requirement* is a regex that matches in every line that can be: for --where path=/login it is
 * /login. A block is searched for one requirement, and the parser gets a list of the lines or
 * records that have it. The stages still test those, so they alone decide the result.
 *
 * Which requirement is used, if any, is decided by timing each of them on some blocks. So no
 * message may depend on what was skipped, and two rules see to that:
 *
 * - Past a file's first ALWAYS_CHECKED bytes, a line that fails any requirement is *excused*,
 *   whether or not it was skipped. It is not reported for failing to parse, or for a value or a
 *   time that cannot be read.
 * - Some warnings say that no line fitted the format, had a key, or had a number in a field. No
 *   line is skipped until the file's committed blocks have ruled those out.
 *
 * The plain twin parses every line. RX_WITHOUT_PREFILTER chooses it.
 */
#ifndef SCAN_PUSHDOWN_H
#define SCAN_PUSHDOWN_H

#include "parse/parser.h"
#include "scan/view.h"

enum { ALWAYS_CHECKED = 64 << 10, MOST_REQUIREMENTS = 8 };

struct requirement {
	const struct rx *rx; /* It is matched against lines, even if the unit is the record. */
	uint64_t compared_columns; /* as in struct required_text */

	/* It owns the rest, of which each may be NULL or empty. */
	struct rx *superset;   /* `rx`, unless that is the regex of an --and */
	struct rx *parsed;     /* The superset points into this regex's tree. */
	struct buffer pattern; /* the text of `parsed` */
	struct buffer origin;  /* the part of the command that requires it, for --explain */
};

/* All the requirements of a bound plan. Threads share them. */
struct requirements {
	struct requirement at[MOST_REQUIREMENTS];
	size_t count;
	unsigned without; /* a sum of enum rx_without */

	/* A longer line is always parsed, since it may break a limit of the parser. */
	size_t longest_skipped;

	bool watches_fields; /* A field that no line has is reported. */
	bool watches_fit;    /* So is a file of which no line fits the format. */
	bool hides_misfits; /* A requirement is from --where, so the count of misfits may be low. */
};

/* A bit for each requirement that may skip lines, given the notes on the lines before them. */
unsigned requirements_usable(const struct requirements *, const struct schema *,
                             const struct notes *);

/* One thread's state. NULL if there are no requirements, and the functions below accept that. */
struct pushdown *pushdown_new(const struct requirements *);
void pushdown_free(struct pushdown *);

/*
 * Turns to the block from its result's `from` on. If lines are to be skipped, it returns true and
 * lists the others in the parser's input.
 */
bool pushdown_start(struct pushdown *, const struct block_view *, bool takes_notes,
                    struct parser_input *);

/* Notes the time that the block took, once it has been scanned to its end. */
void pushdown_finish(struct pushdown *);

/* The start of the block's first line from `at` on that was not skipped, or the block's end. */
const char *pushdown_next_parsed(const struct pushdown *, const char *at);

/* Whether nothing is to be reported about a line of the batch. */
bool pushdown_excuses(struct pushdown *, const struct batch *, struct line);

#endif
