#include "regex/syntax/parser.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "regex/unicode/unicode.h"

enum { HUGE_NUMBER = 1 << 27, LONGEST_QUOTE = 40, MAX_SET_MEBIBYTES = 64 };

void
syntax_note_character(struct regex_parser *parser, uint32_t code)
{
	parser->last_bytes = (parser->last_bytes << 8 | code) & 0xFFFFFF;
	parser->asks_for_bom |=
	    parser->options->bytes ? parser->last_bytes == 0xEFBBBF : code == 0xFEFF;
}

uint32_t
syntax_character(struct regex_parser *parser)
{
	assert(parser->at < parser->end);

	struct character character =
	    utf8_decode_unless(parser->options->bytes, parser->at, parser->end);

	parser->at += character.width;
	syntax_note_character(parser, character.code);
	return character.code;
}

static uint32_t
digit_value(int byte)
{
	if (is_digit(byte))
		return (uint32_t)(byte - '0');
	return is_letter(byte) ? (uint32_t)((byte | 0x20) - 'a' + 10) : UINT32_MAX;
}

bool
syntax_number(struct regex_parser *parser, uint32_t base, size_t most, uint32_t *value)
{
	size_t count = 0;
	uint32_t digit;

	*value = 0;
	for (; count < most && (digit = digit_value(syntax_peek(parser, count))) < base; count++)
		*value = MIN(*value * base + digit, (uint32_t)HUGE_NUMBER);
	parser->at += count;
	return count > 0;
}

void *
syntax_refuse(struct regex_parser *parser, const char *at, const char *format, ...)
{
	struct error *error = parser->error;
	va_list arguments;

	if (parser->status != RX_OK)
		return NULL;
	parser->status = RX_REFUSED;
	va_start(arguments, format);
	vsnprintf(error->message, sizeof error->message, format, arguments);
	va_end(arguments);
	if (parser->expansion != NULL) {
		size_t used = strlen(error->message);

		snprintf(error->message + used, sizeof error->message - used,
		         ", in the grok definition of %s", parser->expansion->name);
		at = parser->expansion->site;
	}
	error->offset = (size_t)(at - parser->begin);
	return NULL;
}

void *
syntax_no_memory(struct regex_parser *parser)
{
	if (parser->status == RX_OK)
		parser->status = RX_NO_MEMORY;
	return NULL;
}

int
syntax_quotable(const char *from, const char *to)
{
	if (to - from > LONGEST_QUOTE)
		to = utf8_align(from, from + LONGEST_QUOTE, to);
	return (int)(to - from);
}

void *
syntax_allocate(struct regex_parser *parser, size_t size)
{
	void *memory = arena_alloc(parser->arena, size, 1);

	return memory != NULL ? memory : syntax_no_memory(parser);
}

static bool
count_leaf(struct regex_parser *parser)
{
	if (++parser->leaves > RX_MAX_POSITIONS)
		syntax_refuse(parser, parser->at, TOO_MANY_POSITIONS);
	return parser->status == RX_OK;
}

struct ast *
syntax_node(struct regex_parser *parser, enum ast_kind kind, size_t count)
{
	if (count == 0)
		count_leaf(parser);

	struct ast *node = parser->status == RX_OK ? ast_new(parser->arena, kind, count) : NULL;

	return node != NULL ? node : syntax_no_memory(parser);
}

struct ast *
syntax_wrap(struct regex_parser *parser, enum ast_kind kind, struct ast *child)
{
	struct ast *node = syntax_node(parser, kind, 1);

	if (node != NULL)
		node->children[0] = child;
	return node;
}

struct ast *
syntax_pair(struct regex_parser *parser, enum ast_kind kind, struct ast *first, struct ast *second)
{
	struct ast *node = syntax_node(parser, kind, 2);

	if (node != NULL) {
		node->children[0] = first;
		node->children[1] = second;
	}
	return node;
}

struct ast *
syntax_leaf(struct regex_parser *parser, enum ast_kind kind, const struct charset *set)
{
	struct ast *node = syntax_node(parser, kind, 0);

	if (node != NULL)
		node->set = set;
	return node;
}

struct charset_builder
syntax_builder(const struct regex_parser *parser)
{
	return (struct charset_builder){ .bytes = parser->options->bytes,
		                         .ignore_case = parser->flags.ignore_case };
}

