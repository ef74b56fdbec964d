/*
 * expr.c: the value of any piece of a template. A value is a span with padding after it, or unset.
 * Along a chain of modifiers it moves between two scratch buffers, and the last writes the output.
 */
#include "expr/expr.h"

#include <assert.h>

#include "base/digits.h"
#include "base/utf8.h"
#include "expr/modifier/pseudonym.h"
#include "expr/modifier/unquote.h"
#include "value/escape.h"

static const struct span UNSET = { NULL, NULL };

struct modifier_chain {
	const struct template *template;
	struct expansion *expansion;
	const struct modifier *modifiers;
	size_t count;

	/* What else is known of the value, until a modifier changes that. Each may be NULL. */
	const struct key_detail *detail;
	const struct timestamp *stamp;
};

static void
add_span(struct buffer *out, struct span span)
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

static struct span
contents(const struct buffer *buffer)
{
	return (struct span){ buffer->data, buffer->data + buffer->length };
}

/* Changes the case of the first `count` characters. Stray bytes stay as they are. */
static void
add_in_case(struct buffer *out, struct span value, bool upper, size_t count, bool bytes)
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

static enum key_type
type_of(const struct modifier_chain *chain)
{
	return chain->detail != NULL ? chain->detail->type : KEY_ABSENT;
}

/* A value whose escapes were undone lies outside the line, and its detail has the place. */
static void
add_offset(const struct modifier_chain *chain, struct span value, bool of_end, struct buffer *out)
{
	const struct key_detail *detail = chain->detail;
	struct span place = detail != NULL && detail->type != KEY_ABSENT ? detail->place : value;

	buffer_add_decimal(out, (uint64_t)((of_end ? place.end : place.start) -
	                                   chain->expansion->match->line.start));
}

static void
add_time(const struct modifier_chain *chain, struct extent format, struct span value,
         struct buffer *out)
{
	struct timestamp stamp;

	if (chain->stamp != NULL ||
	    stamp_parse(chain->expansion->match->stamps, value.start, value.end, &stamp))
		timestamp_format(chain->stamp != NULL ? chain->stamp : &stamp,
		                 chain->template->arguments.data + format.offset, format.length,
		                 out);
	else
		add_span(out, value);
}

/* What a modifier makes of a value that is set. */
static void
modify_text(const struct modifier_chain *chain, const struct modifier *modifier, struct span value,
            struct buffer *out)
{
	enum modification kind = modifier->kind;
	bool bytes = chain->template->bytes;

	switch (kind) {
	case MODIFY_START:
	case MODIFY_END:
		add_offset(chain, value, kind == MODIFY_END, out);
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
	case MODIFY_UNQUOTE:
		unquote_string(out, value);
		break;
	case MODIFY_URLDECODE:
		unquote_url(out, value);
		break;
	case MODIFY_HASH:
		pseudonym_write(out, value.start, value.end);
		break;
	case MODIFY_TIME:
		add_time(chain, modifier->argument, value, out);
		break;
	default:
		add_span(out, value);
	}
}

/* Appends what the modifier makes of the value; false if that is unset. */
static bool
modify(const struct modifier_chain *chain, const struct modifier *modifier, struct span value,
       struct buffer *out)
{
	const struct span *condition = &chain->expansion->match->values->spans[modifier->slot];
	enum modification kind = modifier->kind;

	if (kind == MODIFY_JSON || kind == MODIFY_JSON_NUMBER)
		json_value_expand(value, type_of(chain), kind == MODIFY_JSON_NUMBER,
		                  chain->expansion, out);
	else if (kind == MODIFY_DEFAULT && value.start == value.end)
		add_argument(out, chain->template, modifier);
	else if (kind == MODIFY_SHELL && value.start == NULL)
		buffer_add_string(out, "''");
	else if (value.start == NULL)
		return false;
	else if (modifier->conditional && condition->start != condition->end)
		add_span(out, value);
	else
		modify_text(chain, modifier, value, out);
	return true;
}

static void
run_chain(struct modifier_chain *chain, struct span value, struct buffer *out)
{
	if (chain->count == 0) {
		add_span(out, value);
		return;
	}
	for (size_t i = 0; i + 1 < chain->count; i++) {
		struct buffer *next = emptied(&chain->expansion->scratch[i % 2]);
		bool stays = chain->modifiers[i].kind == MODIFY_DEFAULT && value.start != value.end;

		value = modify(chain, &chain->modifiers[i], value, next) ? contents(next) : UNSET;
		if (!stays)
			chain->detail = NULL, chain->stamp = NULL;
	}
	modify(chain, &chain->modifiers[chain->count - 1], value, out);
}

static size_t
captures_of(const struct piece *piece, struct expansion *expansion, const struct span **captures)
{
	return field_reader_captures(expansion->match->reader, piece->field.slot, captures);
}

/* Of one of the captures that were last asked for. */
static const struct key_detail *
capture_detail(const struct modifier_chain *chain, size_t index)
{
	const struct key_detail *details = chain->expansion->match->reader->capture_details;

	return details != NULL ? &details[index] : NULL;
}

static struct span
pick_capture(const struct piece *piece, struct modifier_chain *chain)
{
	const struct span *captures;
	int64_t count = (int64_t)captures_of(piece, chain->expansion, &captures);
	int64_t index = piece->index < 0 ? count + piece->index : piece->index;

	if (index < 0 || index >= count)
		return UNSET;
	chain->detail = capture_detail(chain, (size_t)index);
	return captures[index];
}

static struct span
read_field(struct field field, struct modifier_chain *chain, struct buffer *made)
{
	const struct match *match = chain->expansion->match;

	if (field.kind == FIELD_TIME)
		chain->stamp = match->time;
	else if (field.kind == FIELD_IN_SLOT && template_has_keys(chain->template))
		chain->detail = &match->reader->details[field.slot];
	return field_read(field, match, made);
}

/* Runs the chain as far as its join, and leaves the rest of it. */
static struct span
join_captures(const struct piece *piece, struct modifier_chain *chain, struct buffer *joined)
{
	const struct span *captures;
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
		each.detail = capture_detail(chain, i);
		run_chain(&each, captures[i], joined);
	}
	if (join->kind == MODIFY_ARRAY)
		buffer_add_byte(joined, ']');
	return count > 0 || join->kind == MODIFY_ARRAY ? contents(joined) : UNSET;
}

/* The piece's value, before the modifiers that are left in the chain. It may lie in `made`. */
static struct span
value_of(const struct piece *piece, struct modifier_chain *chain, struct buffer *made)
{
	struct expansion *expansion = chain->expansion;
	const struct span *captures;

	switch (piece->kind) {
	case PIECE_FIELD:
		return read_field(piece->field, chain, made);
	case PIECE_CAPTURE:
		return pick_capture(piece, chain);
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
	struct modifier_chain chain = { template, expansion, .count = piece->modifier_count };

	if (piece->kind == PIECE_TREE) {
		tree_expand(field_source_regex(template->source), expansion, out);
		return;
	}
	if (piece->kind == PIECE_KEYS) {
		json_keys_expand(template, piece->index != 0, expansion, out);
		return;
	}
	if (chain.count > 0)
		chain.modifiers = &template->modifiers.at[piece->first_modifier];

	struct span value = value_of(piece, &chain, &expansion->scratch[2]);

	run_chain(&chain, value, out);
}
