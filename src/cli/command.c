#include "cli/command.h"

#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/suggest.h"

bool
usage_error(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vwarnx(format, arguments);
	va_end(arguments);
	fputs("Usage: tagrep [OPTION]... PATTERN [FILE]...\n"
	      "Try 'tagrep --help' for more information.\n",
	      stderr);
	return false;
}

struct spelling
command_spell(const struct argument *argument)
{
	const struct option_spec *spec = &option_specs[argument->id];
	struct spelling spelling;

	if (argument->is_short)
		snprintf(spelling.text, sizeof spelling.text, "-%c", spec->letter);
	else
		snprintf(spelling.text, sizeof spelling.text, "--%s", spec->name);
	return spelling;
}

/* Parsing. `words` points to the word at hand, and moves on if the next is taken as a value. */

static void
add(struct command *command, struct argument argument)
{
	if (!ARRAY_PUSH(&command->options, argument))
		out_of_memory();
	command->last[argument.id] = command->options.count;
}

static bool
add_with_next_word(struct command *command, struct argument argument, char ***words)
{
	argument.value = (*words)[1];
	if (argument.value == NULL)
		return usage_error("option '%s' requires an argument",
		                   command_spell(&argument).text);
	++*words;
	add(command, argument);
	return true;
}

enum likeness { UNLIKE, ABBREVIATION, SAME };

static enum likeness
compare(const char *name, const char *given, size_t length)
{
	if (name == NULL || strncmp(name, given, length) != 0)
		return UNLIKE;
	return name[length] == '\0' ? SAME : ABBREVIATION;
}

static enum likeness
likeness(const struct option_spec *spec, const char *given, size_t length)
{
	enum likeness best =
	    MAX(compare(spec->name, given, length), compare(spec->alias, given, length));

	return best == ABBREVIATION && !(spec->traits & FROM_GREP) ? UNLIKE : best;
}

static bool
reject_ambiguous(const char *given, size_t length)
{
	struct buffer names = { 0 };

	for (enum option_id id = 0; id < OPTION_COUNT; id++)
		if (likeness(&option_specs[id], given, length) != UNLIKE)
			buffer_printf(&names, " '--%s'", option_specs[id].name);
	usage_error("option '--%.*s' is ambiguous; possibilities:%s", (int)length, given,
	            names.data);
	buffer_free(&names);
	return false;
}

static bool
find_long(const char *given, size_t length, enum option_id *found)
{
	size_t candidates = 0;
	struct nearest nearest;

	for (enum option_id id = 0; id < OPTION_COUNT; id++) {
		enum likeness like = likeness(&option_specs[id], given, length);

		if (like == UNLIKE)
			continue;
		*found = id;
		if (like == SAME)
			return true;
		candidates++;
	}
	if (candidates == 0)
		return usage_error("unrecognized option '--%s'%s", given,
		                   suggest_option(given - 2, length + 2, &nearest));
	return candidates == 1 || reject_ambiguous(given, length);
}

static bool
parse_long(struct command *command, char ***words)
{
	const char *given = **words + 2;
	size_t length = strcspn(given, "=");
	struct argument argument = { .value = given[length] == '=' ? given + length + 1 : NULL };

	if (!find_long(given, length, &argument.id))
		return false;

	const struct option_spec *spec = &option_specs[argument.id];

	if (argument.value != NULL && spec->value == NULL)
		return usage_error("option '--%s' doesn't allow an argument", spec->name);
	if (argument.value == NULL && spec->value != NULL && !(spec->traits & VALUE_OPTIONAL))
		return add_with_next_word(command, argument, words);
	if (argument.value == NULL && spec->value != NULL)
		argument.next_word = (*words)[1];
	add(command, argument);
	return true;
}

/* OPTION_COUNT if there is none. */
static enum option_id
find_short(char letter)
{
	enum option_id id = 0;

	if (letter == 'y') /* the -i of Version 7 Unix */
		return OPT_IGNORE_CASE;
	while (id < OPTION_COUNT && option_specs[id].letter != letter)
		id++;
	return id;
}

static bool
parse_letters(struct command *command, char ***words)
{
	for (const char *at = **words + 1; *at != '\0';) {
		size_t digits = strspn(at, "0123456789");

		if (digits > 0) {
			const char *lines = must(arena_copy(&command->texts, at, digits));

			add(command, (struct argument){ OPT_CONTEXT, lines, .is_short = true });
			at += digits;
			continue;
		}

		struct argument argument = { .id = find_short(*at), .is_short = true };

		if (argument.id == OPTION_COUNT)
			return usage_error("invalid option -- '%c'%s", *at,
			                   suggest_option((char[]){ '-', *at }, 2, NULL));
		at++;
		if (option_specs[argument.id].value != NULL) {
			if (*at == '\0')
				return add_with_next_word(command, argument, words);
			argument.value = at;
			at += strlen(at);
		}
		add(command, argument);
	}
	return true;
}

bool
command_parse(struct command *command, char **arguments)
{
	bool options_ended = false, options_come_first = getenv("POSIXLY_CORRECT") != NULL;

	*command = (struct command){ 0 };
	for (char **words = arguments; *words != NULL; words++) {
		const char *word = *words;

		if (options_ended || word[0] != '-' || word[1] == '\0') {
			if (!ARRAY_PUSH(&command->operands, word))
				out_of_memory();
			options_ended |= options_come_first;
		} else if (strcmp(word, "--") == 0) {
			options_ended = true;
		} else if (!(word[1] == '-' ? parse_long : parse_letters)(command, &words)) {
			return false;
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

/* An option of one of these kinds that was given, other than `except`; or NULL. */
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

		if (other != NULL)
			return usage_error("%s cannot be used with %s",
			                   command_spell(argument).text, command_spell(other).text);
		if (spec->needs != 0 && find_kind(command, spec->needs, argument->id) == NULL)
			return usage_error("%s needs --%s", command_spell(argument).text,
			                   name_of_kind(spec->needs));
	}
	return true;
}
