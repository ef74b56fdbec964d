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
#include "base/inline.h"
#include "base/padded.h"
#include "base/utf8.h"
#include "batch/value.h"

#define JSON_DEEPEST 10000 /* how far keys and arrays may nest */

/* Why a line does not fit. */
struct key_fault {
	size_t offset;      /* of the first byte that cannot be right; the length if cut short */
	const char *reason; /* a constant phrase in lower case */
};

extern const char json_too_deep[]; /* the reason for a line that is past JSON_DEEPEST */

enum { KEY_BUCKETS = 64 };

/* A wanted name, or the part of one before a dot: "a.b.c" makes the nodes a, a.b and a.b.c. */
struct key_node {
	size_t index;  /* as given to keyset_add, or KEY_NOT_WANTED */
	size_t number; /* from 0, in the order of making; the root has none */
	bool has_below;
	struct key_edge *below[KEY_BUCKETS]; /* a hash table of its children, theirs and so on */
};

/* The rest of a name, which leads from a node to one below it. */
struct key_edge {
	struct key_edge *next; /* in its bucket */
	struct key_node *node;
	size_t size;
	char key[]; /* padded */
};

#define KEY_NOT_WANTED SIZE_MAX

/* A zeroed set is empty and ready. Once a parser has it, it is read-only; threads may share it. */
struct keyset {
	struct key_node root;
	ARRAY(const struct key_node *) wanted; /* in the order of adding */
	size_t node_count;
	struct arena arena;
};

/* Asks that the value of `name`, which is copied and is not yet wanted, be stored at `index`. */
void keyset_add(struct keyset *, const char *name, size_t size, size_t index);

void keyset_free(struct keyset *);

/* Compares eight bytes at a time, which reads into the padding of both keys. */
static ALWAYS_INLINE bool
key_equals(const char *one, const char *other, size_t size)
{
	for (; size > sizeof(uint64_t); size -= 8, one += 8, other += 8)
		if (load_word(one) != load_word(other))
			return false;
	return ((load_word(one) ^ load_word(other)) & load_word(chunk_mask(size))) == 0;
}

/* The first byte of an empty key is padding, and does not count. */
static inline size_t
key_bucket(const char *key, size_t size)
{
	return size * (uint8_t)*key % KEY_BUCKETS;
}

/*
 * The node that `key`, which may hold dots, names inside `parent`; NULL if there is none.
 * TEXT_PADDING readable bytes must follow the key.
 */
static ALWAYS_INLINE struct key_node *
keyset_find(const struct key_node *parent, const char *key, size_t size)
{
	for (const struct key_edge *edge = parent->below[key_bucket(key, size)]; edge != NULL;
	     edge = edge->next)
		if (edge->size == size && key_equals(edge->key, key, size))
			return edge->node;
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

	struct buffer unescaped; /* the values that had escapes; the caller frees it */
	size_t text_size;
};

/* Drops the unescaped values. The lines until the next call have at most `text_size` bytes. */
static inline void
key_values_reset(struct key_values *values, size_t text_size)
{
	values->unescaped.length = 0;
	values->text_size = text_size;
}

/* The rest is for the parsers. */

/* Room for all the values until the next reset, so that none moves those before it. */
static inline struct buffer *
key_values_room(struct key_values *values)
{
	if (values->unescaped.length == 0)
		buffer_reserve(&values->unescaped, values->text_size);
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
keyset_clear_values(const struct keyset *keys, struct span *spans, struct value_detail *details)
{
	for (size_t i = 0; i < keys->wanted.count; i++)
		key_clear_value(&spans[keys->wanted.at[i]->index],
		                &details[keys->wanted.at[i]->index]);
}

/* Empties the list, with room to unescape `size` bytes without the scratch moving. */
void key_list_reset(struct key_list *, size_t size);

void key_list_add(struct key_list *, const struct key_entry *);

/* Of the entries with one key, keeps the position of the first and the value of the last. */
void key_list_merge_duplicates(struct key_list *);

#endif
