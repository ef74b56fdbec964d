/*
 * parser.h: what the parsers of all syntaxes share: the cursor, errors, limits, the numbering of
 * groups, and the making of nodes.
 *
 * Once `status` holds a failure, functions that return a node return NULL, and those that return a
 * bool return false. The functions that make nodes take NULL for a child and pass the failure on,
 * so calls can nest unchecked.
 */
#ifndef REGEX_SYNTAX_PARSER_H
#define REGEX_SYNTAX_PARSER_H

#include <string.h>

#include "base/utf8.h"
#include "regex/regex.h"
#include "regex/syntax/cache.h"
#include "regex/unicode/charset_builder.h"

struct syntax_flags {
	bool ignore_case, multiline, dot_all, extended;
};

/* A grok definition that is being read in the place of its %{NAME}. */
struct grok_expansion {
	const char *name;
	const char *site; /* the outermost %{, in the user's pattern */
	const struct grok_expansion *outer;
};

/* A backreference, which may come before its group and so is checked at the end. */
struct group_reference {
	struct ast *node;
	const char *name; /* or NULL, if the node has the number */
	const char *at;
	const struct grok_expansion *expansion;
};

struct regex_parser {
	const char *at, *end; /* what is left of the pattern, or of a grok definition */
	const char *begin;    /* the start of the pattern */
	const struct rx_options *options;
	struct arena *arena;
	struct error *error;
	enum rx_status status;

	struct syntax_flags flags;
	bool quoting;           /* between \Q and \E */
	bool looking;           /* inside a lookaround */
	uint32_t closed_groups; /* POSIX: a bit for each group that \1 to \9 may name here */
	const struct grok_expansion *expansion;
	size_t leaves;   /* nodes without children so far */
	size_t expanded; /* bytes of grok definitions read so far */

	unsigned depth;   /* how many groups are open */
	unsigned deepest; /* the deepest nesting within the item being read: see syntax_repeat */
	bool asks_for_cr, asks_for_bom;
	uint32_t last_bytes; /* under --bytes: the last characters spelled, the latest lowest */
	uint32_t last_group;

	ARRAY(struct group_info) groups;
	ARRAY(struct group_reference) references;
	ARRAY(struct ast *) pending; /* the children so far of all open sequences and choices */
	struct syntax_cache *cache;
};

/* The cursor */

enum { SYNTAX_END = -1 };

/* The byte `ahead` of the cursor, or SYNTAX_END. */
static inline int
syntax_peek(const struct regex_parser *parser, size_t ahead)
{
	return ahead < (size_t)(parser->end - parser->at) ? (uint8_t)parser->at[ahead] : SYNTAX_END;
}

static inline bool
syntax_sees(const struct regex_parser *parser, const char *token)
{
	for (size_t i = 0; token[i] != '\0'; i++)
		if (syntax_peek(parser, i) != token[i])
			return false;
	return true;
}

static inline bool
syntax_takes(struct regex_parser *parser, const char *token)
{
	if (!syntax_sees(parser, token))
		return false;
	parser->at += strlen(token);
	return true;
}

static inline bool
is_one_of(int byte, const char *bytes)
{
	return byte > 0 && strchr(bytes, byte) != NULL;
}

static inline bool
is_digit(int byte)
{
	return byte >= '0' && byte <= '9';
}

static inline bool
is_letter(int byte)
{
	return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

/* Takes a character; there must be one. */
uint32_t syntax_character(struct regex_parser *);

/* To be called for each character that an escape spells; syntax_character calls it for others. */
void syntax_note_character(struct regex_parser *, uint32_t code);

/* Takes at most `most` digits; false if there is none. A huge value stops growing at 2^27. */
bool syntax_number(struct regex_parser *, uint32_t base, size_t most, uint32_t *value);

/* Failures. Only the first is kept. */

#define MISPLACED_CLASS "character class syntax is [[:space:]], not [:space:]"

void *syntax_refuse(struct regex_parser *, const char *at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void *syntax_no_memory(struct regex_parser *);

/* How much of [from, to) a message should quote, for "%.*s". */
int syntax_quotable(const char *from, const char *to);

/* Memory in the arena, zeroed. */
void *syntax_allocate(struct regex_parser *, size_t size);

/* Sets */

/* An empty builder under the current flags. */
struct charset_builder syntax_builder(const struct regex_parser *);

/* A node for one character of the builder's set. This frees the builder. Equal sets are shared. */
struct ast *syntax_set(struct regex_parser *, struct charset_builder *);

struct ast *syntax_literal(struct regex_parser *, uint32_t code);
struct ast *syntax_any(struct regex_parser *);

/* Any character but the separator of lines; simply any, if the subject cannot hold one. */
struct ast *syntax_any_but(struct regex_parser *, char separator);

/* The set of \d, \h, \s or \w, by the letter in either case. False, and no failure, for others. */
bool syntax_shorthand(const struct regex_parser *, int letter, struct charset *);

struct ast *syntax_class(struct regex_parser *, const struct charset *, bool negated);

/* Assertions */

enum look_side { AHEAD, BEHIND };

struct ast *syntax_look(struct regex_parser *, enum look_side, bool negated, struct ast *child);
struct ast *syntax_boundary(struct regex_parser *, bool negated);

/* A word's end (AHEAD) or start (BEHIND). */
struct ast *syntax_word_edge(struct regex_parser *, enum look_side);

/* The subject's end (AHEAD) or start (BEHIND). */
struct ast *syntax_subject_edge(struct regex_parser *, enum look_side);

/* A line's end or start: the subject's, or a place next to the separator. */
struct ast *syntax_line_edge(struct regex_parser *, enum look_side, char separator);

bool syntax_subject_has_lines(const struct regex_parser *);

/* Structure */

struct ast *syntax_node(struct regex_parser *, enum ast_kind, size_t count);
struct ast *syntax_leaf(struct regex_parser *, enum ast_kind, const struct charset *);
struct ast *syntax_wrap(struct regex_parser *, enum ast_kind, struct ast *child);
struct ast *syntax_pair(struct regex_parser *, enum ast_kind, struct ast *first,
                        struct ast *second);

/* syntax_gather makes a sequence or choice of the nodes pushed since `pending.count` was `base`. */
bool syntax_push(struct regex_parser *, struct ast *);
struct ast *syntax_gather(struct regex_parser *, enum ast_kind, size_t base);

/* Goes one level deeper, within the limit. The caller takes it off `depth` again. */
bool syntax_descend(struct regex_parser *, const char *at);

/* Numbers the next group; 0 on failure. Its name must be in the arena. */
uint32_t syntax_open_group(struct regex_parser *, struct group_info, const char *at);
struct ast *syntax_group(struct regex_parser *, uint32_t number, struct ast *child);

struct quantifier {
	const char *at;
	uint32_t min, max;
	bool lazy, possessive;
};

/*
 * An atom and its quantifiers: call syntax_begin_item, then syntax_repeat for each quantifier, then
 * syntax_end_item.
 */
struct quantified_atom {
	struct ast *node;
	bool repeated;
	bool asked_for_cr; /* the parser's state before the atom */
	unsigned deepest;
};

struct quantified_atom syntax_begin_item(struct regex_parser *);
void syntax_repeat(struct regex_parser *, struct quantified_atom *, struct quantifier);
struct ast *syntax_end_item(struct regex_parser *, const struct quantified_atom *);

/* Refuses `what`, which only has a meaning where paths have priorities, under the posix policy. */
bool syntax_needs_priorities(struct regex_parser *, const char *at, const char *what);

#endif
