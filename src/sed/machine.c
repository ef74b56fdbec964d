#include "sed/machine.h"

#include <assert.h>
#include <stdlib.h>

#include "base/digits.h"
#include "sed/listing.h"

/* What the machine does after a command. */
enum next_action {
	NEXT_COMMAND,
	NEXT_JUMP,
	NEXT_END_CYCLE, /* end the cycle, and print the pattern space */
	NEXT_DELETE,    /* end the cycle without printing */
	NEXT_RESTART,   /* run the script again without reading a line */
	NEXT_QUIT,
};

void
machine_start(struct sed_machine *machine, const struct sed_script *script,
              const struct sed_options *options)
{
	*machine = (struct sed_machine){
		.script = script,
		.options = options,
		.terminator = options->terminator,
		.hold.terminated = true,
		.states = must(calloc(script->commands.count + 1, sizeof *machine->states)),
		.caches = must(calloc(script->regexes.count + 1, sizeof(struct parser_cache *))),
		.used_by_s = must(calloc(script->regexes.count + 1, sizeof(bool))),
		.last_regex = LAST_REGEX,
	};
	buffer_reserve(&machine->pattern.buffer, 0);
	buffer_reserve(&machine->hold.buffer, 0);
	buffer_reserve(&machine->scratch, 0);
	buffer_reserve(&machine->queued, 0);
	machine_reset(machine);
}

static void
exchange_spaces(struct sed_machine *machine)
{
	struct sed_space held = machine->hold;

	machine->hold = machine->pattern;
	machine->pattern = held;
}

/* Empties the pattern space. If h has deferred its copy, a swap does instead: 1!G;h;$!d. */
static inline void
discard_pattern(struct sed_machine *machine)
{
	if (machine->hold_deferred)
		exchange_spaces(machine);
	machine->hold_deferred = false;
	space_clear(&machine->pattern);
}

void
machine_reset(struct sed_machine *machine)
{
	machine->line_number = 0;
	discard_pattern(machine);
	space_clear(&machine->hold);
	for (size_t i = 0; i < machine->script->commands.count; i++) {
		const struct sed_address *from = &machine->script->commands.at[i].from;

		machine->states[i].range =
		    from->kind == ADDRESS_LINE && from->line == 0 ? RANGE_OPEN : RANGE_AHEAD;
	}
}

void
machine_end(struct sed_machine *machine)
{
	for (size_t i = 0; i < machine->script->commands.count; i++)
		template_free(&machine->states[i].template);
	for (size_t i = 0; i < machine->script->regexes.count; i++)
		parser_cache_free(machine->caches[i]);
	free(machine->states);
	free(machine->caches);
	free(machine->used_by_s);
	free(machine->appends.at);
	free(machine->given_up.at);
	buffer_free(&machine->pattern.buffer);
	buffer_free(&machine->hold.buffer);
	buffer_free(&machine->scratch);
	buffer_free(&machine->queued);
	expansion_free(&machine->expansion);
}

/* Writing */

/* Returns the buffer to write to, after adding any terminator that the last line lacked. */
static inline struct buffer *
begin_output(struct sed_machine *machine, struct sed_output *output)
{
	if (output->missing_terminator)
		buffer_add_byte(output->pending, machine->terminator);
	output->missing_terminator = false;
	return output->pending;
}

static inline void
end_output(struct sed_machine *machine, struct sed_output *output)
{
	if (output->pending->length >= output->limit && !output->drain(output->context))
		machine->stopped = true;
}

static inline void
write_line(struct sed_machine *machine, struct sed_output *output, const char *text, size_t length,
           bool terminated)
{
	struct buffer *out = begin_output(machine, output);
	char *to = buffer_reserve(out, length + 1);

	memcpy(to, text, length);
	to[length] = machine->terminator;
	out->length += length + terminated;
	output->missing_terminator = !terminated;
	end_output(machine, output);
}

static void
write_pattern(struct sed_machine *machine, struct sed_output *output)
{
	write_line(machine, output, space_begin(&machine->pattern), space_length(&machine->pattern),
	           machine->pattern.terminated);
}

/* The terminator of the pattern space's first line; NULL if it has only one. */
static const char *
first_line_end(const struct sed_machine *machine)
{
	return memchr(space_begin(&machine->pattern), machine->terminator,
	              space_length(&machine->pattern));
}

static void
write_first_line(struct sed_machine *machine, struct sed_output *output)
{
	const char *begin = space_begin(&machine->pattern), *end = first_line_end(machine);

	if (end != NULL)
		write_line(machine, output, begin, (size_t)(end - begin), true);
	else
		write_pattern(machine, output);
}

