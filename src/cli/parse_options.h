/*
 * parse_options.h: reads a command line by a table of options, one argument at a time. tagrep's
 * options are one such table, and those of --sed another.
 *
 * The rules are those of GNU getopt_long, which cannot be used here because it lets every long
 * option be abbreviated: --cou must go on meaning --count, whatever options are added.
 */
#ifndef CLI_PARSE_OPTIONS_H
#define CLI_PARSE_OPTIONS_H

#include <stddef.h>

#include "base/arena.h"
#include "base/nearest.h"
#include "cli/options.h"

struct option_table {
	const struct option_spec *specs;
	size_t count;

	/* Every long name may be abbreviated, not only grep's, and messages are getopt's own. */
	bool like_getopt;

	const struct option_spec *number; /* the option whose value -NUM gives, or NULL */
	char synonym[2];                  /* the first letter is read as the second */

	/* NULL, or as suggest_option: the end of the message about an unknown option. */
	const char *(*suggest)(const char *option, size_t length, struct nearest *);
};

/* Set `table`, `words` and `texts`, and zero the rest. */
struct option_parser {
	const struct option_table *table;
	char **words;        /* the words still to be read, ended by NULL */
	struct arena *texts; /* where the values of -NUM are copied, if the table has -NUM */

	const char *letters; /* the rest of a word of short options, or NULL */
	bool options_ended;
};

struct argument {
	enum option_id id;     /* the option's index in the table, even if that is sed's */
	const char *value;     /* an operand, an option's value, or NULL */
	bool is_short;         /* the option was given by its letter */
	const char *next_word; /* after a long option whose optional value was left out; or NULL */
};

enum parsed_kind {
	PARSED_END,
	PARSED_OPTION,
	PARSED_OPERAND,
	PARSED_MISTAKE, /* a message has been printed; the caller adds the usage */
};

enum parsed_kind option_parser_next(struct option_parser *, struct argument *);

#endif
