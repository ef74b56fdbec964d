#include "sed/machine.h"

#include <stdlib.h>

#include "base/decimal.h"
#include "sed/listing.h"

/* What a command leaves to be done. */
enum flow {
	FLOW_ON,
	FLOW_JUMP,
	FLOW_END,     /* of the cycle, with the pattern space printed */
	FLOW_DELETE,  /* and without */
	FLOW_RESTART, /* the script, on what is in the pattern space */
	FLOW_QUIT,
};

void
machine_start(struct machine *machine, const struct script *script,
              const struct sed_options *options)
{
	*machine = (struct machine){
		.script = script,
		.options = options,
		.terminator = options->terminator,
		.hold.terminated = true,
		.states = must(calloc(script->commands.count + 1, sizeof *machine->states)),
		.matchers = must(calloc(script->regexes.count + 1, sizeof(struct rx_matcher *))),
		.last_regex = LAST_REGEX,
	};
	buffer_reserve(&machine->pattern.buffer, 0);
	buffer_reserve(&machine->hold.buffer, 0);
	buffer_reserve(&machine->scratch, 0);
	buffer_reserve(&machine->queued, 0);
	machine_reset(machine);
}

static void
exchange_spaces(struct machine *machine)
{
	struct space held = machine->hold;

	machine->hold = machine->pattern;
	machine->pattern = held;
}

/* Empties the pattern space. A copy that h still owes is then free, as in 1!G;h;$!d. */
static inline void
give_up_pattern(struct machine *machine)
{
	if (machine->hold_owed)
		exchange_spaces(machine);
	machine->hold_owed = false;
	space_clear(&machine->pattern);
}

void
machine_reset(struct machine *machine)
{
	machine->line_number = 0;
	give_up_pattern(machine);
	space_clear(&machine->hold);
	for (size_t i = 0; i < machine->script->commands.count; i++) {
		const struct address *from = &machine->script->commands.at[i].from;

		machine->states[i].range =
		    from->kind == ADDRESS_LINE && from->line == 0 ? RANGE_OPEN : RANGE_AHEAD;
	}
}

void
machine_end(struct machine *machine)
{
	for (size_t i = 0; i < machine->script->commands.count; i++)
		template_free(machine->states[i].template);
	for (size_t i = 0; i < machine->script->regexes.count; i++)
		rx_matcher_free(machine->matchers[i]);
	free(machine->states);
	free(machine->matchers);
	free(machine->appendices.at);
	free(machine->given_up.at);
	buffer_free(&machine->pattern.buffer);
	buffer_free(&machine->hold.buffer);
	buffer_free(&machine->scratch);
	buffer_free(&machine->queued);
	expansion_free(&machine->expansion);
}

/* Writing */

/* Ends the line before, if that is owed, and gives the buffer to add to. */
static inline struct buffer *
begin_output(struct machine *machine, struct outlet *outlet)
{
	if (outlet->owes_terminator)
		buffer_add_byte(outlet->pending, machine->terminator);
	outlet->owes_terminator = false;
	return outlet->pending;
}

static inline void
end_output(struct machine *machine, struct outlet *outlet)
{
	if (outlet->pending->length >= outlet->limit && !outlet->drain(outlet->context))
		machine->stopped = true;
}

static inline void
write_line(struct machine *machine, struct outlet *outlet, const char *text, size_t length,
           bool terminated)
{
	struct buffer *out = begin_output(machine, outlet);
	char *to = buffer_reserve(out, length + 1);

	memcpy(to, text, length);
	to[length] = machine->terminator;
	out->length += length + terminated;
	outlet->owes_terminator = !terminated;
	end_output(machine, outlet);
}

static void
write_pattern(struct machine *machine, struct outlet *outlet)
{
	write_line(machine, outlet, space_begin(&machine->pattern), space_length(&machine->pattern),
	           machine->pattern.terminated);
}

