/*
 * options.h: the one table of options. Parsing, --help, the checks for conflicts, the shell
 * completions and the test of the manual all come from it.
 *
 * To add an option: give it an id here and a row in options.c, say in settings.c what it does to
 * the job, describe it in man/tagrep.1, and run `make update-completions`.
 */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <stdbool.h>

/* In the order of --help. */
enum option_id {
	OPT_PERL_REGEXP,
	OPT_EXTENDED_REGEXP,
	OPT_BASIC_REGEXP,
	OPT_FIXED_STRINGS,
	OPT_MATCHER,
	OPT_REGEXP,
	OPT_FILE,
	OPT_IGNORE_CASE,
	OPT_NO_IGNORE_CASE,
	OPT_WORD_REGEXP,
	OPT_LINE_REGEXP,
	OPT_POLICY,
	OPT_BYTES,
	OPT_GROK,
	OPT_GROK_FILE,
	OPT_GROK_LIST,
	OPT_PARSE,

	OPT_INVERT_MATCH,
	OPT_AND,
	OPT_NOT,
	OPT_WHERE,
	OPT_LEVEL,
	OPT_FIRST,
	OPT_MAX_COUNT,
	OPT_STRICT,

	OPT_SINCE,
	OPT_UNTIL,
	OPT_TIME,
	OPT_TIME_FORMAT,
	OPT_ZONE,
	OPT_ASSUME_SORTED,

	OPT_ONLY_MATCHING,
	OPT_COUNT,
	OPT_COUNT_MATCHES,
	OPT_FILES_WITH_MATCHES,
	OPT_FILES_WITHOUT_MATCH,
	OPT_QUIET,
	OPT_AFTER_CONTEXT,
	OPT_BEFORE_CONTEXT,
	OPT_CONTEXT,
	OPT_GROUP_SEPARATOR,
	OPT_NO_GROUP_SEPARATOR,

	OPT_PRINT,
	OPT_JSON,
	OPT_CSV,
	OPT_TSV,
	OPT_TREE,
	OPT_FIELDS,
	OPT_NUMBER,
	OPT_HISTORY,
	OPT_NO_HEADER,
	OPT_RAW_CELLS,
	OPT_HASH_KEY_FILE,

	OPT_TALLY,
	OPT_GROUP_BY,
	OPT_CALC,
	OPT_EVERY,
	OPT_KINDS,
	OPT_SORT,
	OPT_REVERSE,
	OPT_WEIGHT,

	OPT_REPLACE,
	OPT_LITERAL_TEMPLATE,
	OPT_MATCHING,
	OPT_MUST_MATCH,
	OPT_DIFF,
	OPT_IN_PLACE,
	OPT_SED,

	OPT_WITH_FILENAME,
	OPT_NO_FILENAME,
	OPT_LINE_NUMBER,
	OPT_BYTE_OFFSET,
	OPT_UNIX_BYTE_OFFSETS,
	OPT_INITIAL_TAB,
	OPT_NULL,
	OPT_LABEL,
	OPT_COLOR,
	OPT_LINE_BUFFERED,
	OPT_NO_MESSAGES,
	OPT_NO_PROGRESS,

	OPT_RECURSIVE,
	OPT_DEREFERENCE_RECURSIVE,
	OPT_DIRECTORIES,
	OPT_DEVICES,
	OPT_INCLUDE,
	OPT_EXCLUDE,
	OPT_EXCLUDE_FROM,
	OPT_EXCLUDE_DIR,

	OPT_ENCODING,
	OPT_BINARY,
	OPT_NULL_DATA,
	OPT_RECORD_START,
	OPT_RECORD_TIMEOUT,
	OPT_ARCHIVES,
	OPT_STRIP_ANSI,
	OPT_TEXT,
	OPT_SKIP_BINARY,
	OPT_BINARY_FILES,
	OPT_MAX_LINE,
	OPT_THREADS,

	OPT_ENGINE,
	OPT_EXPLAIN,
	OPT_DOT,
	OPT_STATS,
	OPT_VERSION,
	OPT_HELP,

	OPTION_COUNT
};

enum option_trait {
	FROM_GREP = 1 << 0,      /* so its long names may be abbreviated */
	HIDDEN = 1 << 1,         /* from --help and the completions */
	VALUE_OPTIONAL = 1 << 2, /* and then only given after = */
	REPEATS = 1 << 3,        /* each time adds to the last */

	/* Kinds of option, for `refuses` and `needs`. */
	EXTRACTS = 1 << 4,
	REWRITES = 1 << 5,
	EDITS = 1 << 6,
	TALLIES = 1 << 7,
	WRITES_JSON = 1 << 8,
	DECODES = 1 << 9,
	INSPECTS = 1 << 10,
	MAKES_RECORDS = 1 << 11,
	WRITES_COLUMNS = 1 << 12,
	PARSES = 1 << 13,
	FINDS_KINDS = 1 << 14,
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that a row reads */
struct option_spec {
	char letter;       /* or 0 */
	const char *name;  /* the long one, or NULL */
	const char *value; /* what it takes, as --help calls it; NULL if nothing */
	const char *help;
	unsigned traits;
	unsigned refuses;           /* kinds of other option that it cannot go with */
	unsigned unless;            /* a kind that lifts that refusal */
	unsigned needs;             /* a kind that must be given with it */
	const char *const *choices; /* the values to offer, ended by NULL; "" is none */
	const char *alias;          /* another long name */
	const char *heading;        /* of the group that starts with this option */
};

extern const struct option_spec option_specs[OPTION_COUNT];

#endif
