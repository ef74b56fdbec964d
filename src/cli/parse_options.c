#include "cli/parse_options.h"

#include <assert.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/buffer.h"
#include "base/message.h"

static enum parsed_kind
take_next_word(struct option_parser *parser, struct argument *argument)
{
	const struct option_spec *spec = &parser->table->specs[argument->id];

	argument->value = *parser->words;
	if (argument->value != NULL) {
		parser->words++;
		return PARSED_OPTION;
	}
	if (!argument->is_short)
		message_warn("option '--%s' requires an argument", spec->name);
	else if (parser->table->like_getopt)
		message_warn("option requires an argument -- '%c'", spec->letter);
	else
		message_warn("option '-%c' requires an argument", spec->letter);
	return PARSED_MISTAKE;
}

static const char *
suggestion(const struct option_table *table, const char *option, size_t length,
           struct nearest *nearest)
{
	return table->suggest != NULL ? table->suggest(option, length, nearest) : "";
}

/* Long options. `given` is the word after its dashes, and `length` that of the name in it. */

enum name_match { NAME_DIFFERS, NAME_ABBREVIATED, NAME_EQUAL };

static enum name_match
match_name(const char *name, const char *given, size_t length)
{
	if (name == NULL || strncmp(name, given, length) != 0)
		return NAME_DIFFERS;
	return name[length] == '\0' ? NAME_EQUAL : NAME_ABBREVIATED;
}

static enum name_match
match_option(const struct option_table *table, size_t index, const char *given, size_t length)
{
	const struct option_spec *spec = &table->specs[index];
	bool may_abbreviate = table->like_getopt || (spec->traits & FROM_GREP);
	enum name_match best =
	    MAX(match_name(spec->name, given, length), match_name(spec->alias, given, length));

	return best == NAME_ABBREVIATED && !may_abbreviate ? NAME_DIFFERS : best;
}

static void
report_ambiguous(const struct option_table *table, const char *given, size_t length)
{
	struct buffer names = { 0 };

	for (size_t i = 0; i < table->count; i++)
		if (match_option(table, i, given, length) != NAME_DIFFERS)
			buffer_printf(&names, " '--%s'", table->specs[i].name);
	message_warn("option '--%.*s' is ambiguous; possibilities:%s",
	             (int)(table->like_getopt ? strlen(given) : length), given, names.data);
	buffer_free(&names);
}

static bool
find_long(const struct option_table *table, const char *given, size_t length, enum option_id *found)
{
	size_t candidates = 0;
	struct nearest nearest;

	for (size_t i = 0; i < table->count; i++) {
		enum name_match match = match_option(table, i, given, length);

		if (match == NAME_DIFFERS)
			continue;
		*found = (enum option_id)i;
		if (match == NAME_EQUAL)
			return true;
		candidates++;
	}
	if (candidates == 0)
		message_warn("unrecognized option '--%s'%s", given,
		             suggestion(table, given - 2, length + 2, &nearest));
	else if (candidates > 1)
		report_ambiguous(table, given, length);
	return candidates == 1;
}

static enum parsed_kind
parse_long(struct option_parser *parser, const char *given, struct argument *argument)
{
	size_t length = strcspn(given, "=");

	if (!find_long(parser->table, given, length, &argument->id))
		return PARSED_MISTAKE;

	const struct option_spec *spec = &parser->table->specs[argument->id];

	if (given[length] == '=' && spec->value == NULL) {
		message_warn("option '--%s' doesn't allow an argument", spec->name);
		return PARSED_MISTAKE;
	}
	if (given[length] == '=')
		argument->value = given + length + 1;
	else if (spec->traits & VALUE_OPTIONAL)
		argument->next_word = *parser->words;
	else if (spec->value != NULL)
		return take_next_word(parser, argument);
	return PARSED_OPTION;
}

/* Short options */

static bool
find_short(const struct option_table *table, char letter, enum option_id *found)
{
	assert(letter != '\0');
	for (*found = 0; *found < table->count; ++*found)
		if (table->specs[*found].letter ==
		    (letter == table->synonym[0] ? table->synonym[1] : letter))
			return true;
	message_warn("invalid option -- '%c'%s", letter,
	             suggestion(table, (char[]){ '-', letter }, 2, NULL));
	return false;
}

static enum parsed_kind
parse_short(struct option_parser *parser, struct argument *argument)
{
	const struct option_table *table = parser->table;
	size_t digits = table->number != NULL ? strspn(parser->letters, "0123456789") : 0;

	argument->is_short = true;
	if (digits > 0) {
		argument->id = (enum option_id)(table->number - table->specs);
		argument->value = must(arena_copy(parser->texts, parser->letters, digits));
		parser->letters += digits;
		return PARSED_OPTION;
	}
	if (!find_short(table, *parser->letters++, &argument->id))
		return PARSED_MISTAKE;

	const struct option_spec *spec = &table->specs[argument->id];

	if (spec->value == NULL)
		return PARSED_OPTION;
	if (*parser->letters == '\0')
		return spec->traits & VALUE_OPTIONAL ? PARSED_OPTION
		                                     : take_next_word(parser, argument);
	argument->value = parser->letters;
	parser->letters = NULL;
	return PARSED_OPTION;
}

enum parsed_kind
option_parser_next(struct option_parser *parser, struct argument *argument)
{
	*argument = (struct argument){ 0 };
	if (parser->letters != NULL && *parser->letters != '\0')
		return parse_short(parser, argument);
	if (!parser->options_ended && *parser->words != NULL && strcmp(*parser->words, "--") == 0) {
		parser->options_ended = true;
		parser->words++;
	}
	if (*parser->words == NULL)
		return PARSED_END;

	const char *word = *parser->words++;

	if (parser->options_ended || word[0] != '-' || word[1] == '\0') {
		parser->options_ended = parser->options_ended || getenv("POSIXLY_CORRECT") != NULL;
		argument->value = word;
		return PARSED_OPERAND;
	}
	if (word[1] == '-')
		return parse_long(parser, word + 2, argument);
	parser->letters = word + 1;
	return parse_short(parser, argument);
}
