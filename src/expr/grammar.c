#include "expr/grammar.h"

#include "base/nearest.h"
#include "base/unescape.h"
#include "expr/modifier/pseudonym.h"
#include "value/ascii.h"

/* Names */

static bool
is_in_name(char byte, enum name_context context)
{
	static const char *const stops[] = {
		[NAME_IN_BRACES] = "[:}", [NAME_IN_CONDITION] = " \t=!<>~", [NAME_IN_LIST] = ","
	};

	if (context == NAME_OF_DIGITS)
		return ascii_is_digit(byte);
	if (context == NAME_OF_WORD)
		return ascii_is_alphanumeric(byte) || byte == '_';
	return strchr(stops[context], byte) == NULL; /* which finds a NUL too */
}

struct span
grammar_scan_name(const char *at, const char *end, enum name_context context)
{
	struct span name = { at, at };

	while (name.end < end && is_in_name(*name.end, context))
		name.end++;
	return name;
}

struct span
grammar_take_name(const char **list)
{
	struct span name = grammar_scan_name(*list, strchr(*list, '\0'), NAME_IN_LIST);

	*list = *name.end == ',' ? name.end + 1 : NULL;
	return name;
}

static struct span
read_name(struct expr_reader *reader, enum name_context context)
{
	struct span name = grammar_scan_name(reader->at, reader->end, context);

	reader->at = name.end;
	return name;
}

static bool
take(struct expr_reader *reader, char byte)
{
	if (reader->at == reader->end || *reader->at != byte)
		return false;
	reader->at++;
	return true;
}

/* Literal text */

bool
grammar_read_literal(struct expr_reader *reader, struct buffer *to)
{
	const char *start = reader->at;
	char byte = *reader->at++;

	if (byte == '$') {
		take(reader, '$');
	} else if (byte == '\\') {
		if (reader->at == reader->end)
			return GRAMMAR_FAIL(reader, start, "trailing backslash");

		struct unescaped escape = unescape(start, reader->end, "tnrx");

		if (start[1] == 'x' && escape.length < 4)
			return GRAMMAR_FAIL(reader, start, "\\x needs two hexadecimal digits");
		if (escape.result == UNESCAPE_OTHER && ascii_is_alphanumeric(escape.byte))
			return GRAMMAR_FAIL(reader, start, "unknown escape \\%c", escape.byte);
		reader->at = start + escape.length;
		byte = escape.byte;
	}
	buffer_add_byte(to, byte);
	return true;
}

/* An index and modifiers */

static bool
read_index(struct expr_reader *reader, struct expr *expr)
{
	bool negative = take(reader, '-');
	size_t index;

	if (!field_is_number(read_name(reader, NAME_OF_DIGITS), &index) || !take(reader, ']'))
		return GRAMMAR_FAIL(reader, reader->at, "expected an index such as [0] or [-1]");
	expr->kind = EXPR_CAPTURE;
	expr->index = (int64_t)index * (negative ? -1 : 1);
	return true;
}

/* The spelling of a time may hold colons, so it runs to the brace. */
static bool
read_argument(struct expr_reader *reader, struct span name, struct modifier *modifier)
{
	if (!take(reader, '='))
		return GRAMMAR_FAIL(reader, reader->at, ":%.*s needs =%s", field_shown(name),
		                    name.start, modifier->kind == MODIFY_TIME ? "FORMAT" : "TEXT");
	while (reader->at < reader->end && *reader->at != '}' &&
	       (*reader->at != ':' || modifier->kind == MODIFY_TIME))
		if (!grammar_read_literal(reader, &modifier->argument))
			return false;
	return true;
}

static bool
find_modification(struct expr_reader *reader, struct span name, enum modification *kind)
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
	struct nearest nearest = nearest_to(name.start, span_length(name));

	for (size_t i = 0; i < COUNT_OF(names); i++) {
		if (names[i] == NULL)
			continue;
		if (span_is(name, names[i])) {
			*kind = (enum modification)i;
			return true;
		}
		nearest_offer(&nearest, names[i], strlen(names[i]));
	}
	nearest_offer(&nearest, "count", strlen("count"));
	return GRAMMAR_FAIL(reader, name.start, "unknown modifier '%.*s'%s", field_shown(name),
	                    name.start, nearest_advice(&nearest));
}

/* A fact such as .line has no captures, and no place in the line. */
static bool
read_modifier(struct expr_reader *reader, struct expr *expr, bool is_fact)
{
	struct span name = read_name(reader, NAME_OF_WORD);
	bool first = expr->modifiers.count == 0, whole = !is_fact && expr->kind == EXPR_FIELD;
	enum modification kind = MODIFY_DEFAULT;

	if (span_is(name, "count")) {
		expr->kind = EXPR_COUNT;
		return (first && whole) ||
		       GRAMMAR_FAIL(reader, name.start,
		                    ":count must directly follow a group's name");
	}
	if (!find_modification(reader, name, &kind))
		return false;
	if ((kind == MODIFY_START || kind == MODIFY_END) &&
	    (!first || (!whole && expr->kind != EXPR_CAPTURE)))
		return GRAMMAR_FAIL(reader, name.start, ":%.*s must directly follow a group",
		                    field_shown(name), name.start);
	if (kind == MODIFY_JOIN && !whole)
		return GRAMMAR_FAIL(reader, name.start, ":join needs all the captures of a group");
	if (kind == MODIFY_HASH && !pseudonym_prepare())
		return GRAMMAR_FAIL(reader, name.start,
		                    ":hash needs libmd, which this build lacks");
	if (kind == MODIFY_JOIN)
		expr->kind = EXPR_CAPTURES;

	struct modifier *modifier = expr_add_modifier(expr, kind, (struct span){ 0 });

	return (kind != MODIFY_JOIN && kind != MODIFY_DEFAULT && kind != MODIFY_TIME) ||
	       read_argument(reader, name, modifier);
}

/* Reads what follows the name in ${...}. */
static bool
read_rest_of_braces(struct expr_reader *reader, const char *start, struct span name,
                    struct expr *expr)
{
	if (reader->at < reader->end && name.start == name.end)
		return GRAMMAR_FAIL(reader, name.start, "expected a group's name or number");

	bool is_fact = name.start < name.end && *name.start == '.';

	if (!is_fact && take(reader, '[') && !read_index(reader, expr))
		return false;
	while (take(reader, ':'))
		if (!read_modifier(reader, expr, is_fact))
			return false;
	if (reader->at == reader->end)
		return GRAMMAR_FAIL(reader, start, "${ without its }");
	return take(reader, '}') || GRAMMAR_FAIL(reader, reader->at, "expected : or }");
}

bool
grammar_read_expr(struct expr_reader *reader, const char *start, enum name_context context,
                  struct expr *expr)
{
	struct span name = read_name(reader, context);
	const char *place = context == NAME_IN_BRACES ? name.start : start;
	struct mention mention = { reader->option, reader->begin, (size_t)(place - reader->begin) };

	*expr = (struct expr){ .bytes = reader->bytes };
	if (context == NAME_IN_BRACES && !read_rest_of_braces(reader, start, name, expr))
		return false;
	expr->column = schema_add(reader->schema, name, mention);
	reader->schema->fields.at[expr->column].needs_history |= expr->kind != EXPR_FIELD;
	return true;
}
