/*
 * expand.c: %{NAME} is an atom, for which the parser turns to the definition's text and back.
 * So a definition cannot break out of its place, and one that is never used is never parsed.
 */
#include "regex/syntax/grok/grok.h"

#include "base/nearest.h"

bool
grok_sees_use(const struct regex_parser *parser)
{
	size_t ahead = 2;

	if (parser->options->grok == NULL || !syntax_sees(parser, "%{"))
		return false;
	while (is_digit(syntax_peek(parser, ahead)))
		ahead++;
	return grok_name_length(parser->at + ahead, parser->end) > 0;
}

/* Logstash's files have a stray ? in or after some fields, where it is no part of the name. */
const char *
grok_spell_field(struct regex_parser *parser, const char *start, const char *end)
{
	char *name = syntax_allocate(parser, (size_t)(end - start) + 1);
	size_t length = 0;

	if (name == NULL)
		return NULL;
	for (const char *at = start; at < end; at++) {
		if (*at == '[' && length > 0)
			name[length++] = '.';
		else if (!is_one_of(*at, "[]?"))
			name[length++] = *at;
	}
	return length > 0 ? name : syntax_refuse(parser, start, "the field needs a name");
}

static void
skip_to(struct regex_parser *parser, const char *stops)
{
	while (syntax_peek(parser, 0) > ' ' && !is_one_of(*parser->at, stops))
		parser->at++;
}

const char *
grok_take_field(struct regex_parser *parser, const char *stops)
{
	const char *start = parser->at;

	skip_to(parser, stops);
	return grok_spell_field(parser, start, parser->at);
}

/*
 * Takes a field's type, and tells whether it is numeric. Logstash leaves a field of an unknown type
 * as text, so a definition may have one; in the user's own pattern it is taken for a typo.
 */
static bool
take_type(struct regex_parser *parser)
{
	static const char *const numeric[] = { "int", "long", "float", "double" };
	const char *start = parser->at;

	skip_to(parser, "?}");

	struct span type = { start, parser->at };

	syntax_takes(parser, "?");
	for (size_t i = 0; i < COUNT_OF(numeric); i++)
		if (span_is(type, numeric[i]))
			return true;
	if (parser->expansion == NULL && !span_is(type, "string"))
		syntax_refuse(parser, start,
		              "a field's type must be int, float, long, double or string");
	return false;
}

/* Takes :field or :field:type, if there, and the closing brace. */
static struct group_info
take_suffix(struct regex_parser *parser, const char *site)
{
	struct group_info field = { 0 };

	if (syntax_takes(parser, ":"))
		field.name = grok_take_field(parser, ":}");
	if (syntax_takes(parser, ":"))
		field.is_number = take_type(parser);
	if (!syntax_takes(parser, "}"))
		syntax_refuse(parser, site, "unmatched %%{");
	return field;
}

static bool
may_expand(struct regex_parser *parser, const struct grok_definition *definition, const char *site)
{
	for (const struct grok_expansion *open = parser->expansion; open != NULL;
	     open = open->outer)
		if (open->name == definition->name)
			syntax_refuse(parser, site, "circular use of %%{%.40s}", definition->name);
	parser->expanded += definition->length;
	if (parser->expanded > RX_MAX_POSITIONS)
		syntax_refuse(parser, site, TOO_MANY_POSITIONS);
	return syntax_descend(parser, site);
}

static struct ast *
parse_definition(struct regex_parser *parser, const struct grok_definition *definition,
                 const char *site, struct ast *(*parse)(struct regex_parser *))
{
	struct grok_expansion *expansion = syntax_allocate(parser, sizeof *expansion);
	const struct grok_expansion *outer = parser->expansion;
	const char *at = parser->at, *end = parser->end;
	struct syntax_flags flags = parser->flags;
	struct ast *tree;

	if (expansion == NULL || !may_expand(parser, definition, site))
		return NULL;
	*expansion =
	    (struct grok_expansion){ definition->name, outer != NULL ? outer->site : site, outer };
	parser->expansion = expansion;
	parser->at = definition->pattern;
	parser->end = definition->pattern + definition->length;
	parser->flags.extended = false;
	parser->flags.multiline = true; /* as it always is in Ruby's syntax */
	if (!parser->options->grok_dot_follows_pattern)
		parser->flags.dot_all = true; /* Logstash compiles with Ruby's m flag */
	tree = parse(parser);
	parser->flags = flags;
	parser->at = at;
	parser->end = end;
	parser->expansion = outer;
	parser->depth--;
	return tree;
}

static struct ast *
refuse_unknown(struct regex_parser *parser, const char *site, const char *name, size_t length)
{
	struct nearest nearest = nearest_to(name, length);
	const char *known, *pattern;

	for (size_t i = 0; rx_grok_definition(parser->options->grok, i, &known, &pattern); i++)
		nearest_offer(&nearest, known, strlen(known));
	return syntax_refuse(parser, site, "unknown grok name %.*s%s",
	                     syntax_quotable(name, name + length), name, nearest_advice(&nearest));
}

struct ast *
grok_parse_use(struct regex_parser *parser, struct ast *(*parse)(struct regex_parser *))
{
	const char *site = parser->at, *name = site + 2;
	size_t length = grok_name_length(name, parser->end);
	const struct grok_definition *definition = grok_find(parser->options->grok, name, length);
	struct group_info field;
	uint32_t number;

	parser->at = name + length;
	field = take_suffix(parser, site);
	if (definition == NULL)
		return refuse_unknown(parser, site, name, length);
	if (field.name == NULL)
		return parse_definition(parser, definition, site, parse);
	number = syntax_open_group(parser, field, site);
	return syntax_group(parser, number, parse_definition(parser, definition, site, parse));
}