/* The terminator of the pattern space's first line; NULL if it has only one. */
static const char *
first_line_end(const struct machine *machine)
{
	return memchr(space_begin(&machine->pattern), machine->terminator,
	              space_length(&machine->pattern));
}

static void
write_first_line(struct machine *machine, struct outlet *outlet)
{
	const char *begin = space_begin(&machine->pattern), *end = first_line_end(machine);

	if (end != NULL)
		write_line(machine, outlet, begin, (size_t)(end - begin), true);
	else
		write_pattern(machine, outlet);
}

/* For i and c, whose text ends in the terminator instead of its newline. */
static void
write_text(struct machine *machine, const struct command *command)
{
	if (command->length > 0)
		write_line(machine, machine->output, command->text, command->length - 1, true);
}

static void
write_line_number(struct machine *machine)
{
	struct buffer *out = begin_output(machine, machine->output);

	buffer_add_decimal(out, machine->line_number);
	buffer_add_byte(out, machine->terminator);
	end_output(machine, machine->output);
}

static void
write_listing(struct machine *machine, const struct command *command)
{
	struct text text = space_text(&machine->pattern, machine->terminator);

	listing_add(
	    &text, command->number >= 0 ? (uint64_t)command->number : machine->options->line_length,
	    begin_output(machine, machine->output));
	end_output(machine, machine->output);
}

static struct outlet *
outlet_of(struct machine *machine, const struct command *command)
{
	return &machine->feed->session->written[command->file].outlet;
}

/* The queue of a, r and R */

static void
enqueue(struct machine *machine, const char *path, const char *text, size_t length)
{
	buffer_add(&machine->queued, text, length);
	if (!ARRAY_PUSH(&machine->appendices, (struct appendix){ path, length }))
		out_of_memory();
}

static void
copy_file(struct machine *machine, const char *path)
{
	session_copy_file(machine->feed->session, path);
	machine->stopped |= machine->feed->session->stopped;
}

static void
enqueue_next_line(struct machine *machine, const struct command *command)
{
	struct line line;

	if (session_read_line(machine->feed->session, command->file, &line))
		enqueue(machine, NULL, line.start, (size_t)(line.next - line.start));
	machine->stopped |= machine->feed->session->stopped;
}

static inline void
write_queue(struct machine *machine)
{
	const char *text = machine->queued.data;

	for (size_t i = 0; i < machine->appendices.count; i++) {
		const struct appendix *appendix = &machine->appendices.at[i];

		buffer_add(begin_output(machine, machine->output), text, appendix->length);
		text += appendix->length;
		if (appendix->path != NULL)
			copy_file(machine, appendix->path);
		end_output(machine, machine->output);
	}
	machine->appendices.count = machine->queued.length = 0;
}

/* The spaces */

static inline void
add_line(struct machine *machine, struct line line)
{
	space_add(&machine->pattern, line.start, (size_t)(line.end - line.start),
	          line.end < line.next);
	machine->line_number++;
	machine->replaced = false;
}

/* Makes way in a space for new contents or, to append to it, ends its last line. */
static void
make_way(const struct machine *machine, struct space *space, bool appending)
{
	if (appending)
		buffer_add_byte(&space->buffer, machine->terminator);
	else
		space_clear(space);
}

static void
copy_space(const struct machine *machine, struct space *to, const struct space *from,
           bool appending)
{
	make_way(machine, to, appending);
	space_add(to, space_begin(from), space_length(from), from->terminated);
}

/* Makes the copy that h owes, if the command reads the hold space or changes the pattern space. */
static inline void
settle_hold(struct machine *machine, const struct command *command)
{
	if (!machine->hold_owed || strchr("DgGHnNsxyz", command->name) == NULL)
		return;
	copy_space(machine, &machine->hold, &machine->pattern, false);
	machine->hold_owed = false;
}

/* The commands that take more than a call */

