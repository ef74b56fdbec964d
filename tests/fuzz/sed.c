/*
 * sed.c: the input is a byte of options and a script, which is parsed in sandbox mode. If it cannot
 * grow its text too far, it then runs with its loops cut: once by the method that suits it and once
 * serially, which must write the same.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "sed/sed.h"

enum { LINES = 3, MOST_GROWTH = 3000 };

static const char TEXT[] = "ab \xC3\xA9\0\n\n1\xE9\0a";

static void
cut_loops(struct sed_script *script)
{
	for (size_t i = 0; i < script->commands.count; i++) {
		struct sed_command *command = &script->commands.at[i];

		if (command->jump < i)
			command->jump = i + 1;
		if (command->name == 'D')
			command->name = 'd';
	}
}

/* By what factor the script might multiply its text. */
static double
growth(const struct sed_script *script)
{
	double factor = 1;
	bool holds = false;

	for (size_t i = 0; i < script->commands.count; i++) {
		const struct sed_command *command = &script->commands.at[i];
		const struct sed_substitution *substitution = command->substitution;

		holds |= strchr("hHx", command->name) != NULL;
		if (command->name == 'G' || command->name == 'H')
			factor *= 2;
		if (substitution != NULL)
			factor *= (double)(substitution->replacement.parts.count +
			                   substitution->replacement.literals.length);
	}

	double total = factor;

	for (int line = 1; holds && line < LINES; line++)
		total *= factor;
	return total;
}

/* A temporary file with these contents. Its path is valid while it is open. */
static FILE *
temporary(const char *contents, size_t size, char path[static 32])
{
	FILE *file = must(tmpfile());

	if (fwrite(contents, 1, size, file) != size || fflush(file) != 0)
		abort();
	snprintf(path, 32, "/dev/fd/%d", fileno(file));
	return file;
}

/* Appends the output and the exit status. */
static void
try(const struct sed_options *options, bool serially, struct buffer *result)
{
	struct sed_script script;
	char path[32];

	if (script_parse(&script, options) == SED_SUCCESS && growth(&script) <= MOST_GROWTH) {
		FILE *output = temporary("", 0, path);
		/* No text reaches this line, but only a serial run can tell. */
		struct sed_command never = { .name = 'h',
			                     .from = { ADDRESS_LINE, .line = 99 },
			                     .file = NO_FILE };

		cut_loops(&script);
		if (serially && !ARRAY_PUSH(&script.commands, never))
			out_of_memory();

		int status = run_script_on_files(&script, options, dup(fileno(output)));

		reader_load(path, result);
		buffer_add_byte(result, (char)status);
		fclose(output);
	}
	script_free(&script);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const enum rx_syntax syntaxes[] = { RX_BASIC, RX_EXTENDED, RX_PERL, RX_BASIC };

	if (size == 0)
		return 0;

	char path[32], *text = must(strndup((const char *)data + 1, size - 1));
	FILE *input = temporary(TEXT, sizeof TEXT - 1, path);
	struct buffer chosen = { 0 }, serial = { 0 };
	struct sed_options options = {
		.parts = { &(struct script_part){ text, false, syntaxes[data[0] & 3] }, 1, 1 },
		.files = (char *[]){ path },
		.file_count = 1,
		.posix = (data[0] & 3) == 3,
		.quiet = (data[0] & 4) != 0,
		.bytes = (data[0] & 8) != 0,
		.terminator = (data[0] & 16) != 0 ? '\0' : '\n',
		.line_length = data[0] >> 5,
		.sandbox = true,
		.threads = 1,
	};

	try(&options, false, &chosen);
	if (chosen.length > 0) {
		try(&options, true, &serial);
		assert(chosen.length == serial.length &&
		       memcmp(chosen.data, serial.data, chosen.length) == 0);
	}
	buffer_free(&chosen);
	buffer_free(&serial);
	fclose(input);
	free(text);
	return 0;
}
