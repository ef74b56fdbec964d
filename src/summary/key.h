/*
 * key.h: the key of a summary's row is a tuple of values. It is packed into one string of bytes, so
 * that it can be hashed and compared, and is spelled only when its row is printed.
 *
 * Each value is packed as its type, its length and its text. In JSON each follows its name, since
 * lines may have other keys. A key of one text, which is the usual case, is just that text, and so
 * can be counted where it lies in the line.
 */
#ifndef SUMMARY_KEY_H
#define SUMMARY_KEY_H

#include "output/rows/writer.h"

enum key_form {
	KEY_NONE,
	KEY_RESULT, /* one text, which a template has made and which is printed as it is */
	KEY_KIND,   /* the same, but JSON, CSV and TSV write it as the field _kind */
	KEY_FIELD,  /* one field's text, for any style but JSON */
	KEY_TUPLE,
};

/* "_kind", with the padding that a row's writer needs. */
extern const char key_kind_name[];

struct key_style {
	enum key_form form;
	enum row_style rows;
	bool raw_cells;
};

/* Packs a tuple. Set all but `converted_strays`. */
struct key_packer {
	enum row_style rows;
	struct buffer *out;
	bool converted_strays; /* a byte that is not UTF-8 was converted for JSON */
};

/* Adds a value, in such a way that two which would be printed alike are equal. A cell_visitor. */
void key_pack(void *packer, struct span name, struct cell);

/* Adds the name that leads a value in JSON. */
void key_pack_name(struct key_packer *, struct span name);

/* One field of a tuple, in the batch at hand. */
struct key_part {
	struct column column;
	struct span packed_name; /* for JSON: what key_pack_name gives, with padding */
	bool is_number;          /* in JSON it is a number, where its text is one */
};

/*
 * A shortcut that adds a row's usual values as key_pack would. False, with nothing added, for a
 * value that JSON has to spell anew, such as an array or the number 007.
 */
bool key_pack_row(struct key_packer *, const struct key_part *, size_t count, size_t row);

/* Takes the first value off a key, and for JSON its name. After the last, rest->start is NULL. */
bool key_unpack(const struct key_style *, struct span *rest, struct span *name, struct cell *);

/* Value by value: numbers by their value, and after them all else in byte order. As for qsort. */
int key_compare(const struct key_style *, struct span a, struct span b);

/* Adds the values to a row. `scratch` is for a copy with padding. */
void key_write(const struct key_style *, struct span key, struct row_writer *,
               struct buffer *scratch);

#endif