static enum flow
read_next_line(struct machine *machine, bool appending)
{
	if (!feed_look_ahead(machine->feed))
		return appending && machine->options->posixly_correct ? FLOW_DELETE : FLOW_END;
	if (!appending && !machine->script->quiet)
		write_pattern(machine, machine->output);
	write_queue(machine);
	make_way(machine, &machine->pattern, appending);
	add_line(machine, reader_take(&machine->feed->reader));
	return FLOW_ON;
}

static enum flow
delete_first_line(struct machine *machine)
{
	const char *end = first_line_end(machine);

	if (end == NULL)
		return FLOW_DELETE;
	space_drop(&machine->pattern, (size_t)(end + 1 - space_begin(&machine->pattern)));
	return FLOW_RESTART;
}

static void
substitute(struct machine *machine, const struct command *command)
{
	if (!machine_substitute(machine, command))
		return;
	if (command->substitution->print)
		write_pattern(machine, machine->output);
	if (command->file != NO_FILE)
		write_pattern(machine, outlet_of(machine, command));
}

static void
map_characters(struct machine *machine, const struct command *command)
{
	const char *begin = space_begin(&machine->pattern);

	machine->scratch.length = 0;
	transliterate(command->transliteration, begin, begin + space_length(&machine->pattern),
	              &machine->scratch);
	space_adopt(&machine->pattern, &machine->scratch);
}

static enum flow
test_and_jump(struct machine *machine, bool wanted)
{
	bool replaced = machine->replaced;

	machine->replaced = false;
	return replaced == wanted ? FLOW_JUMP : FLOW_ON;
}

static enum flow
quit(struct machine *machine, const struct command *command)
{
	machine->quit_status = (int)(MAX(command->number, 0) & 0xFF);
	if (command->name == 'Q')
		return FLOW_QUIT;
	if (!machine->script->quiet)
		write_pattern(machine, machine->output);
	begin_output(machine, machine->output);
	write_queue(machine);
	return FLOW_QUIT;
}

static inline enum flow
execute(struct machine *machine, const struct command *command, size_t index)
{
	settle_hold(machine, command);
	switch (command->name) {
	case '=':
		write_line_number(machine);
		break;
	case 'a':
		enqueue(machine, NULL, command->text, command->length);
		break;
	case 'b':
		return FLOW_JUMP;
	case 'c':
		if (machine->states[index].range != RANGE_OPEN)
			write_text(machine, command);
		return FLOW_DELETE;
	case 'd':
		return FLOW_DELETE;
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
		machine->hold_owed = true;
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
		write_pattern(machine, outlet_of(machine, command));
		break;
	case 'W':
		write_first_line(machine, outlet_of(machine, command));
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
	return FLOW_ON;
}

static enum flow
run_script(struct machine *machine)
{
	const struct command *commands = machine->script->commands.at;
	size_t count = machine->script->commands.count;

	for (size_t index = 0; index < count;) {
		const struct command *command = &commands[index];
		bool selected =
		    command->from.kind == ADDRESS_NONE || machine_selects(machine, command);
		enum flow flow = command->name == '{' ? FLOW_JUMP : FLOW_ON;

		if (machine->stopped)
			break;
		if (selected != command->negated)
			flow = execute(machine, command, index);
		if (flow == FLOW_ON)
			index++;
		else if (flow == FLOW_JUMP)
			index = command->jump;
		else if (flow == FLOW_RESTART)
			index = 0;
		else
			return flow;
	}
	return machine->stopped ? FLOW_QUIT : FLOW_END;
}

void
machine_cycle(struct machine *machine, struct line line)
{
	give_up_pattern(machine);
	add_line(machine, line);

	enum flow flow = run_script(machine);

	if (flow == FLOW_QUIT) {
		machine->stopped = true;
		return;
	}
	if (flow == FLOW_END && !machine->script->quiet)
		write_pattern(machine, machine->output);
	write_queue(machine);
}
