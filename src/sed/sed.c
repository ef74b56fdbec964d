#include "sed/sed.h"

#include <unistd.h>

#include "sed/machine.h"

static void
run_lines(struct sed_machine *machine, struct input_files *files)
{
	while (!machine->stopped && input_files_has_line(files)) {
		/* Looking for the last line may open the next file. */
		const char *name = files->name;

		machine_cycle(machine, reader_take(&files->reader));
		for (size_t i = 0; i < machine->given_up.count; i++)
			session_gave_up(files->session, name, machine->given_up.at[i]);
		machine->given_up.count = 0;
	}
}

/* Returns the status that q or Q gave, or 0. */
static int
run_serially(struct sed_session *session)
{
	struct input_files files = { .session = session, .reader.options = &session->input };
	struct sed_machine machine;

	machine_start(&machine, session->script, session->options);
	machine.files = &files;
	machine.output = &session->output;
	machine.file_name = &files.name;
	/* Without -s, run_lines goes on from file to file by itself, and this loop runs once. */
	while (!machine.stopped && input_files_next(&files)) {
		run_lines(&machine, &files);
		machine_reset(&machine);
		session_rewind_files(session);
	}

	int status = machine.quit_status;

	input_files_end(&files);
	machine_end(&machine);
	return status;
}

static int
run_session(const struct sed_script *script, const struct sed_options *options,
            const struct sed_strategy *strategy, int output)
{
	struct sed_session session;
	int quit_status = 0;

	if (session_start(&session, script, options, output)) {
		if (strategy->method == METHOD_SERIAL)
			quit_status = run_serially(&session);
		else
			run_in_parallel(&session, strategy);
	}

	enum sed_status status = session_end(&session);

	return status != SED_SUCCESS ? (int)status : quit_status;
}

int
run_script_on_files(struct sed_script *script, const struct sed_options *options, int output)
{
	struct sed_strategy strategy;
	int status = SED_BAD_USAGE;

	strategy_choose(&strategy, script, options);
	if (script_compile(script, strategy.method == METHOD_PASSES))
		status = run_session(script, options, &strategy, output);
	else
		close(output);
	strategy_free(&strategy);
	return status;
}

int
sed_run(const struct sed_options *options)
{
	struct sed_script script;
	int status = (int)script_parse(&script, options);

	if (status == SED_SUCCESS)
		status = run_script_on_files(&script, options, STDOUT_FILENO);
	script_free(&script);
	return status;
}
