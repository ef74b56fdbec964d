/* options.h: what sed's command line asks for. cli/parse_sed.c fills it in. */
#ifndef SED_OPTIONS_H
#define SED_OPTIONS_H

#include "base/array.h"
#include "regex/regex.h"

enum sed_status { SED_SUCCESS, SED_BAD_USAGE, SED_BAD_INPUT, SED_FAILURE = 4 };

/* One -e or -f. As in GNU sed, -E affects only those after it. */
struct script_part {
	const char *argument;
	bool is_file;
	enum rx_syntax syntax;
};

struct sed_options {
	ARRAY(struct script_part) parts;
	char **files; /* one at least; "-" is standard input */
	size_t file_count;

	enum rx_syntax syntax; /* the syntax that the next -e or -f will get */
	bool quiet, separate, unbuffered, sandbox, bytes;
	bool posix;
	bool posixly_correct;   /* --posix was given, or POSIXLY_CORRECT is set */
	bool bare_class_is_set; /* POSIXLY_CORRECT is set, so [:alpha:] is a set of letters */
	bool in_place, follow_links;
	const char *suffix;
	char terminator;
	size_t line_length; /* for the l command; 0 never wraps */
	size_t block_size;  /* the size of an input block; 0 for the default */
	size_t threads;     /* 0: one per CPU */
};

#endif