/* The copy in the arena of a set with these contents. */
static const struct charset *
share_set(struct regex_parser *parser, struct charset set)
{
	size_t size = set.count * sizeof *set.ranges;
	struct charset *copy;
	uint32_t number;

	if (!intern(&parser->cache->set_numbers, size > 0 ? (const void *)set.ranges : "", size,
	            &number))
		return syntax_no_memory(parser);
	if (number < parser->cache->sets.count)
		return parser->cache->sets.at[number];
	if (intern_memory(&parser->cache->set_numbers) >> 20 >= MAX_SET_MEBIBYTES)
		return syntax_refuse(parser, parser->at,
		                     "the pattern's classes take more than the limit of %d MiB",
		                     MAX_SET_MEBIBYTES);
	set.ranges = arena_copy(parser->arena, set.ranges, size);
	copy = arena_copy(parser->arena, &set, sizeof set);
	if (set.ranges == NULL || copy == NULL || !ARRAY_PUSH(&parser->cache->sets, copy))
		return syntax_no_memory(parser);
	return copy;
}

struct ast *
syntax_set(struct regex_parser *parser, struct charset_builder *builder)
{
	struct charset view = charset_view(builder);
	const struct charset *set = NULL;

	parser->asks_for_bom |=
	    view.count > 0 && view.ranges[0].first >= 0x80 &&
	    charset_count_of_bom(&view, builder->bytes) == (builder->bytes ? 3 : 1);
	if (builder->failed)
		syntax_no_memory(parser);
	if (parser->status == RX_OK)
		set = share_set(parser, view);
	free(builder->ranges.at);
	return syntax_leaf(parser, AST_SET, set);
}

struct ast *
syntax_literal(struct regex_parser *parser, uint32_t code)
{
	struct ast **made =
	    code < 0x80 ? &parser->cache->literals[parser->flags.ignore_case][code] : NULL;
	struct charset_builder builder = syntax_builder(parser);

	parser->asks_for_cr |= code == '\r';
	if (made != NULL && *made != NULL)
		return count_leaf(parser) ? *made : NULL;
	charset_add_range(&builder, code, code);

	struct ast *node = syntax_set(parser, &builder);

	if (made != NULL)
		*made = node;
	return node;
}

struct ast *
syntax_any(struct regex_parser *parser)
{
	return syntax_leaf(parser, AST_SET, charset_any(parser->options->bytes));
}

bool
syntax_subject_has_lines(const struct regex_parser *parser)
{
	return parser->options->one_subject || parser->options->terminator != '\n';
}

struct ast *
syntax_any_but(struct regex_parser *parser, char separator)
{
	struct charset_builder builder = syntax_builder(parser);

	if (!syntax_subject_has_lines(parser))
		return syntax_any(parser);
	charset_add_range(&builder, (uint8_t)separator, (uint8_t)separator);
	charset_negate(&builder);
	return syntax_set(parser, &builder);
}

bool
syntax_shorthand(const struct regex_parser *parser, int letter, struct charset *set)
{
	static const struct code_range digits = { '0', '9' };

	switch (letter | 0x20) {
	case 'd':
		*set = (struct charset){ &digits, 1 };
		return true;
	case 'h': /* Oniguruma, for which grok definitions are written, has its own idea of it */
		return parser->expansion != NULL ? unicode_class("xdigit", 6, set)
		                                 : unicode_class("blank", 5, set);
	case 's':
		return unicode_class("space", 5, set);
	case 'w':
		*set = *charset_word(false);
		return true;
	default:
		return false;
	}
}

struct ast *
syntax_class(struct regex_parser *parser, const struct charset *set, bool negated)
{
	struct charset_builder builder = syntax_builder(parser);

	if (!negated && set->ranges == charset_word(false)->ranges)
		return syntax_leaf(parser, AST_SET, charset_word(builder.bytes));
	charset_add_class(&builder, set, negated);
	return syntax_set(parser, &builder);
}

struct ast *
syntax_look(struct regex_parser *parser, enum look_side side, bool negated, struct ast *child)
{
	struct ast *node = syntax_wrap(parser, AST_LOOK, child);

	if (node != NULL) {
		node->behind = side == BEHIND;
		node->negated = negated;
	}
	return node;
}

struct ast *
syntax_boundary(struct regex_parser *parser, bool negated)
{
	struct ast *node = syntax_leaf(parser, AST_BOUNDARY, charset_word(parser->options->bytes));

	if (node != NULL)
		node->negated = negated;
	return node;
}

static struct ast *
look_for_word(struct regex_parser *parser, enum look_side side, bool negated)
{
	return syntax_look(parser, side, negated, syntax_class(parser, charset_word(false), false));
}

struct ast *
syntax_word_edge(struct regex_parser *parser, enum look_side side)
{
	return syntax_pair(parser, AST_SEQUENCE, look_for_word(parser, BEHIND, side == BEHIND),
	                   look_for_word(parser, AHEAD, side == AHEAD));
}

struct ast *
syntax_subject_edge(struct regex_parser *parser, enum look_side side)
{
	return syntax_look(parser, side, true, syntax_any(parser));
}

struct ast *
syntax_line_edge(struct regex_parser *parser, enum look_side side, char separator)
{
	return syntax_look(parser, side, true, syntax_any_but(parser, separator));
}

