/* script.h: a sed script as a flat list of commands. Once built it is read-only. */
#ifndef SED_SCRIPT_H
#define SED_SCRIPT_H

#include "base/arena.h"
#include "base/intern.h"
#include "parse/parser.h"
#include "sed/options.h"
#include "sed/replacement.h"
#include "sed/transliteration.h"

/* The index for the empty regex, which stands for whichever was used last. */
#define LAST_REGEX SIZE_MAX

#define NO_PREVIOUS_REGEX "no previous regular expression"

/* The file index of a command that has no file. */
#define NO_FILE UINT32_MAX

struct sed_regex {
	struct rx_pattern pattern;
	struct rx_options options;
	struct rx *rx;
	bool in_address;

	/* Once the script is compiled */
	struct parser *parser; /* the parser owns `rx` */
	struct schema schema;
	size_t columns[REPLACEMENT_GROUPS]; /* by group number; NOWHERE if no replacement uses it */
};

enum sed_address_kind {
	ADDRESS_NONE,
	ADDRESS_LINE,     /* N */
	ADDRESS_LAST,     /* $ */
	ADDRESS_REGEX,    /* /regex/ */
	ADDRESS_STEP,     /* N~step */
	ADDRESS_FURTHER,  /* +step */
	ADDRESS_MULTIPLE, /* ~step */
};

struct sed_address {
	enum sed_address_kind kind;
	uint64_t line, step;
	size_t regex;
};

struct sed_substitution {
	size_t regex;
	struct sed_replacement replacement;
	uint64_t occurrence; /* the first match to replace, from 1 */
	bool global, print;
};

struct sed_command {
	char name;
	bool negated;
	bool prepends; /* 0r */
	struct sed_address from, to;

	size_t jump;    /* b, t, T: the index of the target; {: that of its } */
	int64_t number; /* l, q, Q; -1 if not given */

	/* a, i, c: the text, with its newline unless empty; r: a path; :, b, t, T: a label */
	const char *text;
	size_t length;

	uint32_t file; /* w, W, s: an index in the script's `written`; R: in its `read` */
	struct sed_substitution *substitution;
	struct transliteration *transliteration;
};

struct sed_script {
	ARRAY(struct sed_command) commands;
	ARRAY(struct sed_regex) regexes;
	struct intern_table written, read; /* names of files */
	bool quiet;                        /* by -n, or by #n at the start */
	struct arena arena;
};

/* Reads and parses all the parts. A failure is reported here. Free the script in either case. */
enum sed_status script_parse(struct sed_script *, const struct sed_options *);

/*
 * Readies the regexes to match in the pattern space or, with `by_line`, in whole blocks of lines.
 * A failure is reported here.
 */
bool script_compile(struct sed_script *, bool by_line);

/* The options under which a regex finds in a block of lines what it would find in each line. */
struct rx_options regex_options_by_line(const struct sed_regex *);

void script_free(struct sed_script *);

#endif
