/* strategy.h: looks at a script, and picks the fastest way to run it that gives the same output. */
#ifndef SED_STRATEGY_H
#define SED_STRATEGY_H

#include "sed/script.h"

enum sed_method {
	/* The script keeps state from line to line, so one machine sees all lines. */
	METHOD_SERIAL,

	/* Threads take a block each, here and below, and run the script on every line. */
	METHOD_EVERY_LINE,

	/* The script runs only on the lines in which `line_finder` finds one of its regexes. */
	METHOD_MATCHING_LINES,

	/* The script is plain s commands, and each makes one pass over the block, as -W does. */
	METHOD_PASSES,
};

struct sed_strategy {
	enum sed_method method;
	struct rx *line_finder;
	ARRAY(struct rx_pattern) patterns; /* the patterns of the line finder */
	bool keeps_other_lines; /* lines that it does not find are printed; else they are deleted */
};

/* The script must be parsed, but not yet compiled. */
void strategy_choose(struct sed_strategy *, const struct sed_script *, const struct sed_options *);
void strategy_free(struct sed_strategy *);

#endif
