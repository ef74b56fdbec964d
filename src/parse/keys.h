/*
 * keys.h: what the formats share whose lines name their own fields, JSON and logfmt: the set of
 * keys that a command asks for, and the forms in which a parser hands values back.
 *
 * All here, and in the parsers, ends the program if memory is short, as buffer.h does.
 */
#ifndef PARSE_KEYS_H
#define PARSE_KEYS_H

#include <stdint.h>
#include <string.h>

#include "base/arena.h"
#include "base/array.h"
#include "base/buffer.h"
#include "base/utf8.h"
#include "batch/value.h"

#define JSON_DEEPEST 10000 /* how far keys and arrays may nest */

/* Why a line does not fit. */
struct key_fault {
	size_t offset;      /* of the first byte that cannot be right; the length if cut short */
	const char *reason; /* a constant phrase in lower case */
};

/* A wanted name, or the part of one before a dot: "a.b.c" makes the nodes a, a.b and a.b.c. */
struct key_node {
	const char *name;
	size_t size;
	size_t wanted;    /* its position in the set's `indices`, or KEY_NOT_WANTED */
	size_t prefix;    /* how many bytes the names below it share: its own and a dot */
	uint64_t lengths; /* for each name below, the bit of its length past the prefix, mod 64 */
	ARRAY(struct key_node *) below; /* children, their children and so on */
};

#define KEY_NOT_WANTED SIZE_MAX

/* A zeroed set is empty and ready. Once a parser has it, it is read-only; threads may share it. */
struct keyset {
	struct key_node root;
	ARRAY(size_t) indices; /* of the wanted names, in the order of adding */
	struct arena arena;
};

/* Asks that the value of `name`, which is copied and is not yet wanted, be stored at `index`. */
void keyset_add(struct keyset *, const char *name, size_t size, size_t index);

void keyset_free(struct keyset *);

/* The node that `key`, which may hold dots, names inside `parent`; NULL if there is none. */
static inline struct key_node *
keyset_find(const struct key_node *parent, const char *key, size_t size)
{
	if (!(parent->lengths >> size % 64 & 1))
		return NULL;
	for (size_t i = 0; i < parent->below.count; i++) {
		struct key_node *node = parent->below.at[i];

		if (node->size - parent->prefix == size &&
		    memcmp(node->name + parent->prefix, key, size) == 0)
			return node;
	}
	return NULL;
}

/* A key with its value, or an element of an array, whose key is unset. */
struct key_entry {
	struct span key, value;
	struct value_detail detail;
};

/*
 * All the entries of a line or an array. A zeroed list is empty and ready, and can be filled again
 * and again. Its spans point into the line or into `scratch`, and TEXT_PADDING bytes follow each.
 */
struct key_list {
	ARRAY(struct key_entry) entries;
	struct buffer scratch;
};

void key_list_free(struct key_list *);

/*
 * Where a parser puts the values of the wanted keys. For each key, a line that fits sets
 * `spans[index]` and `details[index]`. The caller may point the two elsewhere between lines.
 */
struct key_values {
	const struct keyset *keys;
	struct span *spans;
	struct value_detail *details;
	bool is_new_shape; /* the JSON line just parsed may have keys that no earlier one had */

	struct buffer unescaped; /* the values that had escapes; the caller frees it */
	const char *text_end;
};

/* Drops the unescaped values so far. Until the next call, all lines must end by `text_end`. */
static inline void
key_values_reset(struct key_values *values, const char *text_end)
{
	values->unescaped.length = 0;
	values->text_end = text_end;
}

/* The rest is for the parsers. */

/* Room for all the values from `line` to the text's end, so that none moves those before it. */
static inline struct buffer *
key_values_room(struct key_values *values, const char *line)
{
	if (values->unescaped.length == 0)
		buffer_reserve(&values->unescaped, (size_t)(values->text_end - line));
	return &values->unescaped;
}

static inline void
key_clear_value(struct span *span, struct value_detail *detail)
{
	*span = (struct span){ NULL, NULL };
	*detail = (struct value_detail){ TYPE_ABSENT, { NULL, NULL } };
}

/* Makes every wanted key absent. */
static inline void
key_values_clear(struct key_values *values)
{
	for (size_t i = 0; i < values->keys->indices.count; i++) {
		size_t index = values->keys->indices.at[i];

		key_clear_value(&values->spans[index], &values->details[index]);
	}
}

/* Empties the list, with room to unescape `size` bytes without the scratch moving. */
void key_list_reset(struct key_list *, size_t size);

void key_list_add(struct key_list *, const struct key_entry *);

/* Of the entries with one key, keeps the position of the first and the value of the last. */
void key_list_merge_duplicates(struct key_list *);

#endif
