/*
 * piece.c: the value of any piece of a template. A value is a span with padding after it, or unset.
 * Along a chain of modifiers it moves between two scratch buffers, and the last writes the output.
 */
#include "output/piece.h"

#include <assert.h>

#include "base/decimal.h"
#include "base/utf8.h"
#include "output/escape.h"
#include "value/number.h"

static const struct rx_span UNSET = { NULL, NULL };

struct modifier_chain {
	const struct template *template;
	struct expansion *expansion;
	const struct modifier *modifiers;
	size_t count;
};

static void
add_span(struct buffer *out, struct rx_span span)
{
	if (span.start != NULL)
		buffer_add_padded(out, span.start, (size_t)(span.end - span.start));
}

static void
add_argument(struct buffer *out, const struct template *template, const struct modifier *modifier)
{
	buffer_add_padded(out, template->arguments.data + modifier->argument.offset,
	                  modifier->argument.length);
}

static struct buffer *
emptied(struct buffer *buffer)
{
	buffer->length = 0;
	buffer_reserve(buffer, 0);
	return buffer;
}

static struct rx_span
contents(const struct buffer *buffer)
{
	return (struct rx_span){ buffer->data, buffer->data + buffer->length };
}

/* Changes the case of the first `count` characters. Stray bytes stay as they are. */
static void
add_in_case(struct buffer *out, struct rx_span value, bool upper, size_t count, bool bytes)
{
	for (; value.start < value.end && count > 0; count--) {
		char byte = *value.start;
		struct character character = utf8_decode(value.start, value.end);

		if (bytes || character.width == 1) {
			bool changes =
			    upper ? byte >= 'a' && byte <= 'z' : byte >= 'A' && byte <= 'Z';

			buffer_add_byte(out, (char)(changes ? byte ^ 0x20 : byte));
			value.start++;
		} else {
			uint32_t code = (upper ? rx_to_upper : rx_to_lower)(character.code);
			char *to = buffer_reserve(out, UTF8_LONGEST);

			out->length += utf8_encode(code, to);
			value.start += character.width;
		}
	}
	add_span(out, value);
}

static void
add_json(struct buffer *out, struct rx_span value, bool as_number, struct expansion *expansion)
{
	struct number number;

	if (value.start == NULL)
		buffer_add_string(out, "null");
	else if (as_number && number_parse(&number, value.start, value.end))
		number_write_json(&number, out);
	else if (escape_json(out, value.start, value.end))
		expansion->converted_strays = true;
}

/* What a modifier makes of a value that is set. */
static void
modify_text(const struct modifier_chain *chain, enum modification kind, struct rx_span value,
            struct buffer *out)
{
	bool bytes = chain->template->bytes;

	switch (kind) {
	case MODIFY_START:
	case MODIFY_END:
		buffer_add_decimal(out,
		                   (uint64_t)((kind == MODIFY_START ? value.start : value.end) -
		                              chain->expansion->match->line.start));
		break;
	case MODIFY_UPPER:
	case MODIFY_LOWER:
		add_in_case(out, value, kind == MODIFY_UPPER, SIZE_MAX, bytes);
		break;
	case MODIFY_UPPER_FIRST:
	case MODIFY_LOWER_FIRST:
		add_in_case(out, value, kind == MODIFY_UPPER_FIRST, 1, bytes);
		break;
	case MODIFY_CSV:
	case MODIFY_RAW_CSV:
		escape_csv(out, value.start, value.end, kind == MODIFY_RAW_CSV);
		break;
	case MODIFY_TSV:
		escape_tsv(out, value.start, value.end);
		break;
	case MODIFY_SHELL:
		escape_shell(out, value.start, value.end);
		break;
	default:
		add_span(out, value);
	}
}

/* Appends what the modifier makes of the value; false if that is unset. */
static bool
modify(const struct modifier_chain *chain, const struct modifier *modifier, struct rx_span value,
       struct buffer *out)
{
	const struct rx_span *condition = &chain->expansion->match->values->spans[modifier->slot];
	enum modification kind = modifier->kind;

