/*
 * regex.h: the engine's whole interface. It does no I/O, never exits and has no globals.
 *
 *	rx_parse	patterns -> an rx, whose groups and names can now be asked for
 *	rx_track	once for each group that the output needs; the others cost nothing
 *	rx_compile	from here on the rx is read-only, and threads may share it
 *	rx_matcher_new	one for each thread; automata grow with the input, and some are shared
 *	rx_start, then rx_next or rx_next_matches until there is no further match
 */
#ifndef REGEX_REGEX_H
#define REGEX_REGEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/span.h"
#include "base/text.h"

enum {
	RX_MAX_NESTING = 1000,
	RX_MAX_REPEAT = 32767,
	RX_MAX_POSITIONS = 2000000,
	RX_MAX_STEPS = 100000000, /* the most steps of backtracking for one line */

	/*
	 * The stack that a thread needs to call the engine, which recurses as deep as a pattern
	 * nests. The worst pattern takes under half of this, and few take more than 32 KiB.
	 */
	RX_STACK_SIZE = 4 << 20,
};

enum rx_status {
	RX_OK,
	RX_NONE,      /* no further match; no such group */
	RX_REFUSED,   /* a bad pattern, a limit, or a forced engine that cannot do the job */
	RX_GAVE_UP,   /* a line took RX_MAX_STEPS */
	RX_NO_MEMORY, /* a matcher that has returned this can only be freed */
};

struct rx;
struct rx_grok;
struct rx_matcher;

/* Patterns and options */

enum rx_syntax { RX_PERL, RX_EXTENDED, RX_BASIC, RX_FIXED };
enum rx_policy { RX_SYNTAX_DEFAULT, RX_GREEDY, RX_LONGEST, RX_POSIX };

/* The engines that can be asked for by name. Each is the NAME_engine of exec/engine.h. */
#define RX_ENGINES(ROW)                                                                            \
	ROW(RX_TDFA, tdfa)                                                                         \
	ROW(RX_TDFA0, tdfa0)                                                                       \
	ROW(RX_STADFA, stadfa)                                                                     \
	ROW(RX_MULTIPASS, multipass)                                                               \
	ROW(RX_NFA, nfa)                                                                           \
	ROW(RX_BACKTRACK, backtrack)

#define RX_ENUMERATOR(value, name) value,
enum rx_engine { RX_AUTO, RX_ENGINES(RX_ENUMERATOR) RX_ENGINE_COUNT };

/* Their names, indexed by value and ended by NULL. RX_SYNTAX_DEFAULT is "". */
extern const char *const rx_policy_names[];
extern const char *const rx_engine_names[];

/* Fast paths that tests and benchmarks turn off, to compare each with the plain way. */
enum rx_without {
	RX_WITHOUT_FIXED_TAGS = 1 << 0,
	RX_WITHOUT_DEAD_CODE_REMOVAL = 1 << 1,
	RX_WITHOUT_ALLOCATION = 1 << 2,
	RX_WITHOUT_MINIMIZATION = 1 << 3,
	RX_WITHOUT_ACCELERATION = 1 << 4,
	RX_WITHOUT_PREFILTER = 1 << 5,
	RX_WITHOUT_WIDE_VECTORS = 1 << 6,
	RX_WITHOUT_VECTORS = 1 << 7,
	RX_WITHOUT_WARM_UP = 1 << 8, /* all thresholds and budgets are tiny */
	RX_WITHOUT_DETERMINISTIC_POINTS = 1 << 9,
	RX_WITHOUT_COLUMNS = 1 << 10,
	RX_WITHOUT_CLASS_RUNS = 1 << 11,
	RX_WITHOUT_RULE_SETS = 1 << 12,     /* one automaton, however many the patterns */
	RX_WITHOUT_ONE_AUTOMATON = 1 << 13, /* a rule set, however few */
};

struct rx_pattern {
	const char *text;
	size_t length;
};

struct rx_options {
	enum rx_syntax syntax;
	enum rx_policy policy;
	enum rx_engine engine;
	bool ignore_case;
	bool whole_words; /* -w */
	bool whole_lines; /* -x */
	bool bytes;       /* each byte is a character */
	char terminator;  /* the terminator of every text that will be searched */

