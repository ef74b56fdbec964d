/* strategy.h: looks at a script, and picks the fastest way to run it that gives the same output. */
#ifndef SED_STRATEGY_H
#define SED_STRATEGY_H

#include "sed/script.h"

enum sed_method {
	/* It carries something from line to line, so one machine sees them all. */
	METHOD_SERIAL,

	/* In the others, threads take a block each. Here they run the script on every line; */
	METHOD_EVERY_LINE,

	/* here only on those in which `line_finder` finds that one of its regexes matches; */
	METHOD_MATCHING_LINES,

	/* and plain s commands each take one pass over the whole block, as -W does. */
	METHOD_PASSES,
};

struct sed_strategy {
	enum sed_method method;
	struct rx *line_finder;
	ARRAY(struct rx_pattern) patterns; /* the line finder's */
	bool keeps_other_lines;            /* or deletes them */
};

/* For a script that is parsed, but not yet compiled. */
void strategy_choose(struct sed_strategy *, const struct sed_script *, const struct sed_options *);
void strategy_free(struct sed_strategy *);

#endif
