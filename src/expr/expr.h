/*
 * expr.h: the inside of a template, for the code that builds or runs one.
 *
 * A template is a list of pieces, each a literal and then a value, and a last literal. A value
 * comes from a field and goes through a chain of modifiers:
 *
 *	id=$1 ${2:upper}!	["id=" group 1] [" " group 2, upper] "!"
 */
#ifndef EXPR_EXPR_H
#define EXPR_EXPR_H

#include "base/array.h"
#include "output/expansion.h"

/* What a piece takes of its field. */
enum piece_kind {
	PIECE_FIELD,
	PIECE_CAPTURE, /* the one at `index`, which counts from the end if negative */
	PIECE_COUNT,
	PIECE_CAPTURES, /* each goes through the modifiers before MODIFY_JOIN or MODIFY_ARRAY */
	PIECE_UNSET, /* nothing, for MODIFY_DEFAULT to fill: a literal that modifiers can change */
	PIECE_TREE,  /* the match's parse tree less its opening brace, so that fields can lead */
	PIECE_KEYS, /* all the line's keys as JSON, without braces; after a comma if `index` is 1 */
};

enum modification {
	MODIFY_START,
	MODIFY_END,
	MODIFY_JOIN,
	MODIFY_ARRAY, /* joins, and adds brackets */
	MODIFY_DEFAULT,
	MODIFY_UPPER,
	MODIFY_LOWER,
	MODIFY_UPPER_FIRST,
	MODIFY_LOWER_FIRST,
	MODIFY_JSON,
	MODIFY_JSON_NUMBER,
	MODIFY_CSV,
	MODIFY_RAW_CSV,
	MODIFY_TSV,
	MODIFY_SHELL,
	MODIFY_UNQUOTE,
	MODIFY_URLDECODE,
	MODIFY_HASH,
	MODIFY_TIME,
};

/* A run of bytes in one of the template's buffers. */
struct extent {
	size_t offset, length;
};

struct modifier {
	enum modification kind;
	struct extent argument;
	bool conditional; /* it applies only if the value in `slot` is empty */
	size_t slot;
};

/* The values that template_expand writes in its own loop: a slot, bare or in one format. */
enum shortcut {
	SHORTCUT_BARE,
	SHORTCUT_JSON,
	SHORTCUT_TYPED, /* JSON, of a value that has a type of its own */
	SHORTCUT_NUMBER,
	SHORTCUT_CSV,
	SHORTCUT_TSV,
	SHORTCUT_NONE
};

struct piece {
	struct extent literal;
	struct field field;
	enum shortcut shortcut;
	enum piece_kind kind;
	int64_t index;
	size_t first_modifier, modifier_count;
};

/* A value of the source that a template names without a :default. */
struct needed_field {
	char *name;
	size_t slot;
};

struct template
{
	ARRAY(struct piece) pieces;
	ARRAY(struct modifier) modifiers;
	struct buffer literals; /* add to it to extend the last literal, which starts at `tail` */
	size_t tail;
	struct buffer arguments;
	struct field_source *source;
	bool bytes;
	ARRAY(struct needed_field) needed;

	/* For PIECE_KEYS: what --number names, and the fields that -n and its like add. */
	ARRAY(size_t) number_slots;
	ARRAY(const char *) added_names;
};

/* The source may be NULL if all values will be plain slots. */
struct template *template_new(struct field_source *, bool bytes);

static inline bool
template_has_keys(const struct template *template)
{
	return template->source != NULL && template->source->has_keys;
}

/* Adds a value after the literals so far. The result is good until the next is added. */
struct piece *template_add_value(struct template *, enum piece_kind, struct field);

/* Adds to the chain of the last value. The result is good until the next is added. */
struct modifier *template_add_modifier(struct template *, enum modification, const char *argument,
                                       size_t length);

/* Appends the value of any piece: the plain twin of the shortcuts. */
void piece_expand(const struct template *, const struct piece *, struct expansion *,
                  struct buffer *out);

/* Appends the value of PIECE_TREE, given the source's regex if it has one. */
void tree_expand(const struct rx *, struct expansion *, struct buffer *out);

/* Appends the value of PIECE_KEYS. With `follows`, other fields stand before it. */
void json_keys_expand(const struct template *, bool follows, struct expansion *,
                      struct buffer *out);

/* Appends a value as JSON of its type. Text that has none, KEY_ABSENT, is a string. */
void json_value_expand(struct span, enum key_type, bool as_number, struct expansion *,
                       struct buffer *out);

#endif
