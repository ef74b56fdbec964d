/* template_syntax.c: reads the templates of -p and -W, such as 'id=$1 ${tags:join=,:upper}\n'. */
#include <ctype.h>
#include <stdlib.h>

#include "base/nearest.h"
#include "output/field.h"
#include "output/piece.h"

/* A ${...} as written. Its modifiers decide how its group is tracked, so they are read first. */
struct form {
	const char *name;
	size_t name_length;
	enum source source;
	int64_t index;
	ARRAY(struct modifier) modifiers;
	struct buffer arguments;
};

struct parser {
	const char *begin, *at, *end;
	struct rx *rx;
	struct template *template;
	struct form form;
	struct rx_error *error;
};

#define FAIL(parser, place, ...)                                                                   \
	refuse_at((parser)->error, (size_t)((place) - (parser)->begin), __VA_ARGS__)

/* The next byte, or 0 at the end. */
static int
peek(const struct parser *parser)
{
	return parser->at < parser->end ? (uint8_t)*parser->at : 0;
}

static bool
take(struct parser *parser, char byte)
{
	if (peek(parser) != byte)
		return false;
	parser->at++;
	return true;
}

/* Skips the bytes that `belongs` accepts, and returns how many. */
static size_t
take_while(struct parser *parser, int (*belongs)(int))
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

static bool
spells(const char *text, size_t length, const char *word)
{
	return strlen(word) == length && memcmp(text, word, length) == 0;
}

static bool
parse_hexadecimal(struct parser *parser, const char *backslash, struct buffer *to)
{
	char digits[3] = { 0 };

	for (int i = 0; i < 2; i++) {
		if (!isxdigit(peek(parser)))
			return FAIL(parser, backslash, "\\x needs two hexadecimal digits");
		digits[i] = *parser->at++;
	}
	buffer_add_byte(to, (char)strtol(digits, NULL, 16));
	return true;
}

/* Reads one literal byte, which may be escaped. */
static bool
parse_character(struct parser *parser, struct buffer *to)
{
	const char *start = parser->at;
	char byte = *parser->at++;

	if (byte == '$') {
		take(parser, '$');
	} else if (byte == '\\') {
		if (parser->at == parser->end)
			return FAIL(parser, start, "trailing backslash");
		byte = *parser->at++;
		if (byte == 'x')
			return parse_hexadecimal(parser, start, to);
		if (byte == 't' || byte == 'n' || byte == 'r')
			byte = (char)(byte == 't' ? '\t' : byte == 'n' ? '\n' : '\r');
		else if (isalnum((uint8_t)byte))
			return FAIL(parser, start, "unknown escape \\%c", byte);
	}
	buffer_add_byte(to, byte);
	return true;
}

/* Reads the name of $name, $1 or \1, which `belongs` delimits. */
static bool
parse_bare_group(struct parser *parser, int (*belongs)(int))
{
	const char *name = ++parser->at;
	size_t field;

	if (!field_track(parser->rx, name, take_while(parser, belongs), RX_LAST_CAPTURE, &field,
	                 parser->error, (size_t)(name - 1 - parser->begin)))
		return false;
	template_add_value(parser->template, SOURCE_GROUP, field);
	return true;
}

static bool
parse_place(struct parser *parser, struct form *form)
{
	static const struct {
		const char *name;
		enum source source;
	} places[] = {
		{ ".file", SOURCE_FILE },          { ".line", SOURCE_LINE_NUMBER },
		{ ".offset", SOURCE_LINE_OFFSET }, { ".text", SOURCE_LINE_TEXT },
		{ ".pattern", SOURCE_PATTERN },
	};

	for (size_t i = 0; i < COUNT_OF(places); i++) {
		if (spells(form->name, form->name_length, places[i].name)) {
			form->source = places[i].source;
			return true;
		}
	}
	return FAIL(parser, form->name, "expected .file, .line, .offset, .text or .pattern");
}

static bool
parse_index(struct parser *parser, struct form *form)
{
	bool negative = take(parser, '-');
	const char *digits = parser->at;
	size_t length = take_while(parser, isdigit);

	if (length == 0 || !take(parser, ']'))
		return FAIL(parser, parser->at, "expected an index such as [0] or [-1]");
	form->source = SOURCE_CAPTURE;
	form->index = (int64_t)field_group(digits, length).number * (negative ? -1 : 1);
	return true;
}

static bool
parse_argument(struct parser *parser, struct form *form, struct extent *argument)
{
	argument->offset = form->arguments.length;
	while (parser->at < parser->end && *parser->at != ':' && *parser->at != '}')
		if (!parse_character(parser, &form->arguments))
			return false;
	argument->length = form->arguments.length - argument->offset;
	return true;
}

