/* syntax.c: reads the templates of -p and -W, such as 'id=$1 ${tags:join=,:upper}\n'. */
#include <ctype.h>
#include <stdlib.h>

#include "base/nearest.h"
#include "base/unescape.h"
#include "expr/expr.h"
#include "expr/modifier/pseudonym.h"
#include "output/template/template.h"

/* A ${...} as written. Its modifiers decide how its group is tracked, so they are read first. */
struct template_form {
	struct field_name name;
	enum piece_kind kind;
	int64_t index;
	ARRAY(struct modifier) modifiers;
	struct buffer arguments;
};

struct template_parser {
	const char *begin, *at, *end;
	struct template *template;
	struct template_form form;
	struct error *error;
};

#define FAIL(parser, place, ...)                                                                   \
	refuse_at((parser)->error, (size_t)((place) - (parser)->begin), __VA_ARGS__)

/* The next byte, or 0 at the end. */
static int
peek(const struct template_parser *parser)
{
	return parser->at < parser->end ? (uint8_t)*parser->at : 0;
}

static bool
take(struct template_parser *parser, char byte)
{
	if (peek(parser) != byte)
		return false;
	parser->at++;
	return true;
}

/* Skips the bytes that `belongs` accepts, and returns how many. */
static size_t
take_while(struct template_parser *parser, int (*belongs)(int))
{
	const char *start = parser->at;

	while (belongs(peek(parser)))
		parser->at++;
	return (size_t)(parser->at - start);
}

static int
is_in_bare_name(int byte)
{
	return isalnum(byte) || byte == '_';
}

static int
is_in_braced_name(int byte)
{
	return byte != 0 && byte != '[' && byte != ':' && byte != '}';
}

static struct field_name
take_name(struct template_parser *parser, int (*belongs)(int))
{
	const char *start = parser->at;

	return (struct field_name){ start, take_while(parser, belongs) };
}

/* Whether the name is one of the source's own, and not .line or the like. */
static bool
has_captures(const struct template_form *form)
{
	return form->name.text[0] != '.';
}

/* Reads one literal byte, which may be escaped. */
static bool
parse_character(struct template_parser *parser, struct buffer *to)
{
	const char *start = parser->at;
	char byte = *parser->at++;

	if (byte == '$') {
		take(parser, '$');
	} else if (byte == '\\') {
		if (parser->at == parser->end)
			return FAIL(parser, start, "trailing backslash");

		struct unescaped escape = unescape(start, parser->end, "tnrx");

		if (start[1] == 'x' && escape.length < 4)
			return FAIL(parser, start, "\\x needs two hexadecimal digits");
		if (escape.result == UNESCAPE_OTHER && isalnum((uint8_t)escape.byte))
			return FAIL(parser, start, "unknown escape \\%c", escape.byte);
		parser->at = start + escape.length;
		byte = escape.byte;
	}
	buffer_add_byte(to, byte);
	return true;
}

/* Slot 0 is the match itself, or stands for a fact such as .line. */
static void
note_needed(struct template *template, struct field_name name, struct field field)
{
	if (field.slot == 0)
		return;

	struct needed_field needed = { must(strndup(name.text, name.length)), field.slot };

	if (!ARRAY_PUSH(&template->needed, needed))
		out_of_memory();
}

/* Reads the name of $name, $1 or \1, which `belongs` delimits. */
static bool
parse_bare_group(struct template_parser *parser, int (*belongs)(int))
{
	size_t offset = (size_t)(parser->at++ - parser->begin);
	struct field_name name = take_name(parser, belongs);
	struct field field;

	if (!field_find(parser->template->source, name, RX_LAST_CAPTURE, &field, parser->error,
	                offset))
		return false;
	template_add_value(parser->template, PIECE_FIELD, field);
	note_needed(parser->template, name, field);
	return true;
}

static bool
parse_index(struct template_parser *parser, struct template_form *form)
{
	bool negative = take(parser, '-');
	size_t index;

	if (!field_name_is_number(take_name(parser, isdigit), &index) || !take(parser, ']'))
		return FAIL(parser, parser->at, "expected an index such as [0] or [-1]");
	form->kind = PIECE_CAPTURE;
	form->index = (int64_t)index * (negative ? -1 : 1);
	return true;
}

/* The format of a time may hold colons, so it runs to the brace. */
static bool
parse_argument(struct template_parser *parser, struct template_form *form,
               struct modifier *modifier)
{
	struct extent *argument = &modifier->argument;

	argument->offset = form->arguments.length;
	while (parser->at < parser->end && *parser->at != '}' &&
	       (*parser->at != ':' || modifier->kind == MODIFY_TIME))
		if (!parse_character(parser, &form->arguments))
			return false;
	argument->length = form->arguments.length - argument->offset;
	return true;
}

