/*
 * template.c: the loop that expands a template over the rows of a batch. The usual pieces, a field
 * as it is or as a JSON, CSV or TSV value, have shortcuts that copy by wide moves with no call.
 * expr_write is their plain twin, and takes each value that a shortcut cannot.
 */
#include "output/template/template.h"

#include <stdlib.h>

#include "base/inline.h"
#include "base/padded.h"
#include "output/template/bare.h"
#include "output/template/prefix.h"
#include "value/escape.h"

enum { LEAST_BARE_ROWS = 8 }; /* for fewer, sizing the moves would cost more than it saves */

enum shortcut {
	SHORTCUT_BARE,
	SHORTCUT_JSON,
	SHORTCUT_NUMBER,
	SHORTCUT_CSV,
	SHORTCUT_TSV,
	SHORTCUT_NONE
};

/* A piece, with its column in the batch at hand. */
struct loaded_piece {
	const char *literal;
	size_t literal_length;
	struct column column;
	enum shortcut shortcut;
};

void
expansion_free(struct expansion *expansion)
{
	evaluator_free(&expansion->evaluator);
	key_list_free(&expansion->entries);
	buffer_free(&expansion->scratch);
	free(expansion->pieces.at);
	for (size_t i = 0; i < expansion->computed.count; i++) {
		if (expansion->computed.at[i] != NULL)
			buffer_free(&expansion->computed.at[i]->bytes);
		free(expansion->computed.at[i]);
	}
	free(expansion->computed.at);
}

static inline enum shortcut
shortcut_for(const struct piece *piece)
{
	if (piece->write != NULL || piece->is_prefix || piece->value.kind != EXPR_FIELD ||
	    piece->value.modifiers.count > 1)
		return SHORTCUT_NONE;
	if (piece->value.modifiers.count == 0)
		return SHORTCUT_BARE;
	switch (piece->value.modifiers.at[0].kind) {
	case MODIFY_JSON:
		return SHORTCUT_JSON;
	case MODIFY_JSON_NUMBER:
		return SHORTCUT_NUMBER;
	case MODIFY_CSV:
	case MODIFY_RAW_CSV:
		return SHORTCUT_CSV;
	case MODIFY_TSV:
		return SHORTCUT_TSV;
	default:
		return SHORTCUT_NONE;
	}
}

size_t
template_sole_column(const struct template *template)
{
	return template->pieces.count == 1 && template->literals.length == 0 &&
	               shortcut_for(template->pieces.at) == SHORTCUT_BARE
	           ? template->pieces.at[0].value.column
	           : NOWHERE;
}

/* An empty template has no buffer, and yet its literals are read as if they had padding. */
static const char *
literals_of(const struct template *template)
{
	static const char none[TEXT_PADDING];

	return template->literals.data != NULL ? template->literals.data : none;
}

/* Works out the `index`-th piece for all the rows, so that it can be copied like a bare field. */
static struct column
compute_piece(const struct piece *piece, size_t index, struct expansion *expansion,
              struct batch *batch, struct selection rows)
{
	while (expansion->computed.count <= index)
		ARRAY_ADD(&expansion->computed, NULL);
	if (expansion->computed.at[index] == NULL)
		expansion->computed.at[index] = must(calloc(1, sizeof(struct made_column)));

	struct made_column *made = expansion->computed.at[index];

	buffer_emptied(&made->bytes);
	if (piece->is_prefix)
		prefix_write_rows(expansion->style, expansion->place, batch, rows, made);
	else
		expr_write_rows(&piece->value, &expansion->evaluator, batch, rows, made);
	return made_column_view(made);
}

static inline void
load_pieces(const struct template *template, struct expansion *expansion, struct batch *batch,
            struct selection rows)
{
	static const struct span unset = { NULL, NULL };

	ARRAY_MAKE_ROOM(&expansion->pieces, template->pieces.count + 1);
	for (size_t i = 0; i < template->pieces.count; i++) {
		const struct piece *piece = &template->pieces.at[i];
		enum shortcut shortcut = shortcut_for(piece);

		expansion->pieces.at[i] = (struct loaded_piece){
			literals_of(template) + piece->literal_start,
			piece->literal_length,
			shortcut != SHORTCUT_NONE ? batch_column(batch, piece->value.column)
			                          : (struct column){ &unset, NULL, 0 },
			shortcut,
		};
		if (piece->is_prefix || expr_goes_by_column(&piece->value)) {
			expansion->pieces.at[i].column =
			    compute_piece(piece, i, expansion, batch, rows);
			expansion->pieces.at[i].shortcut = SHORTCUT_BARE;
		}
	}
}

