/*
 * machine.h: runs a script on one line after another. It holds all that changes meanwhile, so each
 * thread has its own. machine.c has the commands, and matching.c addresses and substitution.
 */
#ifndef SED_MACHINE_H
#define SED_MACHINE_H

#include "sed/input_files.h"
#include "sed/space.h"

enum sed_range_state { RANGE_AHEAD, RANGE_OPEN, RANGE_CLOSED };

struct sed_command_state {
	enum sed_range_state range;
	uint64_t last_line;            /* where a range with +N or ~N ends */
	struct template template;      /* the replacement of an s command */
	const struct sed_regex *regex; /* the regex that `template` was compiled for, or NULL */
};

/* What a, r or R has queued for the end of the cycle. */
struct queued_append {
	const char *path; /* the file of r, or NULL */
	size_t length;    /* the length of the text of a or R, which is in the machine's `queued` */
};

struct sed_machine {
	const struct sed_script *script;
	const struct sed_options *options;
	char terminator;

	struct input_files *files; /* NULL when the script runs in parallel */
	struct sed_output *output;
	const char *const *file_name; /* points to the current file's name, for F */
	uint64_t line_number;

	struct sed_space pattern, hold;
	bool hold_deferred; /* h has run, but its copy is put off until either space is needed */
	struct buffer scratch, queued;
	ARRAY(struct queued_append) appends;
	bool replaced; /* an s command has succeeded since the last line was read, or t or T ran */

	struct sed_command_state *states; /* by command */
	struct parser_cache **caches;     /* by regex; each is made when first needed */
	bool *used_by_s;                  /* by regex: whether an s command has run with it */
	size_t last_regex;

	struct expansion expansion;

	bool stopped;
	int quit_status;
	ARRAY(uint64_t) given_up; /* lines on which a regex took too many steps */
};

/* The caller then sets `output`, `file_name` and perhaps `files`. */
void machine_start(struct sed_machine *, const struct sed_script *, const struct sed_options *);
void machine_end(struct sed_machine *);

/* Forgets line numbers, ranges and the hold space: at the start, and for each file under -s. */
void machine_reset(struct sed_machine *);

/* Runs one cycle of the script, on the next line. */
void machine_cycle(struct sed_machine *, struct line);

/* Whether the command's addresses, of which it has one or two, select the current line. */
bool machine_selects(struct sed_machine *, const struct sed_command *);

/* Whether an s command changed the pattern space. */
bool machine_substitute(struct sed_machine *, const struct sed_command *);

/*
 * Appends the text with an s command applied. If nothing is replaced, appends nothing and returns
 * false. The text is the pattern space or, if the script was compiled by line, any number of lines.
 */
bool machine_replace(struct sed_machine *, const struct sed_command *, const struct text *,
                     struct buffer *out);

#endif
