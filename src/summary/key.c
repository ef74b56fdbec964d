#include "summary/key.h"

#include "base/inline.h"
#include "base/padded.h"
#include "base/utf8.h"
#include "value/escape.h"

const char key_kind_name[TEXT_PADDING * 2] = "_kind";

enum {
	MORE = 0x80
}; /* a length has 7 bits in each byte, lowest first, and this in all but the last */

/* Writes what comes before a text of that length, and returns where the text goes. */
static inline char *
pack_head(struct buffer *out, enum cell_type type, size_t length)
{
	char *to = buffer_reserve(out, length + 2 + sizeof length * 8 / 7);

	*to++ = (char)type;
	for (; length >= MORE; length /= MORE)
		*to++ = (char)(length % MORE + MORE);
	*to++ = (char)length;
	return to;
}

static inline void
pack_cell(struct buffer *out, enum cell_type type, struct span text)
{
	char *to = pack_head(out, type, span_length(text));

	if (text.start != NULL)
		to = copy_padded(to, text.start, span_length(text));
	out->length = (size_t)(to - out->data);
}

static struct cell
unpack_cell(struct span *rest)
{
	const char *at = rest->start;
	enum cell_type type = (enum cell_type)(uint8_t)*at++;
	size_t length = 0, weight = 1;

	for (; (uint8_t)*at >= MORE; weight *= MORE)
		length += ((uint8_t)*at++ - (size_t)MORE) * weight;
	length += (uint8_t)*at++ * weight;
	assert(length <= (size_t)(rest->end - at));
	rest->start = at + length;
	return (struct cell){ type, { at, at + length } };
}

/* JSON prints a stray byte as the character that it stands for, so that is what is packed. */
static OUT_OF_LINE void
pack_as_utf8(struct key_packer *packer, struct span text)
{
	const char *at = text.start;
	struct buffer valid = { 0 };

	while (at < text.end) {
		struct character character = utf8_decode(at, text.end);

		if (character.code >= 0x80 && character.width == 1) {
			buffer_add(&valid, text.start, (size_t)(at - text.start));

			char *to = buffer_reserve(&valid, UTF8_LONGEST);

			valid.length += utf8_encode(character.code, to);
			text.start = at + 1;
		}
		at += character.width;
	}
	if (valid.length > 0) {
		packer->converted_strays = true;
		buffer_add_span(&valid, text);
		text = buffer_span(&valid);
	}
	pack_cell(packer->out, CELL_TEXT, text);
	buffer_free(&valid);
}

static inline void
pack_json_text(struct key_packer *packer, struct span text)
{
	size_t length = span_length(text);
	char *to = pack_head(packer->out, CELL_TEXT, length);

	if (escape_copy_plain(ESCAPE_JSON, to, text.start, length) == length) /* it is ASCII */
		packer->out->length = (size_t)(to + length - packer->out->data);
	else
		pack_as_utf8(packer, text);
}

void
key_pack(void *context, struct span name, struct cell cell)
{
	struct key_packer *packer = context;

	if (packer->rows == ROWS_JSON)
		pack_json_text(packer, name);
	if (packer->rows == ROWS_JSON && cell.type == CELL_TEXT)
		pack_json_text(packer, cell.text);
	else
		pack_cell(packer->out, cell.type, cell.text);
}

void
key_pack_name(struct key_packer *packer, struct span name)
{
	pack_json_text(packer, name);
}

static inline bool
pack_json_part(struct key_packer *packer, const struct key_part *part, size_t row)
{
	const struct value_detail *detail = column_detail(part->column, row);
	enum value_type type = detail != NULL ? detail->type : TYPE_ABSENT;
	struct span text = column_text(part->column, row);

	buffer_add_padded(packer->out, part->packed_name.start, span_length(part->packed_name));
	if (text.start == NULL)
		pack_cell(packer->out, CELL_NULL, text);
	else if (type == TYPE_NUMBER || type == TYPE_BOOLEAN ||
	         (part->is_number && escape_is_json_integer(text.start, span_length(text))))
		pack_cell(packer->out, CELL_SPELLED, text);
	else if (type == TYPE_ARRAY || type == TYPE_OBJECT || part->is_number)
		return false;
	else
		pack_json_text(packer, text);
	return true;
}

bool
key_pack_row(struct key_packer *packer, const struct key_part *parts, size_t count, size_t row)
{
	size_t start = packer->out->length;

	for (size_t i = 0; i < count; i++) {
		if (packer->rows != ROWS_JSON) {
			pack_cell(packer->out, CELL_TEXT, column_text(parts[i].column, row));
		} else if (!pack_json_part(packer, &parts[i], row)) {
			packer->out->length = start;
			return false;
		}
	}
	return true;
}

bool
key_unpack(const struct key_style *style, struct span *rest, struct span *name, struct cell *cell)
{

	if (rest->start == NULL || style->form == KEY_NONE ||
	    (style->form == KEY_TUPLE && rest->start == rest->end))
		return false;
	*name = span_of_string(key_kind_name);
	if (style->form != KEY_TUPLE) {
		bool is_escaped = style->form == KEY_FIELD ||
		                  (style->form == KEY_KIND && style->rows != ROWS_PLAIN);

		*cell = (struct cell){ is_escaped ? CELL_TEXT : CELL_SPELLED, *rest };
		rest->start = NULL;
		return true;
	}
	if (style->rows == ROWS_JSON)
		*name = unpack_cell(rest).text;
	*cell = unpack_cell(rest);
	return true;
}

static int
compare_values(struct span a, struct span b)
{
	struct number first, second;
	bool a_is_number = number_parse(&first, a.start, a.end);
	bool b_is_number = number_parse(&second, b.start, b.end);

	if (a_is_number != b_is_number)
		return a_is_number ? -1 : 1;
	return a_is_number ? number_compare(&first, &second) : span_compare(a, b);
}

int
key_compare(const struct key_style *style, struct span a, struct span b)
{
	for (;;) {
		struct span name;
		struct cell first, second;
		bool has_first = key_unpack(style, &a, &name, &first);
		bool has_second = key_unpack(style, &b, &name, &second);
		int order = has_first && has_second ? compare_values(first.text, second.text) : 0;

		if (order != 0 || !has_first || !has_second)
			return order != 0 ? order : has_first - has_second;
	}
}

void
key_write(const struct key_style *style, struct span key, struct row_writer *writer,
          struct buffer *scratch)
{
	struct span name;
	struct cell cell;

	buffer_add_span(buffer_emptied(scratch), key);
	for (key = buffer_span(scratch); key_unpack(style, &key, &name, &cell);)
		row_add_cell(writer, name, cell);
}