	/*
	 * Each text is one subject (a record, sed's pattern space, a field), even if it is empty.
	 * Line ends inside it are characters, a CRLF counting as one LF, and the byte at its end
	 * must be the terminator or a CR.
	 */
	bool one_subject;

	bool multiline; /* ^ and $ also hold at the LFs inside a subject: sed's M flag */
	bool dollar_before_last_lf; /* in RX_PERL, $ is \Z and not \z */
	bool sed;          /* RX_BASIC and RX_EXTENDED as GNU sed reads them, not as grep does */
	bool strict_posix; /* and as sed --posix does, without GNU's extensions */

	bool bare_class_is_set; /* in POSIX syntax, [:alpha:] is a set of letters, not a mistake */

	/* A . in a grok definition matches LF only after (?s), as it does in the pattern itself. */
	bool grok_dot_follows_pattern;

	const struct rx_grok *grok; /* the library for %{NAME}, or NULL; only rx_parse reads it */
	unsigned without;           /* a sum of enum rx_without */
};

/* The texts of the patterns must outlive the rx. With no patterns, nothing matches. */
enum rx_status rx_parse(struct rx **, const struct rx_pattern *, size_t count,
                        const struct rx_options *, struct error *);
void rx_free(struct rx *);

/* The highest group number of any pattern. */
size_t rx_group_count(const struct rx *);

/* The distinct group names of all patterns, in order; NULL past the last. */
const char *rx_name(const struct rx *, size_t index);

/* Whether some pattern spells a CR other than in a negated class or as \r?. */
bool rx_asks_for_cr(const struct rx *);

/* Whether some pattern spells a BOM (U+FEFF), or has a class that holds it and no ASCII. */
bool rx_asks_for_bom(const struct rx *);

/* Fields: the groups that a match reports */

/* A group by name or, if `name` is NULL, by number. */
struct rx_group {
	size_t number;
	const char *name;
	size_t name_length;
};

enum rx_detail { RX_LAST_CAPTURE, RX_EVERY_CAPTURE };

/*
 * Makes matches report the group as spans[*field]. RX_NONE if no pattern has the group. Asking
 * again gives the same field, and group 0 is always field 0. If nothing is tracked, the rx only
 * tells which lines match, which is faster.
 */
enum rx_status rx_track(struct rx *, struct rx_group, enum rx_detail, size_t *field);

/* Makes matches report where every group opened and closed: see rx_events. */
void rx_track_tree(struct rx *);

bool rx_group_repeats(const struct rx *, struct rx_group);   /* the group is inside a repeat */
bool rx_group_is_number(const struct rx *, struct rx_group); /* grok's :int or :float */

/* The name of a pattern's group, or NULL. */
const char *rx_group_name(const struct rx *, size_t pattern, size_t number);

enum rx_status rx_compile(struct rx *, struct error *);

/* Whether the patterns need backtracking, and so can give RX_GAVE_UP. */
bool rx_may_give_up(const struct rx *);

/*
 * Makes matchers skip a UTF-8 BOM that starts a line: rx_line includes it, but the pattern sees the
 * line without. Call it after rx_compile, and before the first matcher is made.
 */
void rx_skip_boms(struct rx *);

/*
 * Makes a compiled rx that only tells which lines match, and never gives up. It finds at least the
 * lines in some part of which one of the sources can match, taking that part as its subject. If
 * `like` has one_subject, the part may span lines, and then one of them is found. The sources need
 * only be parsed, and must outlive the result. RX_NONE if it would find every line, or be too
 * large.
 */
enum rx_status rx_superset(struct rx **, const struct rx *const *sources, size_t count,
                           const struct rx_options *like);

/* Matching */

/* The last match. It belongs to the matcher, at a fixed address, and changes with each rx_next. */
struct rx_match {
	size_t pattern; /* which pattern matched, from 0; set only if something is tracked */
	const struct span *spans; /* by field; this pointer may change with each match */
};

/* NULL if memory is short. */
struct rx_matcher *rx_matcher_new(const struct rx *);
void rx_matcher_free(struct rx_matcher *);
const struct rx_match *rx_match(const struct rx_matcher *);

/* Turns to a new text, whose bytes must stay as they are while matches are sought. */
void rx_start(struct rx_matcher *, const struct text *);