bool
syntax_push(struct regex_parser *parser, struct ast *node)
{
	if (!ARRAY_PUSH(&parser->pending, node))
		syntax_no_memory(parser);
	return parser->status == RX_OK;
}

struct ast *
syntax_gather(struct regex_parser *parser, enum ast_kind kind, size_t base)
{
	size_t count = parser->pending.count - base;
	struct ast *node;

	assert(base <= parser->pending.count);
	parser->pending.count = base;
	if (count == 1 && parser->status == RX_OK)
		return parser->pending.at[base];
	node = syntax_node(parser, kind, count);
	for (size_t i = 0; node != NULL && i < count; i++)
		node->children[i] = parser->pending.at[base + i];
	return node;
}

static bool
reach_depth(struct regex_parser *parser, unsigned depth, const char *at)
{
	parser->deepest = MAX(parser->deepest, depth);
	if (depth > RX_MAX_NESTING)
		syntax_refuse(parser, at, "nesting is deeper than the limit of %d", RX_MAX_NESTING);
	return parser->status == RX_OK;
}

bool
syntax_descend(struct regex_parser *parser, const char *at)
{
	return reach_depth(parser, ++parser->depth, at);
}

uint32_t
syntax_open_group(struct regex_parser *parser, struct group_info info, const char *at)
{
	uint32_t number = ++parser->last_group;
	struct group_info *known;

	while (number >= parser->groups.count)
		if (!ARRAY_PUSH(&parser->groups, (struct group_info){ 0 })) {
			syntax_no_memory(parser);
			return 0;
		}
	known = &parser->groups.at[number];
	if (known->name != NULL && info.name != NULL && strcmp(known->name, info.name) != 0)
		syntax_refuse(parser, at, "group %u already has the name %.40s", number,
		              known->name);
	if (info.name != NULL)
		*known = info;
	return parser->status == RX_OK ? number : 0;
}

struct ast *
syntax_group(struct regex_parser *parser, uint32_t number, struct ast *child)
{
	struct ast *node = syntax_wrap(parser, AST_GROUP, child);

	if (node != NULL)
		node->group = number;
	return node;
}

bool
syntax_needs_priorities(struct regex_parser *parser, const char *at, const char *what)
{
	const struct rx_options *options = parser->options;

	if (options->policy == RX_POSIX ||
	    (options->policy == RX_SYNTAX_DEFAULT && options->syntax != RX_PERL))
		syntax_refuse(parser, at, "%s has no meaning under the posix policy", what);
	return parser->status == RX_OK;
}

struct quantified_atom
syntax_begin_item(struct regex_parser *parser)
{
	struct quantified_atom item = { .asked_for_cr = parser->asks_for_cr,
		                        .deepest = parser->deepest };

	parser->deepest = parser->depth;
	return item;
}

static bool
is_lone_cr(const struct ast *node)
{
	return node->kind == AST_SET && node->set->count == 1 &&
	       node->set->ranges[0].first == '\r' && node->set->ranges[0].last == '\r';
}

static bool
check_quantifier(struct regex_parser *parser, struct quantifier how)
{
	if ((how.max == AST_UNBOUNDED ? how.min : how.max) > RX_MAX_REPEAT)
		syntax_refuse(parser, how.at, "a repeat count is past the limit of %d",
		              RX_MAX_REPEAT);
	if (how.min > how.max)
		syntax_refuse(parser, how.at, "a repeat's minimum is above its maximum");
	if (how.lazy || how.possessive)
		syntax_needs_priorities(parser, how.at,
		                        how.lazy ? "a lazy repeat" : "a possessive repeat");
	return parser->status == RX_OK;
}

/* A quantifier on a quantifier, as in a**, counts as one more level of nesting. */
void
syntax_repeat(struct regex_parser *parser, struct quantified_atom *item, struct quantifier how)
{
	if (!check_quantifier(parser, how) ||
	    (item->repeated && !reach_depth(parser, parser->deepest + 1, how.at)))
		return;
	if (how.min == 0 && how.max == 1 && is_lone_cr(item->node))
		parser->asks_for_cr = item->asked_for_cr;
	item->repeated = true;
	item->node = syntax_wrap(parser, AST_REPEAT, item->node);
	if (item->node == NULL)
		return;
	item->node->min = how.min;
	item->node->max = how.max;
	item->node->lazy = how.lazy;
	if (how.possessive)
		item->node = syntax_wrap(parser, AST_ATOMIC, item->node);
}

struct ast *
syntax_end_item(struct regex_parser *parser, const struct quantified_atom *item)
{
	parser->deepest = MAX(parser->deepest, item->deepest);
	return parser->status == RX_OK ? item->node : NULL;
}
