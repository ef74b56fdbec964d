#include "sed/sed.h"

#include <unistd.h>

#include "sed/machine.h"
#include "sed/run.h"

static void
run_lines(struct machine *machine, struct feed *feed)
{
	while (!machine->stopped && feed_has_line(feed)) {
		/* Looking for the last line may open the next file. */
		const char *name = feed->name;

		machine_cycle(machine, reader_take(&feed->reader));
		for (size_t i = 0; i < machine->given_up.count; i++)
			session_gave_up(feed->session, name, machine->given_up.at[i]);
		machine->given_up.count = 0;
	}
}

/* Returns the status that q or Q gave, or 0. */
static int
run_serially(struct session *session)
{
	struct feed feed = { .session = session, .reader.options = &session->input };
	struct machine machine;

	machine_start(&machine, session->script, session->options);
	machine.feed = &feed;
	machine.output = &session->output;
	machine.file_name = &feed.name;
	/* Without -s the feed goes on from file to file by itself, and this loop runs once. */
	while (!machine.stopped && feed_next_file(&feed)) {
		run_lines(&machine, &feed);
		machine_reset(&machine);
		session_rewind_files(session);
	}

	int status = machine.quit_status;

	feed_end(&feed);
	machine_end(&machine);
	return status;
}

static int
run_session(const struct script *script, const struct sed_options *options,
            const struct strategy *strategy, int output)
{
	struct session session;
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
run_script_on_files(struct script *script, const struct sed_options *options, int output)
{
	struct strategy strategy;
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
	struct script script;
	int status = (int)script_parse(&script, options);

	if (status == SED_SUCCESS)
		status = run_script_on_files(&script, options, STDOUT_FILENO);
	script_free(&script);
	return status;
}
