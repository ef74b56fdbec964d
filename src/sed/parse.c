/* parse.c: reads the commands of a script, part by part, and then links jumps to labels. */
#include "sed/parser.h"

#include <ctype.h>
#include <err.h>
#include <stdlib.h>

#include "sed/reader.h"
#include "value/ascii.h"

static void
keep_text(struct sed_parser *parser, struct sed_command *command, const char *text, size_t length)
{
	command->text = must(arena_copy(&parser->script->arena, text, length));
	command->length = length;
}

/* Gives the last command the text that has been gathered. */
static bool
end_text(struct sed_parser *parser)
{
	struct sed_script *script = parser->script;

	parser->text_continues = false;
	if (!lexer_decode(&parser->lexer, QUOTED_TEXT, &parser->left))
		return false;
	keep_text(parser, &script->commands.at[script->commands.count - 1], parser->left.data,
	          parser->left.length);
	return true;
}

static bool
continue_text(struct sed_parser *parser)
{
	parser->text_continues = !lexer_text(&parser->lexer, &parser->left);
	return parser->text_continues || end_text(parser);
}

/* After a, i or c comes "\", a newline and the text; or, for GNU, the text on the same line. */
static bool
parse_text(struct sed_parser *parser)
{
	struct sed_lexer *lexer = &parser->lexer;

	buffer_emptied(&parser->left);
	if (!lexer_take(lexer, '\\')) {
		if (lexer_peek(lexer) != EOF && !lexer->options->posix)
			return continue_text(parser);
		lexer_next(lexer);
		return lexer_fail(lexer, "expected \\ after `a', `c' or `i'");
	}

	int first = lexer_next(lexer);

	if (first == EOF) {
		parser->text_continues = true;
		return !lexer->options->posix || lexer_fail(lexer, "incomplete command");
	}
	if (first != '\n')
		buffer_add_byte(&parser->left, (char)first);
	return continue_text(parser);
}

static bool
parse_label(struct sed_parser *parser, struct sed_command *command)
{
	struct rx_pattern label = lexer_label(&parser->lexer);

	keep_text(parser, command, label.text, label.length);
	return command->name != ':' || label.length > 0 ||
	       lexer_fail(&parser->lexer, "\":\" lacks a label");
}

/* The v command names the version of GNU sed that the script needs. */
static bool
parse_version(struct sed_parser *parser, struct sed_command *command)
{
	char *rest;

	parse_label(parser, command);

	unsigned long major = strtoul(command->text, &rest, 10);
	unsigned long minor = *rest == '.' ? strtoul(rest + 1, &rest, 10) : 0;
	bool numeric = command->length == 0 || isdigit((uint8_t)command->text[0]);

	if (numeric && (major < 4 || (major == 4 && (minor < 9 || (minor == 9 && *rest == '\0')))))
		return true;
	return lexer_fail(&parser->lexer, "expected newer version of sed");
}

static bool
open_block(struct sed_parser *parser)
{
	struct open_block mark = { parser->script->commands.count - 1, parser->lexer };

	ARRAY_ADD(&parser->blocks, mark);
	return true;
}

static bool
close_block(struct sed_parser *parser, const struct sed_command *command)
{
	struct sed_script *script = parser->script;

	if (parser->blocks.count == 0)
		return lexer_fail(&parser->lexer, "unexpected `}'");
	if (command->from.kind != ADDRESS_NONE)
		return lexer_fail(&parser->lexer, "`}' doesn't want any addresses");
	script->commands.at[parser->blocks.at[--parser->blocks.count].command].jump =
	    script->commands.count - 1;
	return parse_end_of_command(parser);
}

static bool
check_addresses(struct sed_lexer *lexer, const struct sed_command *command)
{
	if (command->from.kind != ADDRESS_NONE && command->name == '#')
		return lexer_fail(lexer, "comments don't accept any addresses");
	if (command->from.kind != ADDRESS_NONE && command->name == ':')
		return lexer_fail(lexer, ": doesn't want any addresses");
	if (command->to.kind != ADDRESS_NONE &&
	    ascii_is_among(command->name, lexer->options->posix ? "qailr=" : "qQ"))
		return lexer_fail(lexer, "command only uses one address");
	return true;
}

static bool
refuse_command(struct sed_lexer *lexer, int name)
{
	if (name == EOF)
		return lexer_fail(lexer, "missing command");
	if (name == 'e')
		return lexer_fail(lexer,
		                  "the `e' command is not supported: tagrep runs no commands");
	return lexer_fail(
	    lexer, isprint(name) ? "unknown command: `%c'" : "unknown command: `\\%03o'", name);
}

