/* syntax.c: picks the parser, and puts the assertions of -w and -x around what it makes. */
#include "regex/syntax/syntax.h"

#include <stdlib.h>

#include "regex/syntax/perl/perl.h"
#include "regex/syntax/posix/posix.h"

enum { LARGEST_CACHE = 1 << 20 };

static struct ast *
parse_fixed(struct regex_parser *parser)
{
	while (parser->status == RX_OK && parser->at < parser->end)
		syntax_push(parser, syntax_literal(parser, syntax_character(parser)));
	return syntax_gather(parser, AST_SEQUENCE, 0);
}

static struct ast *
parse_body(struct regex_parser *parser)
{
	if (parser->options->syntax == RX_PERL)
		return perl_parse(parser);
	if (parser->options->syntax == RX_FIXED)
		return parse_fixed(parser);
	return parser->options->sed ? sed_parse(parser) : posix_parse(parser);
}

const struct charset *
syntax_forbidden_neighbors(const struct rx_options *options)
{
	if (options->whole_lines)
		return charset_any(options->bytes);
	return options->whole_words ? charset_word(options->bytes) : NULL;
}

static struct ast *
parse_whole(struct regex_parser *parser)
{
	const struct charset *forbidden = syntax_forbidden_neighbors(parser->options);
	struct ast *body = parse_body(parser);

	perl_resolve_references(parser);
	if (forbidden == NULL)
		return body;
	syntax_push(parser,
	            syntax_look(parser, BEHIND, true, syntax_leaf(parser, AST_SET, forbidden)));
	syntax_push(parser, body);
	syntax_push(parser,
	            syntax_look(parser, AHEAD, true, syntax_leaf(parser, AST_SET, forbidden)));
	return syntax_gather(parser, AST_SEQUENCE, 0);
}

void
syntax_cache_free(struct syntax_cache *cache)
{
	free(cache->sets.at);
	intern_free(&cache->set_numbers);
	*cache = (struct syntax_cache){ 0 };
}

enum rx_status
syntax_parse(struct parse_result *parsed, struct syntax_cache *cache, struct arena *arena,
             struct rx_pattern pattern, const struct rx_options *options, struct error *error)
{
	/* The limit on the size of classes is for each pattern. */
	if (intern_memory(&cache->set_numbers) > LARGEST_CACHE)
		syntax_cache_free(cache);

	const char *text = pattern.length > 0 ? pattern.text : "";
	struct regex_parser parser = {
		.begin = text,
		.at = text,
		.end = text + pattern.length,
		.options = options,
		.arena = arena,
		.cache = cache,
		.error = error,
		.flags = { .ignore_case = options->ignore_case, .multiline = options->multiline },
	};

	*parsed = (struct parse_result){ .tree = parse_whole(&parser) };
	parsed->group_count = parser.last_group;
	parsed->leaves = parser.leaves;
	parsed->asks_for_cr = parser.asks_for_cr;
	parsed->asks_for_bom = parser.asks_for_bom;
	parsed->groups =
	    syntax_allocate(&parser, MAX(parser.groups.count, 1) * sizeof *parsed->groups);
	for (size_t i = 0; parsed->groups != NULL && i < parser.groups.count; i++)
		parsed->groups[i] = parser.groups.at[i];
	free(parser.groups.at);
	free(parser.references.at);
	free(parser.pending.at);
	return parser.status;
}

/* Whether a backslash before this byte only makes it a literal. */
static bool
is_quotable(int byte, enum rx_syntax syntax)
{
	return is_one_of(byte, "\\.[]*^$/-:@_=,;#&%!~\" ") ||
	       (syntax != RX_BASIC && is_one_of(byte, "(){}|+?"));
}

/* Appends the string that [at, end) spells, with so many backslashes to drop. */
static bool
add_string(string_array *strings, struct arena *arena, const char *at, const char *end,
           size_t escapes)
{
	struct rx_pattern string = { at, (size_t)(end - at) - escapes };

	if (escapes > 0) {
		char *copy = arena_alloc(arena, string.length, 1);

		if (copy == NULL)
			return false;
		for (string.text = copy; at < end; at++) {
			at += *at == '\\';
			*copy++ = *at;
		}
	}
	return ARRAY_PUSH(strings, string);
}

enum rx_status
syntax_plain_strings(string_array *strings, struct arena *arena, struct rx_pattern pattern,
                     const struct rx_options *options)
{
	bool basic = options->syntax == RX_BASIC;
	const char *operators = basic ? ".[*^${" : ".[*^${()+?";
	const char *start = pattern.length > 0 ? pattern.text : "", *end = start + pattern.length;
	size_t escapes = 0;

	for (const char *at = start; at < end && options->syntax != RX_FIXED; at++) {
		const char *token = at;
		bool escaped = *at == '\\';

		if (is_one_of(*at, operators) || (escaped && ++at == end))
			return RX_NONE;
		if (*at == '|' && escaped == basic && !options->strict_posix) {
			if (!add_string(strings, arena, start, token, escapes))
				return RX_NO_MEMORY;
			start = at + 1;
			escapes = 0;
		} else if (escaped ? !is_quotable(*at, options->syntax) : *at == '|' && !basic) {
			return RX_NONE;
		} else {
			escapes += escaped;
		}
	}
	return add_string(strings, arena, start, end, escapes) ? RX_OK : RX_NO_MEMORY;
}
