/* matching.c: the parts of a machine that use regexes: addresses and the s command. */
#include "sed/machine.h"

#include <assert.h>
#include <err.h>

/* Only a script that carries its last regex from line to line can fail, and that runs serially. */
static void
fail(struct sed_machine *machine)
{
	assert(machine->files != NULL);
	machine->stopped = true;
	session_stop(machine->files->session, SED_BAD_USAGE);
}

/* Makes the regex the last one, and starts it on the text. NULL if there is no such regex. */
static struct rx_matcher *
start_regex(struct sed_machine *machine, size_t regex, const struct text *text)
{
	if (regex != LAST_REGEX)
		machine->last_regex = regex;
	if (machine->last_regex == LAST_REGEX) {
		warnx(NO_PREVIOUS_REGEX);
		fail(machine);
		return NULL;
	}

	struct rx_matcher **matcher = &machine->matchers[machine->last_regex];

	if (*matcher == NULL)
		*matcher =
		    must(rx_matcher_new(machine->script->regexes.at[machine->last_regex].rx));
	rx_start(*matcher, text);
	return *matcher;
}

/* Notes each line on which the regex gives up, and goes on. True if a match comes after those. */
static bool
skip_given_up_lines(struct sed_machine *machine, struct rx_matcher *matcher,
                    const struct text *text, enum rx_status status)
{
	for (; status == RX_GAVE_UP; status = rx_next(matcher)) {
		uint64_t line = machine->line_number +
		                text_count_line_ends(text, text->begin, rx_line(matcher).start);

		if (!ARRAY_PUSH(&machine->given_up, line))
			out_of_memory();
	}
	if (status == RX_NO_MEMORY)
		out_of_memory();
	return status == RX_OK;
}

static inline bool
next_match(struct sed_machine *machine, struct rx_matcher *matcher, const struct text *text)
{
	enum rx_status status = rx_next(matcher);

	return status == RX_OK ||
	       (status != RX_NONE && skip_given_up_lines(machine, matcher, text, status));
}

static bool
regex_matches(struct sed_machine *machine, size_t regex)
{
	struct text text = space_text(&machine->pattern, machine->terminator);
	struct rx_matcher *matcher = start_regex(machine, regex, &text);

	return matcher != NULL && next_match(machine, matcher, &text);
}

static bool
address_matches(struct sed_machine *machine, const struct sed_address *address, uint64_t last_line)
{
	uint64_t line = machine->line_number;

	switch (address->kind) {
	case ADDRESS_REGEX:
		return regex_matches(machine, address->regex);
	case ADDRESS_LAST:
		return !input_files_look_ahead(machine->files);
	case ADDRESS_LINE:
		return line == address->line;
	case ADDRESS_STEP:
		return line >= address->line && (line - address->line) % address->step == 0;
	default:
		return line >= last_line;
	}
}

/* A range that starts at a line number opens once, even if n or N has passed over that line. */
static bool
range_opens(struct sed_machine *machine, const struct sed_command *command,
            enum sed_range_state range)
{
	if (command->from.kind == ADDRESS_LINE)
		return range == RANGE_AHEAD && machine->line_number >= command->from.line;
	return address_matches(machine, &command->from, 0);
}

static bool
range_selects(struct sed_machine *machine, const struct sed_command *command,
              struct sed_command_state *state)
{
	const struct sed_address *to = &command->to;
	uint64_t line = machine->line_number;
	bool opening = state->range != RANGE_OPEN;

	if (opening) {
		if (!range_opens(machine, command, state->range))
			return false;
		state->range = RANGE_OPEN;
		if (to->kind == ADDRESS_REGEX)
			return true;
		state->last_line =
		    line + to->step - (to->kind == ADDRESS_MULTIPLE ? line % to->step : 0);
	}
	if (to->kind != ADDRESS_LINE) {
		if (address_matches(machine, to, state->last_line))
			state->range = RANGE_CLOSED;
		return true;
	}
	if (line >= to->line)
		state->range = RANGE_CLOSED;
	/* The line that the first address matches is selected even if it is past the second. */
	return line <= to->line ||
	       (opening && (command->from.kind != ADDRESS_LINE || line == command->from.line));
}

static struct sed_command_state *
state_of(struct sed_machine *machine, const struct sed_command *command)
{
	return &machine->states[command - machine->script->commands.at];
}

bool
machine_selects(struct sed_machine *machine, const struct sed_command *command)
{
	if (command->to.kind == ADDRESS_NONE)
		return address_matches(machine, &command->from, 0);
	return range_selects(machine, command, state_of(machine, command));
}

/*
 * The command's template for the last regex. As in GNU sed, a group that the regex lacks is an
 * error, and gives NULL, only when an address's regex first serves an s command; else it is empty.
 */
static const struct template *
template_of(struct sed_machine *machine, const struct sed_command *command)
{
	struct sed_command_state *state = state_of(machine, command);

	if (state->template != NULL && state->regex == machine->last_regex)
		return state->template;

	const struct sed_replacement *replacement = &command->substitution->replacement;
	const struct sed_regex *regex = &machine->script->regexes.at[machine->last_regex];
	size_t highest = replacement_highest_group(replacement);

	if (regex->in_address && !machine->used_by_s[machine->last_regex] &&
	    highest > rx_group_count(regex->rx) && !machine->options->posixly_correct) {
		warnx(INVALID_REFERENCE, highest);
		fail(machine);
		return NULL;
	}
	machine->used_by_s[machine->last_regex] = true;
	template_free(state->template);
	state->template = replacement_compile(replacement, regex->fields, machine->options->bytes);
	state->regex = machine->last_regex;
	return state->template;
}

bool
machine_replace(struct sed_machine *machine, const struct sed_command *command,
                const struct text *text, struct buffer *out)
{
	const struct sed_substitution *substitution = command->substitution;
	struct rx_matcher *matcher = start_regex(machine, substitution->regex, text);
	const struct template *template = matcher != NULL ? template_of(machine, command) : NULL;

	if (template == NULL)
		return false;
	for (uint64_t seen = 0; seen < substitution->occurrence; seen++)
		if (!next_match(machine, matcher, text))
			return false;

	const struct rx_match *match = machine->match.values = rx_match(matcher);
	bool one_subject = machine->script->regexes.at[machine->last_regex].options.one_subject;
	const char *copied = text->begin;

	machine->expansion.match = &machine->match;
	do {
		buffer_add_padded(out, copied, (size_t)(match->spans[0].start - copied));
		template_expand(template, &machine->expansion, out);
		copied = match->spans[0].end;
		if (substitution->global)
			continue;
		if (one_subject)
			break;
		rx_skip_line(matcher);
	} while (next_match(machine, matcher, text));
	buffer_add_padded(out, copied, (size_t)(text->end - copied));
	return true;
}

bool
machine_substitute(struct sed_machine *machine, const struct sed_command *command)
{
	struct text text = space_text(&machine->pattern, machine->terminator);

	machine->scratch.length = 0;
	if (!machine_replace(machine, command, &text, &machine->scratch))
		return false;
	space_swap_in(&machine->pattern, &machine->scratch);
	machine->replaced = true;
	return true;
}
