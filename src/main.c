/* main.c: command line -> job -> plan -> run. */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "base/cpu.h"
#include "base/heap.h"
#include "base/message.h"
#include "base/stack.h"
#include "cli/help.h"
#include "cli/hints.h"
#include "cli/parse_sed.h"
#include "cli/settings.h"
#include "modes/modes.h"
#include "run/run.h"

/*
 * If a standard descriptor is closed, a file being edited could get its number, and with it our
 * messages. Fill the gap with one that fails as the closed one would.
 */
static void
fill_standard_descriptors(void)
{
	for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
		if (fcntl(descriptor, F_GETFD) < 0 &&
		    open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
			err(EXIT_TROUBLE, "/dev/null");
}

/* False, with a message, if TAGREP_CPU names no vector path. */
static bool
cap_vector_path(void)
{
	static const struct {
		const char *name;
		enum vector_level level;
	} paths[] = { { "scalar", VECTORS_NONE },
		      { "ssse3", VECTORS_NARROW },
		      { "neon", VECTORS_NARROW },
		      { "avx2", VECTORS_AVX2 },
		      { "avx512", VECTORS_AVX2 } };
	const char *name = getenv("TAGREP_CPU");

	if (name == NULL || *name == '\0')
		return true;
	for (size_t i = 0; i < COUNT_OF(paths); i++) {
		if (strcasecmp(name, paths[i].name) == 0) {
			cpu_cap_vector_level(paths[i].level);
			return true;
		}
	}
	message_warn("TAGREP_CPU: '%s' is not one of scalar, ssse3, neon, avx2 and avx512", name);
	return false;
}

static int
do_job(const struct command *command, const struct job *job, struct sink *output)
{
	struct plan plan;
	struct outcome outcome = { .status = EXIT_TROUBLE };
	bool planned = plan_make(&plan, job, mode_new(job));
	bool hinted = planned && hint_before_run(command, job);

	if (planned && job->action == ACTION_RUN)
		outcome = run_plan(&plan, output);
	else if (planned)
		outcome.status = plan_explain(&plan, output);
	if (!hinted)
		hint_after_run(command, job, &outcome);
	plan_free(&plan);
	return outcome.status;
}

static int
obey(const struct command *command, struct sink *output)
{
	struct job job = { 0 };
	int status = EXIT_MATCH;

	if (command_has(command, OPT_VERSION))
		help_print_version(output);
	else if (command_has(command, OPT_HELP))
		help_print(output);
	else if (command_check(command) && job_from_command(&job, command))
		status = do_job(command, &job, output);
	else
		status = EXIT_TROUBLE;
	job_free(&job);
	return status;
}

static int
run_program(int argc, char **argv)
{
	fill_standard_descriptors();
	if (!cap_vector_path())
		return EXIT_TROUBLE;
	if (argc > 1 && strcmp(argv[1], "--sed") == 0)
		return sed_main(argc - 1, argv + 1);

	struct sink output = { .descriptor = STDOUT_FILENO };
	struct command command;
	int status = EXIT_TROUBLE;

	if (command_parse(&command, argv + MIN(argc, 1)))
		status = obey(&command, &output);
	command_free(&command);
	return sink_close(&output) ? status : EXIT_TROUBLE;
}

int
main(int argc, char **argv)
{
	heap_prepare();
	return stack_run_main(RX_STACK_SIZE, run_program, argc, argv);
}
