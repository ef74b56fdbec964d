#include "cli/command.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/message.h"
#include "cli/suggest.h"
#include "value/ascii.h"
#include "value/escape.h"

static const struct option_table grep_table = {
	.specs = option_specs,
	.count = OPTION_COUNT,
	.number = &option_specs[OPT_CONTEXT],
	.synonym = { 'y', 'i' }, /* as in Version 7 Unix */
	.suggest = suggest_option,
};

static bool
show_usage(void)
{
	fputs("Usage: tagrep [OPTION]... PATTERN [FILE]...\n"
	      "Try 'tagrep --help' for more information.\n",
	      stderr);
	return false;
}

bool
usage_error(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	message_vwarn(format, arguments);
	va_end(arguments);
	return show_usage();
}

struct option_name
command_spell(const struct argument *argument)
{
	const struct option_spec *spec = &option_specs[argument->id];
	struct option_name name;

	if (argument->is_short)
		snprintf(name.text, sizeof name.text, "-%c", spec->letter);
	else
		snprintf(name.text, sizeof name.text, "--%s", spec->name);
	return name;
}

static void
write_word(const char *word, struct buffer *out)
{
	const char *at = word;

	while (ascii_is_alphanumeric(*at) || (*at != '\0' && strchr("+,-./:=@_", *at) != NULL))
		at++;
	if (at > word && *at == '\0')
		buffer_add_string(out, word);
	else
		escape_shell(out, word, strchr(word, '\0'));
}

void
command_write(const struct command *command, const char *inserted, struct buffer *out)
{
	buffer_add_string(out, PACKAGE_NAME);
	for (size_t i = 0; i < command->options.count; i++) {
		const struct argument *argument = &command->options.at[i];

		buffer_printf(out, " %s", command_spell(argument).text);
		if (argument->value != NULL) {
			buffer_add_byte(out, argument->is_short ? ' ' : '=');
			write_word(argument->value, out);
		}
	}
	buffer_printf(out, " %s", inserted);
	for (size_t i = 0; i < command->operands.count; i++) {
		buffer_add_byte(out, ' ');
		write_word(command->operands.at[i], out);
	}
}

bool
command_parse(struct command *command, char **arguments)
{
	struct option_parser parser = { .table = &grep_table,
		                        .words = arguments,
		                        .texts = &command->texts };
	struct argument parsed;
	enum parsed_kind kind;

	*command = (struct command){ 0 };
	while ((kind = option_parser_next(&parser, &parsed)) != PARSED_END) {
		if (kind == PARSED_MISTAKE)
			return show_usage();
		if (kind == PARSED_OPERAND) {
			ARRAY_ADD(&command->operands, parsed.value);
		} else {
			ARRAY_ADD(&command->options, parsed);
			command->last[parsed.id] = command->options.count;
		}
	}
	return true;
}

void
command_free(struct command *command)
{
	free(command->options.at);
	free(command->operands.at);
	arena_free(&command->texts);
}

/* Checking */

/* A given option, other than `except`, that has one of the traits in `kinds`; or NULL. */
static const struct argument *
find_kind(const struct command *command, unsigned kinds, enum option_id except)
{
	for (enum option_id id = 0; kinds != 0 && id < OPTION_COUNT; id++)
		if (id != except && command_has(command, id) && (option_specs[id].traits & kinds))
			return &command->options.at[command->last[id] - 1];
	return NULL;
}

static const char *
name_of_kind(unsigned kind)
{
	enum option_id id = 0;

	if (kind == WRITES_COLUMNS)
		return "json, --csv or --tsv";
	while (!(option_specs[id].traits & kind))
		id++;
	return option_specs[id].name;
}

bool
command_check(const struct command *command)
{
	if (command_has(command, OPT_SED))
		return usage_error("--sed must be the first argument");
	for (size_t i = 0; i < command->options.count; i++) {
		const struct argument *argument = &command->options.at[i];
		const struct option_spec *spec = &option_specs[argument->id];
		const struct argument *other = find_kind(command, spec->refuses, argument->id);

		if (other != NULL && find_kind(command, spec->unless, argument->id) == NULL)
			return usage_error("%s cannot be used with %s",
			                   command_spell(argument).text, command_spell(other).text);
		if (spec->needs != 0 && find_kind(command, spec->needs, argument->id) == NULL)
			return usage_error("%s needs --%s", command_spell(argument).text,
			                   name_of_kind(spec->needs));
	}
	return true;
}