	if (kind == MODIFY_JSON || kind == MODIFY_JSON_NUMBER)
		add_json(out, value, kind == MODIFY_JSON_NUMBER, chain->expansion);
	else if (kind == MODIFY_DEFAULT && value.start == value.end)
		add_argument(out, chain->template, modifier);
	else if (kind == MODIFY_SHELL && value.start == NULL)
		buffer_add_string(out, "''");
	else if (value.start == NULL)
		return false;
	else if (modifier->conditional && condition->start != condition->end)
		add_span(out, value);
	else
		modify_text(chain, kind, value, out);
	return true;
}

static void
run_chain(const struct modifier_chain *chain, struct rx_span value, struct buffer *out)
{
	if (chain->count == 0) {
		add_span(out, value);
		return;
	}
	for (size_t i = 0; i + 1 < chain->count; i++) {
		struct buffer *next = emptied(&chain->expansion->scratch[i % 2]);

		value = modify(chain, &chain->modifiers[i], value, next) ? contents(next) : UNSET;
	}
	modify(chain, &chain->modifiers[chain->count - 1], value, out);
}

static size_t
captures_of(const struct piece *piece, struct expansion *expansion, const struct rx_span **captures)
{
	return field_reader_captures(expansion->match->reader, piece->field.slot, captures);
}

static struct rx_span
pick_capture(const struct piece *piece, struct expansion *expansion)
{
	const struct rx_span *captures;
	int64_t count = (int64_t)captures_of(piece, expansion, &captures);
	int64_t index = piece->index < 0 ? count + piece->index : piece->index;

	return index >= 0 && index < count ? captures[index] : UNSET;
}

/* Runs the chain as far as its join, and leaves the rest of it. */
static struct rx_span
join_captures(const struct piece *piece, struct modifier_chain *chain, struct buffer *joined)
{
	const struct rx_span *captures;
	size_t count = captures_of(piece, chain->expansion, &captures);
	const struct modifier *join = chain->modifiers;
	struct modifier_chain each = *chain;

	assert(chain->count > 0);
	while (join->kind != MODIFY_JOIN && join->kind != MODIFY_ARRAY)
		join++;
	each.count = (size_t)(join - chain->modifiers);
	chain->modifiers = join + 1;
	chain->count -= each.count + 1;

	if (join->kind == MODIFY_ARRAY)
		buffer_add_byte(joined, '[');
	for (size_t i = 0; i < count; i++) {
		if (i > 0)
			add_argument(joined, chain->template, join);
		run_chain(&each, captures[i], joined);
	}
	if (join->kind == MODIFY_ARRAY)
		buffer_add_byte(joined, ']');
	return count > 0 || join->kind == MODIFY_ARRAY ? contents(joined) : UNSET;
}

/* The piece's value, before the modifiers that are left in the chain. It may lie in `made`. */
static struct rx_span
value_of(const struct piece *piece, struct modifier_chain *chain, struct buffer *made)
{
	struct expansion *expansion = chain->expansion;
	const struct rx_span *captures;

	switch (piece->kind) {
	case PIECE_FIELD:
		return field_read(piece->field, expansion->match, made);
	case PIECE_CAPTURE:
		return pick_capture(piece, expansion);
	case PIECE_CAPTURES:
		return join_captures(piece, chain, emptied(made));
	case PIECE_COUNT:
		buffer_add_decimal(emptied(made), captures_of(piece, expansion, &captures));
		return contents(made);
	default:
		return UNSET;
	}
}

void
piece_expand(const struct template *template, const struct piece *piece,
             struct expansion *expansion, struct buffer *out)
{
	struct modifier_chain chain = { template, expansion, NULL, piece->modifier_count };

	if (piece->kind == PIECE_TREE) {
		tree_expand(field_source_regex(template->source), expansion, out);
		return;
	}
	if (chain.count > 0)
		chain.modifiers = &template->modifiers.at[piece->first_modifier];

	struct rx_span value = value_of(piece, &chain, &expansion->scratch[2]);

	run_chain(&chain, value, out);
}