static bool
parse_operands(struct sed_parser *parser, struct sed_command *command)
{
	struct sed_lexer *lexer = &parser->lexer;

	switch (command->name) {
	case '#':
		lexer_rest_of_line(lexer);
		parser->script->commands.count--;
		return true;
	case '{':
		return open_block(parser);
	case '}':
		return close_block(parser, command);
	case ':':
	case 'b':
	case 't':
	case 'T':
		return parse_label(parser, command);
	case 'a':
	case 'i':
	case 'c':
		return parse_text(parser);
	case 'l':
	case 'q':
	case 'Q':
		if (isdigit(lexer_peek_past_blanks(lexer)) && !lexer->options->posix)
			command->number = (int64_t)lexer_number(lexer);
		return parse_end_of_command(parser);
	case 'r':
		return parse_file_name(parser, command, NULL);
	case 'R':
		return parse_file_name(parser, command, &parser->script->read);
	case 'w':
	case 'W':
		return parse_file_name(parser, command, &parser->script->written);
	case 's':
		return parse_substitution(parser, command);
	case 'y':
		return parse_transliteration(parser, command);
	case 'v':
		return parse_version(parser, command);
	default:
		return parse_end_of_command(parser);
	}
}

static bool
parse_command(struct sed_parser *parser)
{
	struct sed_lexer *lexer = &parser->lexer;
	struct sed_script *script = parser->script;
	struct sed_command command = { .number = -1, .file = NO_FILE };

	if (!parse_addresses(parser, &command))
		return false;
	lexer_peek_past_blanks(lexer);

	int name = lexer_next(lexer);

	if (!ascii_is_among((char)name, "#{}:=abcdDgGhHilnNpPqrstwxy") &&
	    (lexer->options->posix || !ascii_is_among((char)name, "FQRTvWz")))
		return refuse_command(lexer, name);
	command.name = (char)name;
	ARRAY_ADD(&script->commands, command);
	return check_addresses(lexer, &command) &&
	       parse_operands(parser, &script->commands.at[script->commands.count - 1]);
}

static bool
parse_part(struct sed_parser *parser)
{
	struct sed_lexer *lexer = &parser->lexer;

	if (lexer->part == lexer->options->parts.at && lexer->end - lexer->at >= 2 &&
	    memcmp(lexer->at, "#n", 2) == 0)
		parser->script->quiet = true;
	if (parser->text_continues && !continue_text(parser))
		return false;
	while (lexer_peek(lexer) != EOF) {
		if (lexer_peek(lexer) == ';' || isspace(lexer_peek(lexer)))
			lexer_next(lexer);
		else if (!parse_command(parser))
			return false;
	}
	return true;
}

/* Points the lexer at the part's text. */
static bool
load_part(struct sed_parser *parser, const struct script_part *part)
{
	struct sed_lexer *lexer = &parser->lexer;
	size_t length = strlen(part->argument);

	lexer->part = part;
	lexer->begin = part->argument;
	if (part->is_file) {
		struct buffer text = { 0 };
		bool loaded = reader_load(part->argument, &text);

		length = text.length;
		lexer->begin = must(arena_copy(&parser->script->arena, text.data, length));
		buffer_free(&text);
		if (!loaded)
			return false;
	} else {
		lexer->expression++;
	}
	lexer->at = lexer->begin;
	lexer->end = lexer->begin + length;
	return true;
}

static bool
check_whole(struct sed_parser *parser)
{
	if (parser->blocks.count > 0)
		return lexer_fail(&parser->blocks.at[parser->blocks.count - 1].place,
		                  "unmatched `{'");
	if (parser->empty_regex.part != NULL && parser->script->regexes.count == 0)
		return lexer_fail(&parser->empty_regex, NO_PREVIOUS_REGEX);
	return !parser->text_continues || end_text(parser);
}

/* Of labels with one name, the last counts. */
static bool
link_jumps(struct sed_script *script)
{
	struct intern_table labels = { 0 };
	size_t *places = must(calloc(script->commands.count + 1, sizeof *places));
	bool linked = true;

	for (size_t i = 0; i < script->commands.count; i++)
		if (script->commands.at[i].name == ':')
			places[must_intern(&labels, script->commands.at[i].text,
			                   script->commands.at[i].length)] = i;

	size_t defined = labels.keys.count;

	for (size_t i = 0; linked && i < script->commands.count; i++) {
		struct sed_command *command = &script->commands.at[i];

		if (!ascii_is_among(command->name, "btT"))
			continue;

		uint32_t label = must_intern(&labels, command->text, command->length);

		command->jump = label < defined ? places[label] : script->commands.count;
		linked = label < defined || command->length == 0;
		if (!linked)
			warnx("can't find label for jump to `%s'", command->text);
	}
	free(places);
	intern_free(&labels);
	return linked;
}

static enum sed_status
parse_parts(struct sed_parser *parser, const struct sed_options *options)
{
	for (size_t i = 0; i < options->parts.count; i++) {
		if (!load_part(parser, &options->parts.at[i]))
			return SED_FAILURE;
		if (!parse_part(parser))
			return parser->failure;
	}
	if (!check_whole(parser))
		return parser->failure;
	return link_jumps(parser->script) ? SED_SUCCESS : SED_FAILURE;
}

enum sed_status
script_parse(struct sed_script *script, const struct sed_options *options)
{
	struct sed_parser parser = { .lexer.options = options,
		                     .script = script,
		                     .failure = SED_BAD_USAGE };

	*script = (struct sed_script){ .quiet = options->quiet };

	enum sed_status status = parse_parts(&parser, options);

	buffer_free(&parser.left);
	buffer_free(&parser.right);
	free(parser.blocks.at);
	return status;
}
