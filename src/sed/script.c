/* script.c: has each regex track the groups that some replacement needs of it, and compiles it. */
#include "sed/script.h"

#include <stdlib.h>

#include "output/terminal/caret.h"
#include "parse/pattern.h"

static void
track_groups(struct sed_regex *regex, unsigned groups)
{
	for (size_t i = 0; i < REPLACEMENT_GROUPS && i <= rx_group_count(regex->rx); i++) {
		char name = (char)('0' + i);

		if ((groups >> i & 1) != 0)
			regex->columns[i] =
			    schema_add(&regex->schema, (struct span){ &name, &name + 1 },
			               (struct mention){ 0 });
	}
}

/* Prints why the regex was refused, and returns false. */
static bool
reject(const struct sed_regex *regex, const struct error *error)
{
	caret_warn(regex->pattern.text, regex->pattern.length, error->offset, "%s", error->message);
	return false;
}

/* The M flag makes no difference within one line, unless that can hold newlines. */
struct rx_options
regex_options_by_line(const struct sed_regex *regex)
{
	struct rx_options options = regex->options;

	options.one_subject = false;
	options.multiline &= options.terminator != '\n';
	return options;
}

static bool
parse_by_line(struct sed_regex *regex)
{
	struct error error;

	rx_free(regex->rx);
	regex->rx = NULL;
	regex->options = regex_options_by_line(regex);
	return engine_accepts(rx_parse(&regex->rx, &regex->pattern, 1, &regex->options, &error)) ||
	       reject(regex, &error);
}

bool
script_compile(struct sed_script *script, bool by_line)
{
	unsigned of_any = 0; /* the groups that s commands with an empty regex use */

	for (size_t i = 0; i < script->regexes.count; i++) {
		for (size_t group = 0; group < REPLACEMENT_GROUPS; group++)
			script->regexes.at[i].columns[group] = NOWHERE;
		schema_init(&script->regexes.at[i].schema);
		if (by_line && !parse_by_line(&script->regexes.at[i]))
			return false;
	}
	for (size_t i = 0; i < script->commands.count; i++) {
		const struct sed_substitution *substitution = script->commands.at[i].substitution;

		if (substitution == NULL)
			continue;
		if (substitution->regex == LAST_REGEX)
			of_any |= substitution->replacement.groups;
		else
			track_groups(&script->regexes.at[substitution->regex],
			             substitution->replacement.groups);
	}
	for (size_t i = 0; i < script->regexes.count; i++) {
		struct sed_regex *regex = &script->regexes.at[i];
		struct error error;

		track_groups(regex, of_any);
		regex->parser = pattern_parser_new(regex->rx, false);
		if (!parser_bind(regex->parser, &regex->schema, &error))
			return reject(regex, &error);
	}
	return true;
}

void
script_free(struct sed_script *script)
{
	for (size_t i = 0; i < script->commands.count; i++)
		if (script->commands.at[i].substitution != NULL)
			replacement_free(&script->commands.at[i].substitution->replacement);
	for (size_t i = 0; i < script->regexes.count; i++) {
		struct sed_regex *regex = &script->regexes.at[i];

		if (regex->parser == NULL)
			rx_free(regex->rx);
		parser_free(regex->parser);
		schema_free(&regex->schema);
	}
	free(script->commands.at);
	free(script->regexes.at);
	intern_free(&script->written);
	intern_free(&script->read);
	arena_free(&script->arena);
}
