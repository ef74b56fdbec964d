/*
 * grok_expand.c: %{NAME} is an atom, for which the parser turns to the definition's text and back.
 * So a definition cannot break out of its place, and one that is never used is never parsed.
 */
#include "regex/syntax/grok.h"

#include "regex/syntax/perl.h"

bool
grok_sees_use(const struct parser *parser)
{
	size_t ahead = 2;

	if (parser->options->grok == NULL || !parser_sees(parser, "%{"))
		return false;
	while (is_digit(parser_peek(parser, ahead)))
		ahead++;
	return grok_name_length(parser->at + ahead, parser->end) > 0;
}

/* Takes :field or :field:type, if there, and the closing brace. */
static struct group_info
take_field(struct parser *parser, const char *site)
{
	struct group_info field = { 0 };

	if (parser_takes(parser, ":"))
		field.name = perl_field_name(parser, ":}");
	if (parser_takes(parser, ":")) {
		field.is_number = parser_takes(parser, "int}") || parser_takes(parser, "float}");
		if (!field.is_number && !parser_takes(parser, "string}"))
			parser_refuse(parser, parser->at,
			              "a field's type must be int, float or string");
	} else if (!parser_takes(parser, "}")) {
		parser_refuse(parser, site, "unmatched %%{");
	}
	return field;
}

static bool
may_expand(struct parser *parser, const struct definition *definition, const char *site)
{
	for (const struct expansion *open = parser->expansion; open != NULL; open = open->outer)
		if (open->name == definition->name)
			parser_refuse(parser, site, "circular use of %%{%.40s}", definition->name);
	parser->expanded += definition->length;
	if (parser->expanded > RX_MAX_POSITIONS)
		parser_refuse(parser, site, TOO_MANY_POSITIONS);
	return parser_descend(parser, site);
}

static struct ast *
parse_definition(struct parser *parser, const struct definition *definition, const char *site)
{
	struct expansion *expansion = parser_allocate(parser, sizeof *expansion);
	const struct expansion *outer = parser->expansion;
	const char *at = parser->at, *end = parser->end;
	struct flags flags = parser->flags;
	struct ast *tree;

	if (expansion == NULL || !may_expand(parser, definition, site))
		return NULL;
	*expansion =
	    (struct expansion){ definition->name, outer != NULL ? outer->site : site, outer };
	parser->expansion = expansion;
	parser->at = definition->pattern;
	parser->end = definition->pattern + definition->length;
	parser->flags.extended = false;
	parser->flags.multiline = true; /* as it always is in Oniguruma */
	tree = perl_parse(parser);
	parser->flags = flags;
	parser->at = at;
	parser->end = end;
	parser->expansion = outer;
	parser->depth--;
	return tree;
}

struct ast *
grok_expand(struct parser *parser)
{
	const char *site = parser->at, *name = site + 2;
	size_t length = grok_name_length(name, parser->end);
	const struct definition *definition = grok_find(parser->options->grok, name, length);
	struct group_info field;
	uint32_t number;

	parser->at = name + length;
	field = take_field(parser, site);
	if (definition == NULL)
		return parser_refuse(parser, site, "unknown grok name %.*s",
		                     parser_quotable(name, name + length), name);
	if (field.name == NULL)
		return parse_definition(parser, definition, site);
	number = parser_open_group(parser, field, site);
	return parser_group(parser, number, parse_definition(parser, definition, site));
}
