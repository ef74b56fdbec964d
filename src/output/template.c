/* template.c: builds a template piece by piece, and runs the loop that expands it. */
#include "output/piece.h"

#include <stdlib.h>

#include "output/escape.h"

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

void
template_end_with(struct template *template, char byte)
{
	buffer_add_byte(&template->literals, byte);
}

/* Both sides are padded, so a usual field takes one fixed move and no call. */
static inline char *
copy_padded(char *to, const char *from, size_t size)
{
	memcpy(to, from, 32);
	for (size_t done = 32; __builtin_expect(done < size, 0); done += 32)
		memcpy(to + done, from + done, 32);
	return to + size;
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

/* Hands the write pointer back to the buffer, and takes it again with room for `more`. */
static char *
make_room(struct buffer *out, const char *to, size_t more)
{
	out->length = (size_t)(to - out->data);
	return buffer_reserve(out, more);
}

void
template_expand(const struct template *template, struct expansion *expansion, struct buffer *out)
{
	const struct rx_span *spans = expansion->match->values->spans;
	const char *literals = template->literals.data;
	/* Beyond each field there is room for all the literals, and for quotes or a null. */
	size_t spare = template->literals.length + sizeof "null";
	char *to = buffer_reserve(out, spare);
	const struct piece *piece = template->pieces.at;

	for (size_t left = template->pieces.count; left > 0; left--, piece++) {
		struct rx_span span = spans[piece->field.slot];
		size_t size = (uintptr_t)span.end - (uintptr_t)span.start;
		char *after;

		if (__builtin_expect(size + spare >= (size_t)(out->data + out->capacity - to), 0))
			to = make_room(out, to, size + spare);

		size_t room = (size_t)(out->data + out->capacity - to) - spare;

		to = copy_padded(to, literals + piece->literal.offset, piece->literal.length);
		if (__builtin_expect(piece->shortcut == SHORTCUT_BARE, 1)) {
			if (span.start != NULL)
				to = copy_padded(to, span.start, size);
		} else if ((after = take_shortcut(piece, expansion, to, span.start, size, room)) !=
		           NULL) {
			to = after;
		} else {
			out->length = (size_t)(to - out->data);
			piece_expand(template, piece, expansion, out);
			to = buffer_reserve(out, spare);
		}
	}
	to = copy_padded(to, literals + template->tail, template->literals.length - template->tail);
	out->length = (size_t)(to - out->data);
}
