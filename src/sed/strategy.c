#include "sed/strategy.h"

#include <stdlib.h>

#include "base/buffer.h"

/* A pass keeps a whole block's output in memory, so its replacement must be at most this long. */
enum { LONGEST_PASS = 256 };

/* The regex that the command tries first; LAST_REGEX if that is the empty one, or there is none. */
static size_t
first_regex(const struct sed_command *command)
{
	if (command->from.kind == ADDRESS_REGEX)
		return command->from.regex;
	if (command->from.kind == ADDRESS_NONE && command->name == 's' && !command->negated)
		return command->substitution->regex;
	return LAST_REGEX;
}

/* Whether the command's empty regex, if any, always stands for a regex used in the same cycle. */
static bool
knows_its_regex(const struct sed_script *script, const struct sed_command *command)
{
	const struct sed_substitution *substitution = command->substitution;
	bool empty_address =
	    command->from.kind == ADDRESS_REGEX && command->from.regex == LAST_REGEX;
	bool empty_left = substitution != NULL && substitution->regex == LAST_REGEX;

	if (!empty_address && !empty_left)
		return true;
	if (first_regex(&script->commands.at[0]) == LAST_REGEX)
		return false;
	/* A group that the regex lacks is an error, which must come in its place in the output. */
	for (size_t i = 0; empty_left && i < script->regexes.count; i++)
		if (replacement_highest_group(&substitution->replacement) >
		    rx_group_count(script->regexes.at[i].rx))
			return false;
	return true;
}

static bool
needs_only_its_line(const struct sed_script *script, const struct sed_command *command)
{
	if (command->to.kind != ADDRESS_NONE || command->file != NO_FILE ||
	    (command->from.kind != ADDRESS_NONE && command->from.kind != ADDRESS_REGEX))
		return false;
	/* An a without text writes nothing but the newline that an earlier file lacked. */
	if (command->name == 'a')
		return command->length > 0 && knows_its_regex(script, command);
	return strchr("{}:bcdDFilpPstTvyz", command->name) != NULL &&
	       knows_its_regex(script, command);
}

/* A newline that a pass adds would split the line for the next pass, so only the last may. */
static bool
is_pass(const struct sed_command *command, char terminator, bool last)
{
	if (command->from.kind != ADDRESS_NONE || first_regex(command) == LAST_REGEX)
		return false;

	const struct sed_substitution *substitution = command->substitution;
	const struct buffer *literals = &substitution->replacement.literals;

	return substitution->occurrence == 1 && !substitution->print &&
	       literals->length + substitution->replacement.parts.count <= LONGEST_PASS &&
	       (last || memchr(literals->data, terminator, literals->length) == NULL);
}

static bool
is_all_passes(const struct sed_script *script, char terminator)
{
	size_t count = script->commands.count;

	for (size_t i = 0; i < count; i++)
		if (!is_pass(&script->commands.at[i], terminator, i + 1 == count))
			return false;
	return !script->quiet;
}

/* The regexes of one line_finder must agree in their syntax and flags. */
static bool
add_pattern(struct sed_strategy *strategy, struct rx_options *options,
            const struct sed_regex *regex)
{
	struct rx_options own = regex_options_by_line(regex);

	if (strategy->patterns.count > 0 &&
	    (own.syntax != options->syntax || own.ignore_case != options->ignore_case ||
	     own.multiline != options->multiline))
		return false;
	*options = own;
	ARRAY_ADD(&strategy->patterns, regex->pattern);
	return true;
}

/*
 * Follows the script as it would run on a line that no regex matches, and gathers the regexes that
 * it tries. False if it would do more with such a line than keep it or delete it.
 */
static bool
trace_unmatched_line(struct sed_strategy *strategy, const struct sed_script *script,
                     struct rx_options *options)
{
	strategy->keeps_other_lines = !script->quiet;
	for (size_t i = 0; i < script->commands.count; i++) {
		const struct sed_command *command = &script->commands.at[i];
		bool selected = (command->from.kind == ADDRESS_NONE) != command->negated;
		bool substitutes = selected && command->name == 's';
		size_t tried[] = { command->from.kind == ADDRESS_REGEX ? command->from.regex
			                                               : LAST_REGEX,
			           substitutes ? command->substitution->regex : LAST_REGEX };

		for (size_t j = 0; j < COUNT_OF(tried); j++)
			if (tried[j] != LAST_REGEX &&
			    !add_pattern(strategy, options, &script->regexes.at[tried[j]]))
				return false;
		if (selected ? command->name == 'b' || command->name == 'T'
		             : command->name == '{') {
			if (command->jump < i)
				return false;
			i = command->jump;
		} else if (selected && command->name == 'd') {
			strategy->keeps_other_lines = false;
			return true;
		} else if (selected && strchr("{}:stv", command->name) == NULL) {
			return false;
		}
	}
	return true;
}

static bool
make_line_finder(struct sed_strategy *strategy, const struct sed_script *script)
{
	struct rx_options options = { 0 };
	struct error error;

	if (!trace_unmatched_line(strategy, script, &options) || strategy->patterns.count == 0)
		return false;

	/* Together, the regexes may pass a limit that none does alone. */
	return engine_accepts(rx_parse(&strategy->line_finder, strategy->patterns.at,
	                               strategy->patterns.count, &options, &error)) &&
	       engine_accepts(rx_compile(strategy->line_finder, &error));
}

void
strategy_choose(struct sed_strategy *strategy, const struct sed_script *script,
                const struct sed_options *options)
{
	*strategy = (struct sed_strategy){ .method = METHOD_SERIAL };
	if (options->unbuffered)
		return;
	for (size_t i = 0; i < script->commands.count; i++)
		if (!needs_only_its_line(script, &script->commands.at[i]))
			return;
	if (is_all_passes(script, options->terminator))
		strategy->method = METHOD_PASSES;
	else if (make_line_finder(strategy, script))
		strategy->method = METHOD_MATCHING_LINES;
	else
		strategy->method = METHOD_EVERY_LINE;
}

void
strategy_free(struct sed_strategy *strategy)
{
	rx_free(strategy->line_finder);
	free(strategy->patterns.at);
}
