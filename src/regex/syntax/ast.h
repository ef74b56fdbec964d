/*
 * ast.h: the tree that every syntax is parsed into. Flags are gone by now: (?i)k is the set of
 * three characters, ^ is (?<!any), $ is (?!any), \< is (?<!\w)(?=\w), and x*+ is (?>x*).
 *
 * The parsers keep a tree's depth within a small multiple of RX_MAX_NESTING, so code that walks one
 * may recurse: see RX_STACK_SIZE. Sets and the nodes of literals are shared freely; no other node
 * has two parents.
 */
#ifndef REGEX_SYNTAX_AST_H
#define REGEX_SYNTAX_AST_H

#include "base/arena.h"
#include "regex/unicode/charset.h"

#define AST_UNBOUNDED UINT32_MAX

enum ast_kind {
	AST_SET,      /* one character of `set` */
	AST_SEQUENCE, /* the children one after another; with none, the empty string */
	AST_CHOICE,   /* one of two or more children, the earlier preferred */
	AST_REPEAT,   /* the child, `min` to `max` times, as few as possible if `lazy` */
	AST_GROUP,    /* the child, captured as `group` */
	AST_BOUNDARY, /* \b, or \B if `negated`; `set` holds the word characters */
	AST_LOOK,     /* the child matches ahead or `behind`, or does not if `negated` */
	AST_ATOMIC,   /* the child's first match, never given back */
	AST_BACKREF, /* the text of `group`, in any case if `ignore_case`; fails if that is unset */
	AST_KEEP,    /* \K, which never stands inside an AST_LOOK */

	/*
	 * The second child if the first holds, else the third. The first is an AST_LOOK, or one
	 * AST_BACKREF or a choice of them, which here only asks whether any of those groups is set.
	 */
	AST_CONDITIONAL,
	AST_IS_SET, /* `group` is set, or is not if `negated`. Only lowering makes these */
};

struct ast {
	enum ast_kind kind;
	bool lazy, negated, behind, ignore_case;
	uint32_t min, max;
	uint32_t group;
	const struct charset *set;
	struct ast **children;
	size_t count;
};

#define TOO_MANY_POSITIONS "the pattern expands past the limit of 2 million positions"

struct group_info {
	const char *name; /* or NULL */
	bool is_number;   /* grok's :int or :float */
};

/* A zeroed node with room for `count` children, or NULL if memory is short. */
struct ast *ast_new(struct arena *, enum ast_kind, size_t count);

/* Counts the groups in a tree that have this number. Sets *last to the last, if there is any. */
size_t ast_find_group(const struct ast *, uint32_t number, const struct ast **last);

#endif
