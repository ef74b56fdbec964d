/* template.c: builds a template piece by piece, and runs the loop that expands it. */
#include "output/template/template.h"

#include <stdlib.h>

#include "base/inline.h"
#include "base/padded.h"
#include "expr/expr.h"
#include "value/escape.h"

struct template *
template_new(struct field_source *source, bool bytes)
{
	struct template *template = must(calloc(1, sizeof *template));

	template->source = source;
	template->bytes = bytes;
	buffer_reserve(&template->literals, 0); /* so that even an empty one has its padding */
	buffer_reserve(&template->arguments, 0);
	return template;
}

struct template *
template_of_text(const char *text, size_t length)
{
	struct template *template = template_new(NULL, false);

	buffer_add(&template->literals, text, length);
	return template;
}

void
template_free(struct template *template)
{
	if (template == NULL)
		return;
	for (size_t i = 0; i < template->needed.count; i++)
		free(template->needed.at[i].name);
	free(template->needed.at);
	free(template->pieces.at);
	free(template->modifiers.at);
	free(template->number_slots.at);
	free(template->added_names.at);
	buffer_free(&template->literals);
	buffer_free(&template->arguments);
	free(template);
}

void
expansion_free(struct expansion *expansion)
{
	for (size_t i = 0; i < COUNT_OF(expansion->scratch); i++)
		buffer_free(&expansion->scratch[i]);
}

struct piece *
template_add_value(struct template *template, enum piece_kind kind, struct field field)
{
	struct piece piece = {
		.literal = { template->tail, template->literals.length - template->tail },
		.field = field,
		.shortcut = kind == PIECE_FIELD && field.kind == FIELD_IN_SLOT ? SHORTCUT_BARE
		                                                               : SHORTCUT_NONE,
		.kind = kind,
		.first_modifier = template->modifiers.count,
	};

	if (!ARRAY_PUSH(&template->pieces, piece))
		out_of_memory();
	template->tail = template->literals.length;
	if (kind == PIECE_TREE)
		template->source->needs |= NEEDS_LINE;
	return &template->pieces.at[template->pieces.count - 1];
}