/* Writes the text of i or c, with the line terminator in place of its final newline. */
static void
write_text(struct sed_machine *machine, const struct sed_command *command)
{
	if (command->length > 0)
		write_line(machine, machine->output, command->text, command->length - 1, true);
}

static void
write_line_number(struct sed_machine *machine)
{
	struct buffer *out = begin_output(machine, machine->output);

	buffer_add_decimal(out, machine->line_number);
	buffer_add_byte(out, machine->terminator);
	end_output(machine, machine->output);
}

static void
write_listing(struct sed_machine *machine, const struct sed_command *command)
{
	struct text text = space_text(&machine->pattern, machine->terminator);

	listing_add(
	    &text, command->number >= 0 ? (uint64_t)command->number : machine->options->line_length,
	    begin_output(machine, machine->output));
	end_output(machine, machine->output);
}

static struct sed_output *
output_of(struct sed_machine *machine, const struct sed_command *command)
{
	assert(machine->files != NULL && command->file != NO_FILE);
	return &machine->files->session->written[command->file].output;
}

/* The queue of a, r and R */

static void
enqueue(struct sed_machine *machine, const char *path, const char *text, size_t length)
{
	buffer_add(&machine->queued, text, length);
	ARRAY_ADD(&machine->appends, (struct queued_append){ path, length });
}

static void
copy_file(struct sed_machine *machine, const char *path)
{
	session_copy_file(machine->files->session, path);
	machine->stopped |= machine->files->session->stopped;
}

static void
enqueue_next_line(struct sed_machine *machine, const struct sed_command *command)
{
	struct line line;

	if (session_read_line(machine->files->session, command->file, &line))
		enqueue(machine, NULL, line.start, (size_t)(line.next - line.start));
	machine->stopped |= machine->files->session->stopped;
}

static inline void
write_queue(struct sed_machine *machine)
{
	const char *text = machine->queued.data;

	for (size_t i = 0; i < machine->appends.count; i++) {
		const struct queued_append *append = &machine->appends.at[i];

		buffer_add(begin_output(machine, machine->output), text, append->length);
		text += append->length;
		if (append->path != NULL)
			copy_file(machine, append->path);
		end_output(machine, machine->output);
	}
	machine->appends.count = machine->queued.length = 0;
}

/* The spaces */

static inline void
add_line(struct sed_machine *machine, struct line line)
{
	space_add(&machine->pattern, line.start, (size_t)(line.end - line.start),
	          line.end < line.next);
	machine->line_number++;
	machine->replaced = false;
}

/* Empties a space for new contents or, to append to it, ends its last line. */
static void
prepare_space(const struct sed_machine *machine, struct sed_space *space, bool appending)
{
	if (appending)
		buffer_add_byte(&space->buffer, machine->terminator);
	else
		space_clear(space);
}

static void
copy_space(const struct sed_machine *machine, struct sed_space *to, const struct sed_space *from,
           bool appending)
{
	prepare_space(machine, to, appending);
	space_add(to, space_begin(from), space_length(from), from->terminated);
}

/* Makes h's deferred copy, if the command uses the hold space or changes the pattern space. */
static inline void
copy_deferred_hold(struct sed_machine *machine, const struct sed_command *command)
{
	if (!machine->hold_deferred || strchr("DgGHnNsxyz", command->name) == NULL)
		return;
	copy_space(machine, &machine->hold, &machine->pattern, false);
	machine->hold_deferred = false;
}

/* Commands */

static enum next_action
read_next_line(struct sed_machine *machine, bool appending)
{
	if (!input_files_look_ahead(machine->files))
		return appending && machine->options->posixly_correct ? NEXT_DELETE
		                                                      : NEXT_END_CYCLE;
	if (!appending && !machine->script->quiet)
		write_pattern(machine, machine->output);
	write_queue(machine);
	prepare_space(machine, &machine->pattern, appending);
	add_line(machine, reader_take(&machine->files->reader));
	return NEXT_COMMAND;
}

static enum next_action
delete_first_line(struct sed_machine *machine)
{
	const char *end = first_line_end(machine);

	if (end == NULL)
		return NEXT_DELETE;
	space_drop(&machine->pattern, (size_t)(end + 1 - space_begin(&machine->pattern)));
	return NEXT_RESTART;
}

static void
substitute(struct sed_machine *machine, const struct sed_command *command)
{
	if (!machine_substitute(machine, command))
		return;
	if (command->substitution->print)
		write_pattern(machine, machine->output);
	if (command->file != NO_FILE)
		write_pattern(machine, output_of(machine, command));
}