static bool
find_modification(struct template_parser *parser, struct field_name name, enum modification *kind)
{
	static const char *const names[] = {
		[MODIFY_START] = "start",         [MODIFY_END] = "end",
		[MODIFY_JOIN] = "join",           [MODIFY_DEFAULT] = "default",
		[MODIFY_UPPER] = "upper",         [MODIFY_LOWER] = "lower",
		[MODIFY_JSON] = "json",           [MODIFY_CSV] = "csv",
		[MODIFY_SHELL] = "shell",         [MODIFY_UNQUOTE] = "unquote",
		[MODIFY_URLDECODE] = "urldecode", [MODIFY_HASH] = "hash",
		[MODIFY_TIME] = "time",
	};
	struct nearest nearest = nearest_to(name.text, name.length);

	for (size_t i = 0; i < COUNT_OF(names); i++) {
		if (names[i] == NULL)
			continue;
		if (field_name_is(name, names[i])) {
			*kind = (enum modification)i;
			return true;
		}
		nearest_offer(&nearest, names[i], strlen(names[i]));
	}
	nearest_offer(&nearest, "count", strlen("count"));
	return FAIL(parser, name.text, "unknown modifier '%.*s'%s", field_name_shown(name),
	            name.text, nearest_advice(&nearest));
}

static bool
parse_modifier(struct template_parser *parser, struct template_form *form)
{
	struct field_name word = take_name(parser, is_in_bare_name);
	const char *name = word.text;
	int length = field_name_shown(word);
	bool first = form->modifiers.count == 0;
	bool whole = has_captures(form) && form->kind == PIECE_FIELD;
	struct modifier modifier = { 0 };

	if (field_name_is(word, "count")) {
		if (!first || !whole)
			return FAIL(parser, name, ":count must directly follow a group's name");
		form->kind = PIECE_COUNT;
		return true;
	}
	if (!find_modification(parser, word, &modifier.kind))
		return false;
	if ((modifier.kind == MODIFY_START || modifier.kind == MODIFY_END) &&
	    (!first || (!whole && form->kind != PIECE_CAPTURE)))
		return FAIL(parser, name, ":%.*s must directly follow a group", length, name);
	if (modifier.kind == MODIFY_JOIN) {
		if (!whole)
			return FAIL(parser, name, ":join needs all the captures of a group");
		form->kind = PIECE_CAPTURES;
	}
	if (modifier.kind == MODIFY_HASH && !pseudonym_prepare())
		return FAIL(parser, name, ":hash needs libmd, which this build lacks");
	if (modifier.kind == MODIFY_JOIN || modifier.kind == MODIFY_DEFAULT ||
	    modifier.kind == MODIFY_TIME) {
		if (!take(parser, '='))
			return FAIL(parser, parser->at, ":%.*s needs =%s", length, name,
			            modifier.kind == MODIFY_TIME ? "FORMAT" : "TEXT");
		if (!parse_argument(parser, form, &modifier))
			return false;
	}
	if (!ARRAY_PUSH(&form->modifiers, modifier))
		out_of_memory();
	return true;
}

static bool
add_form(struct template_parser *parser, const struct template_form *form)
{
	enum rx_detail detail = form->kind == PIECE_FIELD ? RX_LAST_CAPTURE : RX_EVERY_CAPTURE;
	bool has_default = false;
	struct field field;

	if (!field_find(parser->template->source, form->name, detail, &field, parser->error,
	                (size_t)(form->name.text - parser->begin)))
		return false;
	template_add_value(parser->template, form->kind, field)->index = form->index;
	for (size_t i = 0; i < form->modifiers.count; i++) {
		const struct modifier *modifier = &form->modifiers.at[i];

		template_add_modifier(parser->template, modifier->kind,
		                      form->arguments.data + modifier->argument.offset,
		                      modifier->argument.length);
		has_default |= modifier->kind == MODIFY_DEFAULT;
	}
	if (!has_default)
		note_needed(parser->template, form->name, field);
	return true;
}

static bool
parse_form(struct template_parser *parser)
{
	const char *dollar = parser->at;
	struct template_form *form = &parser->form;

	parser->at += 2;
	form->name = take_name(parser, is_in_braced_name);
	form->kind = PIECE_FIELD;
	form->modifiers.count = 0;
	if (parser->at == parser->end)
		return FAIL(parser, dollar, "${ without its }");
	if (form->name.length == 0)
		return FAIL(parser, form->name.text, "expected a group's name or number");
	if (has_captures(form) && take(parser, '[') && !parse_index(parser, form))
		return false;
	while (take(parser, ':'))
		if (!parse_modifier(parser, form))
			return false;
	if (parser->at == parser->end)
		return FAIL(parser, dollar, "${ without its }");
	if (!take(parser, '}'))
		return FAIL(parser, parser->at, "expected : or }");
	return add_form(parser, form);
}

static bool
parse_item(struct template_parser *parser)
{
	char first = parser->at[0];
	int second = parser->end - parser->at > 1 ? (uint8_t)parser->at[1] : 0;

	if ((first == '$' || first == '\\') && isdigit(second))
		return parse_bare_group(parser, isdigit);
	if (first == '$' && is_in_bare_name(second))
		return parse_bare_group(parser, is_in_bare_name);
	if (first == '$' && second == '{')
		return parse_form(parser);
	return parse_character(parser, &parser->template->literals);
}

struct template *
template_compile(const char *text, size_t length, struct field_source *source, bool bytes,
                 struct error *error)
{
	struct template_parser parser = { text, text, text + length, template_new(source, bytes),
		                          .error = error };
	bool good = true;

	buffer_reserve(&parser.form.arguments, 0);
	while (good && parser.at < parser.end)
		good = parse_item(&parser);
	free(parser.form.modifiers.at);
	buffer_free(&parser.form.arguments);
	if (good)
		return parser.template;
	template_free(parser.template);
	return NULL;
}