static enum shortcut
shortcut_for(const struct template *template, enum modification kind)
{
	switch (kind) {
	case MODIFY_JSON:
		return template_has_keys(template) ? SHORTCUT_TYPED : SHORTCUT_JSON;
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

struct modifier *
template_add_modifier(struct template *template, enum modification kind, const char *argument,
                      size_t length)
{
	struct piece *piece = &template->pieces.at[template->pieces.count - 1];
	struct modifier modifier = { .kind = kind,
		                     .argument = { template->arguments.length, length } };

	if (!ARRAY_PUSH(&template->modifiers, modifier))
		out_of_memory();
	buffer_add(&template->arguments, argument, length);
	piece->modifier_count++;
	piece->shortcut =
	    piece->shortcut == SHORTCUT_BARE ? shortcut_for(template, kind) : SHORTCUT_NONE;
	if (kind == MODIFY_START || kind == MODIFY_END)
		template->source->needs |= NEEDS_LINE;
	return &template->modifiers.at[template->modifiers.count - 1];
}

bool
template_needed_field(const struct template *template, size_t index, const char **name,
                      size_t *slot)
{
	if (index >= template->needed.count)
		return false;
	*name = template->needed.at[index].name;
	*slot = template->needed.at[index].slot;
	return true;
}

void
template_end_with(struct template *template, char byte)
{
	buffer_add_byte(&template->literals, byte);
}

/* Writes a JSON string, and returns its end; NULL if it has escapes that may not fit in `room`. */
static inline char *
copy_json(struct expansion *expansion, char *to, const char *from, size_t size, size_t room)
{
	size_t plain = escape_copy_plain(ESCAPE_JSON, to + 1, from, size);

	*to = '"';
	to += 1 + plain;
	if (__builtin_expect(plain < size, 0)) {
		if (size > room / ESCAPE_LONGEST)
			return NULL;
		to = escape_json_text(to, from + plain, from + size, &expansion->converted_strays);
	}
	*to = '"';
	return to + 1;
}

/* Writes a slot's value by the piece's shortcut, and returns its end; NULL if that cannot. */
static inline char *
take_shortcut(const struct piece *piece, struct expansion *expansion, char *to, const char *from,
              size_t size, size_t room)
{
	enum shortcut shortcut = piece->shortcut;

	if (shortcut == SHORTCUT_TYPED) {
		enum key_type type = expansion->match->reader->details[piece->field.slot].type;

		if (type == KEY_NUMBER || type == KEY_BOOLEAN)
			return copy_padded(to, from, size);
		shortcut = type == KEY_ARRAY || type == KEY_OBJECT ? SHORTCUT_NONE : SHORTCUT_JSON;
	}
	if (from == NULL && (shortcut == SHORTCUT_CSV || shortcut == SHORTCUT_TSV))
		return to;
	if (from == NULL)
		return shortcut == SHORTCUT_JSON ? stpcpy(to, "null") : NULL;
	if (shortcut == SHORTCUT_JSON)
		return copy_json(expansion, to, from, size, room);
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

/* The match may be one of a block, and not the one at hand. */
static OUT_OF_LINE void
expand_slowly(const struct template *template, const struct piece *piece,
              struct expansion *expansion, const struct span *spans, struct buffer *out)
{
	const struct match *at_hand = expansion->match;
	struct rx_match values = { at_hand->values->pattern, spans };
	struct match match = *at_hand;

	match.values = &values;
	expansion->match = &match;
	piece_expand(template, piece, expansion, out);
	expansion->match = at_hand;
}

/* `replaces` and `is_bare`, which says that all pieces are, are constants in each copy. */
static ALWAYS_INLINE void
expand_matches(const struct template *template, struct expansion *expansion, struct rx_block block,
               const char *copied, struct buffer *out, bool replaces, bool is_bare)
{
	const struct piece *first = template->pieces.at;
	const char *literals = template->literals.data, *tail = literals + template->tail;
	size_t pieces = template->pieces.count;
	size_t tail_size = template->literals.length - template->tail;
	/* Beyond each field there is room for all the literals, and for quotes or a null. */
	struct write_cursor cursor = take_cursor(out, template->literals.length + sizeof "null", 0);

	for (const struct span *spans = block.spans; block.count-- > 0; spans += block.stride) {
		size_t between = replaces ? (size_t)(spans->start - copied) : 0;

		make_room(out, &cursor, between);
		if (replaces) {
			cursor.to = copy_padded(cursor.to, copied, between);
			copied = spans->end;
		}
		for (size_t i = 0; i < pieces; i++) {
			const struct piece *piece = &first[i];
			struct span span = spans[piece->field.slot];
			size_t size = (uintptr_t)span.end - (uintptr_t)span.start;
			char *to, *after;

			make_room(out, &cursor, size);
			to = copy_padded(cursor.to, literals + piece->literal.offset,
			                 piece->literal.length);
			if (is_bare || piece->shortcut == SHORTCUT_BARE) {
				cursor.to =
				    span.start != NULL ? copy_padded(to, span.start, size) : to;
			} else if ((after = take_shortcut(piece, expansion, to, span.start, size,
			                                  (size_t)(cursor.limit - cursor.to))) !=
			           NULL) {
				cursor.to = after;
			} else {
				cursor.to = to;
				return_cursor(out, cursor);
				expand_slowly(template, piece, expansion, spans, out);
				cursor = take_cursor(out, cursor.spare, 0);
			}
		}
		cursor.to = copy_padded(cursor.to, tail, tail_size);
	}
	return_cursor(out, cursor);
}

void
template_expand(const struct template *template, struct expansion *expansion, struct buffer *out)
{
	struct rx_block one = { expansion->match->values->spans, .count = 1 };

	expand_matches(template, expansion, one, NULL, out, false, false);
}

static bool
is_bare(const struct template *template)
{
	for (size_t i = 0; i < template->pieces.count; i++)
		if (template->pieces.at[i].shortcut != SHORTCUT_BARE)
			return false;
	return true;
}

bool
template_takes_blocks(const struct template *template)
{
	for (size_t i = 0; i < template->pieces.count; i++)
		if (template->pieces.at[i].shortcut == SHORTCUT_NONE ||
		    template->pieces.at[i].shortcut == SHORTCUT_TYPED)
			return false;
	return true;
}

void
template_expand_block(const struct template *template, struct expansion *expansion,
                      struct rx_block block, struct buffer *out)
{
	if (is_bare(template))
		expand_matches(template, expansion, block, NULL, out, false, true);
	else
		expand_matches(template, expansion, block, NULL, out, false, false);
}

void
template_replace_block(const struct template *template, struct expansion *expansion,
                       struct rx_block block, const char *copied, struct buffer *out)
{
	if (is_bare(template))
		expand_matches(template, expansion, block, copied, out, true, true);
	else
		expand_matches(template, expansion, block, copied, out, true, false);
}