/*
 * Finds the next match, in whichever line; or, if nothing is tracked, the next line that has one.
 * Empty matches follow the manual's rules. After RX_GAVE_UP, rx_line tells which line took too
 * long, and the next call goes on after it.
 */
enum rx_status rx_next(struct rx_matcher *);

/* Successive matches of one pattern. They last until the next match is sought. */
struct rx_matches {
	const struct span *spans; /* those of match i start at spans[i * stride] */
	size_t count, stride;
	size_t pattern; /* always 0 if there is more than one match */
};

/*
 * As rx_next, but returns as many matches at once as can be had cheaply, from one to `most`. The
 * last of them becomes the current match. If nothing is tracked, each is some span inside its line.
 */
enum rx_status rx_next_matches(struct rx_matcher *, size_t most, struct rx_matches *);

/* The line of the last match. Asking for each match of a long line scans it only once. */
struct line rx_line(struct rx_matcher *);

/* Skips the remaining matches in the line of the last match. That match stays valid. */
void rx_skip_line(struct rx_matcher *);

/* All captures of a field tracked with RX_EVERY_CAPTURE. They last until the next call. */
enum rx_status rx_captures(struct rx_matcher *, size_t field, const struct span **, size_t *count);

/* Where a group other than 0 opens or closes. */
struct rx_event {
	const char *at;
	uint32_t group;
	bool closes;
};

/* The last match's events, in order and properly nested. Needs rx_track_tree. */
const struct rx_event *rx_events(const struct rx_matcher *, size_t *count);

/* Where the furthest attempt stopped in a line of the current text that has no match. */
enum rx_status rx_furthest(struct rx_matcher *, struct line, const char **stop);

/* Looking inside */

struct rx_count {
	size_t built, optimized;
};

struct rx_report {
	const char *engine, *policy;
	const char *vectors; /* the instructions that it may use on this machine */
	char reason[256], prefilter[200];
	size_t column_steps; /* 0 if steps in columns cannot serve the pattern */
	size_t groups, tags, fixed_tags;
	struct rx_count states, registers, operations;
};

/* The planner's decision, which no input changes. */
enum rx_status rx_explain(const struct rx *, struct rx_report *);

/* The engine that rx_explain names. */
const char *rx_engine_used(const struct rx_matcher *);

enum { RX_MOST_TIERS = 4 }; /* the chosen engine and those that it can fall back on */

struct rx_fallback {
	const char *engine;
	size_t steps;
};

/* What a matcher has done so far. */
struct rx_work {
	size_t steps; /* the bytes that its attempts have read, some of them more than once */
	struct rx_fallback fallbacks[RX_MOST_TIERS - 1]; /* the steps that fallback engines took */
	size_t fallback_count;
	bool has_prefilter;  /* a prefilter is in use right now */
	const char *vectors; /* the instructions that it has used, as rx_vector_path names them */
};

struct rx_work rx_work(const struct rx_matcher *);

/* "AVX2", "SSSE3", "NEON" or "scalar". */
const char *rx_vector_path(void);

enum rx_drawing { RX_DRAW_TNFA, RX_DRAW_TDFA };

/* Hands an automaton in Graphviz's language to `write`, piece by piece. */
enum rx_status rx_draw(const struct rx *, enum rx_drawing,
                       void (*write)(void *context, const char *piece), void *context,
                       struct error *);

/* Characters */

/* Unicode's simple case mappings. */
uint32_t rx_to_upper(uint32_t code);
uint32_t rx_to_lower(uint32_t code);

/* The columns that a terminal gives the character: 0, 1 or 2; -1 if it is not printable. */
int rx_width(uint32_t code);

/* Grok: a library of named patterns */

/* The built-in library, or NULL if memory is short. */
struct rx_grok *rx_grok_new(void);
void rx_grok_free(struct rx_grok *);

/*
 * Adds or overrides definitions from a file's `NAME pattern` lines. An error's offset is into
 * `text`. RX_NONE if the file defines nothing.
 */
enum rx_status rx_grok_load(struct rx_grok *, const char *text, size_t length, struct error *);

/* The definitions in name order; false past the last. */
bool rx_grok_definition(const struct rx_grok *, size_t index, const char **name,
                        const char **pattern);

#endif
