/* command.h: tagrep's command line taken apart, before any of it is acted on. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/options.h"
#include "cli/parse_options.h"
#include "plan/job.h"

struct command {
	ARRAY(struct argument) options; /* in order */
	string_list operands;
	size_t last[OPTION_COUNT]; /* each option's last place in `options`, from 1; else 0 */
	struct arena texts;
};

/*
 * Takes the words after the program's name, ended by NULL. False, after a message, if they cannot
 * be understood. The command is to be freed either way.
 */
bool command_parse(struct command *, char **arguments);
void command_free(struct command *);

/* False, after a message, if some options cannot go together. */
bool command_check(const struct command *);

static inline bool
command_has(const struct command *command, enum option_id id)
{
	return command->last[id] > 0;
}

/* The option as it was given, such as "-c" or "--count". */
struct option_name {
	char text[32];
};

struct option_name command_spell(const struct argument *);

/* Appends the command as a shell would take it, with `inserted` before the operands. */
void command_write(const struct command *, const char *inserted, struct buffer *out);

/* Prints a message as warnx does, and how to get help. Always false. */
bool usage_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