static bool
find_modification(struct parser *parser, const char *name, size_t length, enum modification *kind)
{
	static const char *const names[] = {
		[MODIFY_START] = "start",     [MODIFY_END] = "end",     [MODIFY_JOIN] = "join",
		[MODIFY_DEFAULT] = "default", [MODIFY_UPPER] = "upper", [MODIFY_LOWER] = "lower",
		[MODIFY_JSON] = "json",       [MODIFY_CSV] = "csv",     [MODIFY_SHELL] = "shell",
	};
	struct nearest nearest = nearest_to(name, length);

	for (size_t i = 0; i < COUNT_OF(names); i++) {
		if (names[i] == NULL)
			continue;
		if (spells(name, length, names[i])) {
			*kind = (enum modification)i;
			return true;
		}
		nearest_offer(&nearest, names[i], strlen(names[i]));
	}
	nearest_offer(&nearest, "count", strlen("count"));
	return FAIL(parser, name, "unknown modifier '%.*s'%s", (int)MIN(length, LONGEST_NAME_SHOWN),
	            name, nearest_advice(&nearest));
}

static bool
parse_modifier(struct parser *parser, struct form *form)
{
	const char *name = parser->at;
	size_t spelled = take_while(parser, is_in_bare_name);
	int length = (int)MIN(spelled, LONGEST_NAME_SHOWN);
	bool first = form->modifiers.count == 0;
	struct modifier modifier = { 0 };

	if (spells(name, spelled, "count")) {
		if (!first || form->source != SOURCE_GROUP)
			return FAIL(parser, name, ":count must directly follow a group's name");
		form->source = SOURCE_COUNT;
		return true;
	}
	if (!find_modification(parser, name, spelled, &modifier.kind))
		return false;
	if ((modifier.kind == MODIFY_START || modifier.kind == MODIFY_END) &&
	    (!first || (form->source != SOURCE_GROUP && form->source != SOURCE_CAPTURE)))
		return FAIL(parser, name, ":%.*s must directly follow a group", length, name);
	if (modifier.kind == MODIFY_JOIN) {
		if (form->source != SOURCE_GROUP)
			return FAIL(parser, name, ":join needs all the captures of a group");
		form->source = SOURCE_CAPTURES;
	}
	if (modifier.kind == MODIFY_JOIN || modifier.kind == MODIFY_DEFAULT) {
		if (!take(parser, '='))
			return FAIL(parser, parser->at, ":%.*s needs =TEXT", length, name);
		if (!parse_argument(parser, form, &modifier.argument))
			return false;
	}
	if (!ARRAY_PUSH(&form->modifiers, modifier))
		out_of_memory();
	return true;
}

static bool
add_form(struct parser *parser, const struct form *form)
{
	enum rx_detail detail = form->source == SOURCE_GROUP ? RX_LAST_CAPTURE : RX_EVERY_CAPTURE;
	size_t field = 0;

	if (form->name[0] != '.' &&
	    !field_track(parser->rx, form->name, form->name_length, detail, &field, parser->error,
	                 (size_t)(form->name - parser->begin)))
		return false;
	template_add_value(parser->template, form->source, field)->index = form->index;
	for (size_t i = 0; i < form->modifiers.count; i++) {
		const struct modifier *modifier = &form->modifiers.at[i];

		template_add_modifier(parser->template, modifier->kind,
		                      form->arguments.data + modifier->argument.offset,
		                      modifier->argument.length);
	}
	return true;
}

static bool
parse_form(struct parser *parser)
{
	const char *dollar = parser->at;
	struct form *form = &parser->form;

	form->name = parser->at += 2;
	form->name_length = take_while(parser, is_in_braced_name);
	form->source = SOURCE_GROUP;
	form->modifiers.count = 0;
	if (parser->at == parser->end)
		return FAIL(parser, dollar, "${ without its }");
	if (form->name_length == 0)
		return FAIL(parser, form->name, "expected a group's name or number");
	if (form->name[0] == '.' ? !parse_place(parser, form)
	                         : take(parser, '[') && !parse_index(parser, form))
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
parse_item(struct parser *parser)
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
template_compile(const char *source, size_t length, struct rx *rx, bool bytes,
                 struct rx_error *error)
{
	struct parser parser = {
		source, source, source + length, rx, template_new(rx, bytes), .error = error
	};
	bool good = true;

	field_of(rx, (struct rx_group){ 0 }, RX_LAST_CAPTURE);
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