static void
map_characters(struct sed_machine *machine, const struct sed_command *command)
{
	const char *begin = space_begin(&machine->pattern);

	machine->scratch.length = 0;
	transliterate(command->transliteration, begin, begin + space_length(&machine->pattern),
	              &machine->scratch);
	space_swap_in(&machine->pattern, &machine->scratch);
}

static enum next_action
test_and_jump(struct sed_machine *machine, bool wanted)
{
	bool replaced = machine->replaced;

	machine->replaced = false;
	return replaced == wanted ? NEXT_JUMP : NEXT_COMMAND;
}

static enum next_action
quit(struct sed_machine *machine, const struct sed_command *command)
{
	machine->quit_status = (int)(MAX(command->number, 0) & 0xFF);
	if (command->name == 'Q')
		return NEXT_QUIT;
	if (!machine->script->quiet)
		write_pattern(machine, machine->output);
	begin_output(machine, machine->output);
	write_queue(machine);
	return NEXT_QUIT;
}

static inline enum next_action
execute(struct sed_machine *machine, const struct sed_command *command, size_t index)
{
	copy_deferred_hold(machine, command);
	switch (command->name) {
	case '=':
		write_line_number(machine);
		break;
	case 'a':
		enqueue(machine, NULL, command->text, command->length);
		break;
	case 'b':
		return NEXT_JUMP;
	case 'c':
		if (machine->states[index].range != RANGE_OPEN)
			write_text(machine, command);
		return NEXT_DELETE;
	case 'd':
		return NEXT_DELETE;
	case 'D':
		return delete_first_line(machine);
	case 'F':
		write_line(machine, machine->output, *machine->file_name,
		           strlen(*machine->file_name), true);
		break;
	case 'g':
	case 'G':
		copy_space(machine, &machine->pattern, &machine->hold, command->name == 'G');
		break;
	case 'h':
		machine->hold_deferred = true;
		break;
	case 'H':
		copy_space(machine, &machine->hold, &machine->pattern, true);
		break;
	case 'i':
		write_text(machine, command);
		break;
	case 'l':
		write_listing(machine, command);
		break;
	case 'n':
	case 'N':
		return read_next_line(machine, command->name == 'N');
	case 'p':
		write_pattern(machine, machine->output);
		break;
	case 'P':
		write_first_line(machine, machine->output);
		break;
	case 'q':
	case 'Q':
		return quit(machine, command);
	case 'r':
		if (command->prepends)
			copy_file(machine, command->text);
		else
			enqueue(machine, command->text, NULL, 0);
		break;
	case 'R':
		enqueue_next_line(machine, command);
		break;
	case 's':
		substitute(machine, command);
		break;
	case 't':
	case 'T':
		return test_and_jump(machine, command->name == 't');
	case 'w':
		write_pattern(machine, output_of(machine, command));
		break;
	case 'W':
		write_first_line(machine, output_of(machine, command));
		break;
	case 'x':
		exchange_spaces(machine);
		break;
	case 'y':
		map_characters(machine, command);
		break;
	case 'z':
		space_clear(&machine->pattern);
		break;
	default: /* { } : and v do nothing by themselves */
		break;
	}
	return NEXT_COMMAND;
}

static enum next_action
run_script(struct sed_machine *machine)
{
	const struct sed_command *commands = machine->script->commands.at;
	size_t count = machine->script->commands.count;

	for (size_t index = 0; index < count;) {
		const struct sed_command *command = &commands[index];
		bool selected =
		    command->from.kind == ADDRESS_NONE || machine_selects(machine, command);
		enum next_action action = command->name == '{' ? NEXT_JUMP : NEXT_COMMAND;

		if (machine->stopped)
			break;
		if (selected != command->negated)
			action = execute(machine, command, index);
		if (action == NEXT_COMMAND)
			index++;
		else if (action == NEXT_JUMP)
			index = command->jump;
		else if (action == NEXT_RESTART)
			index = 0;
		else
			return action;
	}
	return machine->stopped ? NEXT_QUIT : NEXT_END_CYCLE;
}

void
machine_cycle(struct sed_machine *machine, struct line line)
{
	discard_pattern(machine);
	add_line(machine, line);

	enum next_action action = run_script(machine);

	if (action == NEXT_QUIT) {
		machine->stopped = true;
		return;
	}
	if (action == NEXT_END_CYCLE && !machine->script->quiet)
		write_pattern(machine, machine->output);
	write_queue(machine);
}