/* False if it is too long. */
static bool
set_bare_literal(struct bare_piece *piece, const char *literal, size_t length)
{
	memcpy(piece->literal, literal, BARE_LITERAL_LONGEST);
	piece->literal_length = length;
	return length <= BARE_LITERAL_LONGEST;
}

/* False unless each of the loaded pieces is copied as it is, and the literals are short. */
static bool
load_bare(const struct template *template, const struct expansion *expansion,
          struct bare_template *bare)
{
	bare->field_count = template->pieces.count;
	for (size_t i = 0; i < bare->field_count; i++) {
		const struct loaded_piece *piece = &expansion->pieces.at[i];

		if (i == BARE_MOST_PIECES || piece->shortcut != SHORTCUT_BARE ||
		    !set_bare_literal(&bare->pieces[i], piece->literal, piece->literal_length))
			return false;
		bare->pieces[i + 1].column = piece->column;
	}
	return set_bare_literal(&bare->pieces[bare->field_count],
	                        literals_of(template) + template->tail,
	                        template->literals.length - template->tail);
}

/* Writes a JSON string, and returns its end; NULL if it has escapes that may not fit in `room`. */
static inline char *
copy_json(struct notes *notes, char *to, const char *from, size_t size, size_t room)
{
	size_t plain = escape_copy_plain(ESCAPE_JSON, to + 1, from, size);

	*to = '"';
	to += 1 + plain;
	if (__builtin_expect(plain < size, 0)) {
		if (size > room / ESCAPE_LONGEST)
			return NULL;
		to = escape_json_text(to, from + plain, from + size, &notes->converted_strays);
	}
	*to = '"';
	return to + 1;
}

/* Writes a row's value by the piece's shortcut, and returns its end; NULL if that cannot. */
static inline char *
take_shortcut(const struct loaded_piece *piece, const struct batch *batch, size_t row, char *to,
              const char *from, size_t size, size_t room)
{
	enum shortcut shortcut = piece->shortcut;

	if (shortcut == SHORTCUT_JSON && piece->column.details != NULL) {
		enum value_type type = column_detail(piece->column, row)->type;

		if (type == TYPE_NUMBER || type == TYPE_BOOLEAN)
			return copy_padded(to, from, size);
		if (type == TYPE_ARRAY || type == TYPE_OBJECT)
			return NULL;
	}
	if (from == NULL && (shortcut == SHORTCUT_CSV || shortcut == SHORTCUT_TSV))
		return to;
	if (from == NULL)
		return shortcut == SHORTCUT_JSON ? stpcpy(to, "null") : NULL;
	if (shortcut == SHORTCUT_JSON)
		return copy_json(batch->notes, to, from, size, room);
	if (shortcut == SHORTCUT_NUMBER)
		return escape_is_json_integer(from, size) ? copy_padded(to, from, size) : NULL;
	if (shortcut == SHORTCUT_CSV && !escape_starts_formula(*from))
		return escape_copy_plain(ESCAPE_CSV, to, from, size) < size ? NULL : to + size;
	if (shortcut == SHORTCUT_TSV)
		return escape_copy_plain(ESCAPE_TSV, to, from, size) < size ? NULL : to + size;
	return NULL;
}

/* The end of a buffer's contents, while it is written with no call. */
struct write_cursor {
	char *to;
	const char *limit; /* `spare` bytes before the end of the buffer's room */
	size_t spare;
};

static inline struct write_cursor
take_cursor(struct buffer *out, size_t spare, size_t more)
{
	char *to = buffer_reserve(out, more + 2 * spare);

	return (struct write_cursor){ to, out->data + out->capacity - spare, spare };
}

static inline void
return_cursor(struct buffer *out, struct write_cursor cursor)
{
	out->length = (size_t)(cursor.to - out->data);
}

