/*
 * keys.h: what the formats share whose lines name their own fields, JSON and logfmt: the set of
 * keys that a command asks for, and the forms in which a scanner hands values back.
 *
 * All here, and in the scanners, ends the program if memory is short, as buffer.h does.
 */
#ifndef PARSE_KEYS_H
#define PARSE_KEYS_H

#include <stdint.h>
#include <string.h>

#include "base/arena.h"
#include "base/array.h"
#include "base/buffer.h"
#include "regex/regex.h"

#define JSON_DEEPEST 10000 /* how far keys and arrays may nest */

enum key_type {
	KEY_ABSENT, /* the line has no such key; the value is unset. Or it is the line itself */
	KEY_NULL,   /* the value is unset */
	KEY_STRING, /* without quotes, and with escapes undone. All of logfmt's values are such */
	KEY_NUMBER, /* this and the rest are JSON text, as written */
	KEY_BOOLEAN,
	KEY_ARRAY,
	KEY_OBJECT,
};

/* What is known of a value besides its text. */
struct key_detail {
	enum key_type type;
	struct span place; /* where the line spells it, less any quotes; unset if the value is */
};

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

/* A zeroed set is empty and ready. Once a scanner has it, it is read-only; threads may share it. */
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
	struct key_detail detail;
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

/* The rest is for the scanners. */

static inline void
key_clear_value(struct span *span, struct key_detail *detail)
{
	*span = (struct span){ NULL, NULL };
	*detail = (struct key_detail){ KEY_ABSENT, { NULL, NULL } };
}

/* Makes every wanted key absent. */
static inline void
keyset_clear_values(const struct keyset *set, struct span *spans, struct key_detail *details)
{
	for (size_t i = 0; i < set->indices.count; i++)
		key_clear_value(&spans[set->indices.at[i]], &details[set->indices.at[i]]);
}

/* Empties the list, with room to unescape `size` bytes without the scratch moving. */
void key_list_reset(struct key_list *, size_t size);

void key_list_add(struct key_list *, const struct key_entry *);

/* Of the entries with one key, keeps the position of the first and the value of the last. */
void key_list_merge_duplicates(struct key_list *);

/* Files that were joined with `cat` may have a UTF-8 byte order mark before any line. */
static inline const char *
key_skip_bom(const char *start, const char *end)
{
	return end - start >= 3 && memcmp(start, "\xEF\xBB\xBF", 3) == 0 ? start + 3 : start;
}

#endif
