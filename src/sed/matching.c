/* matching.c: the parts of a machine that use regexes: addresses and the s command. */
#include "sed/machine.h"

#include <assert.h>
#include <err.h>

/* Stops the run for a mistake with an empty regex. A script that can have one runs serially. */
static void
fail(struct sed_machine *machine)
{
	assert(machine->files != NULL);
	machine->stopped = true;
	session_stop(machine->files->session, SED_BAD_USAGE);
}

/* Notes the regex as the last one used, and returns its cache. NULL for // with none before. */
static inline struct parser_cache *
use_regex(struct sed_machine *machine, size_t index)
{
	if (index != LAST_REGEX)
		machine->last_regex = index;
	if (machine->last_regex == LAST_REGEX) {
		warnx(NO_PREVIOUS_REGEX);
		fail(machine);
		return NULL;
	}

	const struct sed_regex *regex = &machine->script->regexes.at[machine->last_regex];
	struct parser_cache **cache = &machine->caches[machine->last_regex];

	if (*cache == NULL)
		*cache = parser_cache_new(regex->parser, &regex->schema);
	return *cache;
}

/* Notes that a regex took too many steps, on the line `lines_after` the current one. */
static void
note_given_up(struct sed_machine *machine, uint64_t lines_after)
{
	ARRAY_ADD(&machine->given_up, machine->line_number + lines_after);
}

static bool
regex_matches(struct sed_machine *machine, size_t regex)
{
	struct text text = space_text(&machine->pattern, machine->terminator);
	struct parser_cache *cache = use_regex(machine, regex);

	if (cache == NULL)
		return false;
	rx_start(cache->matcher, &text);

	enum rx_status status = engine_check(rx_next(cache->matcher));

	if (status == RX_GAVE_UP)
		note_given_up(machine, 0);
	return status == RX_OK;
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
	const struct sed_regex *regex = &machine->script->regexes.at[machine->last_regex];

	if (state->regex == regex)
		return &state->template;

	const struct sed_replacement *replacement = &command->substitution->replacement;
	size_t highest = replacement_highest_group(replacement);

	if (regex->in_address && !machine->used_by_s[machine->last_regex] &&
	    highest > rx_group_count(regex->rx) && !machine->options->posixly_correct) {
		warnx(INVALID_REFERENCE, highest);
		fail(machine);
		return NULL;
	}
	machine->used_by_s[machine->last_regex] = true;
	template_free(&state->template);
	replacement_compile(&state->template, replacement, regex->columns, machine->options->bytes);
	state->regex = regex;
	return &state->template;
}

/* As for -W, the parser fills batches, and the template is expanded over each. */
bool
machine_replace(struct sed_machine *machine, const struct sed_command *command,
                const struct text *text, struct buffer *out)
{
	const struct sed_substitution *substitution = command->substitution;
	struct parser_cache *cache = use_regex(machine, substitution->regex);
	const struct template *template = cache != NULL ? template_of(machine, command) : NULL;

	if (template == NULL)
		return false;

	bool by_line = !machine->script->regexes.at[machine->last_regex].options.one_subject;
	bool wants_one = !substitution->global && !by_line, has_replaced = false;
	uint64_t to_pass = substitution->occurrence - 1;
	struct batch *batch;

	assert(to_pass == 0 || !by_line);
	parser_start(
	    cache, &(struct parser_input){ *text, .first_only = by_line && !substitution->global });
	machine->expansion.copied = text->begin;
	do {
		batch = parser_scan(cache,
		                    wants_one ? (size_t)MIN(to_pass + 1, BATCH_ROWS) : BATCH_ROWS);

		struct selection rows =
		    selection_after(batch->live, (size_t)MIN(to_pass, batch->count));

		to_pass -= batch->count - rows.count;
		if (rows.count > 0) {
			template_expand(template, 1, &machine->expansion, JOIN_IN_TEXT, batch, rows,
			                out);
			has_replaced = true;
		}
		if (batch->given_up.start != NULL)
			note_given_up(machine, text_count_line_ends(text, text->begin,
			                                            batch->given_up.start));
	} while (!batch->is_last && !(wants_one && has_replaced));
	if (has_replaced)
		buffer_add_padded(out, machine->expansion.copied,
		                  (size_t)(text->end - machine->expansion.copied));
	return has_replaced;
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