static inline void
make_room(struct buffer *out, struct write_cursor *cursor, size_t size)
{
	if (__builtin_expect(cursor->limit - cursor->to <= (ptrdiff_t)size, 0)) {
		return_cursor(out, *cursor);
		*cursor = take_cursor(out, cursor->spare, size);
	}
}

static OUT_OF_LINE void
write_plainly(const struct piece *piece, struct expansion *expansion, struct batch *batch,
              size_t row, struct buffer *out)
{
	if (piece->write != NULL)
		piece->write(piece, expansion, batch, row, out);
	else
		expr_write(&piece->value, &expansion->evaluator, batch, row, out);
}

/* `joining` is a constant in each copy. */
static ALWAYS_INLINE size_t
expand_rows(const struct template *template, struct expansion *expansion, struct batch *batch,
            struct selection rows, struct buffer *out, enum joining joining)
{
	const struct loaded_piece *first = expansion->pieces.at,
	                          *end = first + template->pieces.count;
	const char *tail = literals_of(template) + template->tail, *copied = expansion->copied;
	size_t tail_size = template->literals.length - template->tail, done = 0;
	size_t limit = expansion->limit > 0 ? expansion->limit : SIZE_MAX;
	/* Beyond each field there is room for all the literals, and for quotes or a null. */
	struct write_cursor cursor = take_cursor(out, template->literals.length + sizeof "null", 0);

	do {
		size_t row = rows.rows[done], between = 0;
		const struct span *match = &batch->spans[row * batch->stride];

		if (joining == JOIN_IN_TEXT)
			between = (size_t)(match->start - copied);
		make_room(out, &cursor, between);
		if (joining == JOIN_IN_TEXT) {
			cursor.to = copy_padded(cursor.to, copied, between);
			copied = match->end;
		}
		for (const struct loaded_piece *piece = first; piece < end; piece++) {
			struct span span = column_text(piece->column, row);
			size_t size = (uintptr_t)span.end - (uintptr_t)span.start;
			char *to, *after;

			make_room(out, &cursor, size);
			to = copy_padded(cursor.to, piece->literal, piece->literal_length);
			if (piece->shortcut == SHORTCUT_BARE) {
				cursor.to =
				    span.start != NULL ? copy_padded(to, span.start, size) : to;
			} else if ((after = take_shortcut(piece, batch, row, to, span.start, size,
			                                  (size_t)(cursor.limit - cursor.to))) !=
			           NULL) {
				cursor.to = after;
			} else {
				cursor.to = to;
				return_cursor(out, cursor);
				write_plainly(&template->pieces.at[piece - first], expansion, batch,
				              row, out);
				cursor = take_cursor(out, cursor.spare, 0);
			}
		}
		cursor.to = copy_padded(cursor.to, tail, tail_size);
		if (joining == JOIN_WITH_ENDS)
			expansion->ends[done] = (size_t)(cursor.to - out->data);
	} while (++done < rows.count && (size_t)(cursor.to - out->data) < limit);
	return_cursor(out, cursor);
	expansion->copied = copied;
	return done;
}

size_t
template_expand(const struct template *template, size_t count, struct expansion *expansion,
                enum joining joining, struct batch *batch, struct selection rows,
                struct buffer *out)
{
	assert(count > 0 && rows.count > 0);
	if (count > 1) {
		size_t pattern = batch->patterns[rows.rows[0]], alike = 1;

		assert(pattern < count);
		while (alike < rows.count && batch->patterns[rows.rows[alike]] == pattern)
			alike++;
		template += pattern;
		rows.count = alike;
	}

	struct bare_template bare;

	load_pieces(template, expansion, batch, rows);
	if (joining != JOIN_WITH_ENDS && rows.count >= LEAST_BARE_ROWS &&
	    load_bare(template, expansion, &bare))
		return bare_expand(&bare, batch, rows,
		                   joining == JOIN_IN_TEXT ? &expansion->copied : NULL,
		                   expansion->limit > 0 ? expansion->limit : SIZE_MAX, out);
	return joining == JOIN_RESULTS
	           ? expand_rows(template, expansion, batch, rows, out, JOIN_RESULTS)
	           : expand_rows(template, expansion, batch, rows, out, joining);
}
