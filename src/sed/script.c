/* script.c: has each regex track the groups that some replacement needs of it, and compiles it. */
#include "sed/script.h"

#include <stdlib.h>

#include "output/terminal/caret.h"
#include "parse/pattern.h"

static void
track_groups(struct sed_regex *regex, unsigned groups)
{
	for (size_t i = 0; i < REPLACEMENT_GROUPS && i <= rx_group_count(regex->rx); i++)
		if ((groups >> i & 1) != 0)
			regex->fields[i] = groups_track(regex->rx, i);
}

static bool
succeeded(enum rx_status status, const struct sed_regex *regex, const struct error *error)
{
	if (status == RX_NO_MEMORY)
		out_of_memory();
	if (status != RX_OK)
		caret_warn(regex->pattern.text, regex->pattern.length, error->offset, "%s",
		           error->message);
	return status == RX_OK;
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
	return succeeded(rx_parse(&regex->rx, &regex->pattern, 1, &regex->options, &error), regex,
	                 &error);
}

bool
script_compile(struct sed_script *script, bool by_line)
{
	unsigned of_any = 0; /* the groups that s commands with an empty regex use */

	for (size_t i = 0; i < script->regexes.count; i++) {
		for (size_t group = 0; group < REPLACEMENT_GROUPS; group++)
			script->regexes.at[i].fields[group] = NOWHERE;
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
		if (!succeeded(rx_compile(regex->rx, &error), regex, &error))
			return false;
	}
	return true;
}

void
script_free(struct sed_script *script)
{
	for (size_t i = 0; i < script->commands.count; i++)
		if (script->commands.at[i].substitution != NULL)
			replacement_free(&script->commands.at[i].substitution->replacement);
	for (size_t i = 0; i < script->regexes.count; i++)
		rx_free(script->regexes.at[i].rx);
	free(script->commands.at);
	free(script->regexes.at);
	intern_free(&script->written);
	intern_free(&script->read);
	arena_free(&script->arena);
}
