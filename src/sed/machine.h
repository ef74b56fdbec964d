/*
 * machine.h: runs a script on one line after another. It holds all that changes meanwhile, so each
 * thread has its own. machine.c has the commands, and matching.c addresses and substitution.
 */
#ifndef SED_MACHINE_H
#define SED_MACHINE_H

#include "sed/feed.h"
#include "sed/space.h"

enum range { RANGE_AHEAD, RANGE_OPEN, RANGE_CLOSED };

struct command_state {
	enum range range;
	uint64_t last_line;        /* of a range that ends at +N or ~N */
	struct template *template; /* of s, */
	size_t regex;              /* for this regex */
};

/* What a, r or R has queued for the end of the cycle. */
struct appendix {
	const char *path; /* for r; else so many of the queued bytes */
	size_t length;
};

struct machine {
	const struct script *script;
	const struct sed_options *options;
	char terminator;

	struct feed *feed; /* NULL for a script that needs nothing but the line in hand */
	struct outlet *output;
	const char *const *file_name; /* where the current one is kept */
	uint64_t line_number;

	struct space pattern, hold;
	bool hold_owed; /* h has run, but its copy is put off until either space is needed */
	struct buffer scratch, queued;
	ARRAY(struct appendix) appendices;
	bool replaced; /* since the last line was read or t jumped */

	struct command_state *states; /* by command */
	struct rx_matcher **matchers; /* by regex; each is made when first needed */
	size_t last_regex;
	struct expansion expansion;

	bool stopped;
	int quit_status;
	ARRAY(uint64_t) given_up; /* lines on which a regex took too many steps */
};

/* The caller then sets `output`, `file_name` and perhaps `feed`. */
void machine_start(struct machine *, const struct script *, const struct sed_options *);
void machine_end(struct machine *);

/* Forgets line numbers, ranges and the hold space: at the start, and for each file under -s. */
void machine_reset(struct machine *);

/* Runs one cycle of the script, on the next line. */
void machine_cycle(struct machine *, struct line);

/* Whether the command's addresses, of which it has one or two, select the current line. */
bool machine_selects(struct machine *, const struct command *);

/* Whether an s command changed the pattern space. */
bool machine_substitute(struct machine *, const struct command *);

/*
 * Appends the text with an s command applied, unless nothing is replaced: then it gives false.
 * The text is the pattern space or, if the script was compiled by line, any number of lines.
 */
bool machine_replace(struct machine *, const struct command *, const struct text *,
                     struct buffer *out);

#endif
