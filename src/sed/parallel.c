/*
 * parallel.c: runs a script that carries nothing from line to line, with a machine for each thread.
 * Only a task that has its turn touches the session.
 */
#include <stdlib.h>

#include "base/message.h"
#include "pipeline/pipeline.h"
#include "sed/machine.h"
#include "sed/sed.h"

/* After a block in which most lines matched, so many blocks are run without the line finder. */
enum { FINDER_PAUSE = 16 };

struct parallel_run {
	struct sed_session *session;
	const struct sed_strategy *strategy;
	bool counts_lines; /* line numbers are only needed to report that a regex gave up */
};

struct sed_worker {
	const struct parallel_run *run;
	struct sed_machine machine;
	struct sed_output output;
	struct task *task;
	const char *file_name;

	struct rx_matcher *line_finder;
	unsigned blocks_without_finder;
	struct buffer between[2]; /* the text between passes */
};

struct sed_task_state {
	bool missing_terminator;
};

struct sed_file_state {
	bool begun;
};

/* Writes the task's output, which must have its turn. False if the run is to stop. */
static bool
write_task(struct sed_session *session, struct task *task)
{
	struct sed_file_state *file = task->file->state;
	struct buffer *out = &task->output;
	/* A line that is empty and has no terminator is still a line. */
	bool has_lines =
	    out->length > 0 || ((struct sed_task_state *)task->state)->missing_terminator;

	if (!file->begun && !session_begin_file(session, task->file->path, task->file->input))
		return false;
	file->begun = true;
	if (session->output.missing_terminator && has_lines) {
		buffer_add_byte(out, 0);
		memmove(out->data + 1, out->data, out->length - 1);
		out->data[0] = session->options->terminator;
		session->output.missing_terminator = false;
	}
	if (session->edit == NULL) {
		pipeline_write(task);
		return !session->standard_output.failed;
	}

	bool written = out->length == 0 || inplace_write(session->edit, out->data, out->length);

	out->length = 0;
	return written || session_stop(session, SED_FAILURE);
}

static bool
spill(void *context)
{
	struct sed_worker *worker = context;
	struct sed_session *session = worker->run->session;

	return pipeline_await_turn(worker->task) && !session->stopped &&
	       write_task(session, worker->task);
}

static void *
worker_new(void *context)
{
	struct sed_worker *worker = must(calloc(1, sizeof *worker));
	const struct parallel_run *run = worker->run = context;

	machine_start(&worker->machine, run->session->script, run->session->options);
	worker->machine.output = &worker->output;
	worker->machine.file_name = &worker->file_name;
	if (run->strategy->method == METHOD_MATCHING_LINES)
		worker->line_finder = must(rx_matcher_new(run->strategy->line_finder));
	return worker;
}

static void
worker_free(void *context)
{
	struct sed_worker *worker = context;

	machine_end(&worker->machine);
	rx_matcher_free(worker->line_finder);
	buffer_free(&worker->between[0]);
	buffer_free(&worker->between[1]);
	free(worker);
}

static bool
ends_unterminated(const struct text *text, const char *end)
{
	return end > text->begin && end[-1] != text->terminator;
}

static void
run_every_line(struct sed_worker *worker, const struct text *text)
{
	for (const char *at = text->begin; at < text->end && !worker->machine.stopped;) {
		struct line line = text_line_from(text, at);

		machine_cycle(&worker->machine, line);
		at = line.next;
	}
}

static void
pass_over(struct sed_worker *worker, const struct text *text, const char *from, const char *to)
{
	if (worker->run->counts_lines)
		worker->machine.line_number += text_count_line_ends(text, from, to);
	if (worker->run->strategy->keeps_other_lines && from < to) {
		buffer_add(worker->output.pending, from, (size_t)(to - from));
		worker->output.missing_terminator = ends_unterminated(text, to);
	}
}

/* A line on which the line finder gives up is left for the script's own regexes to decide. */
static void
run_matching_lines(struct sed_worker *worker, const struct text *text)
{
	const char *done = text->begin;
	ptrdiff_t picked = 0;

	rx_start(worker->line_finder, text);
	while (!worker->machine.stopped && engine_check(rx_next(worker->line_finder)) != RX_NONE) {
		struct line line = rx_line(worker->line_finder);

		pass_over(worker, text, done, line.start);
		machine_cycle(&worker->machine, line);
		picked += line.next - line.start;
		done = line.next;
	}
	pass_over(worker, text, done, text->end);
	if (picked > (text->end - text->begin) / 2)
		worker->blocks_without_finder = FINDER_PAUSE;
}

static struct text
text_of(const struct buffer *buffer, char terminator)
{
	buffer->data[buffer->length] = terminator;
	return (struct text){ buffer->data, buffer->data + buffer->length, terminator, CR_IS_TEXT };
}

static void
run_passes(struct sed_worker *worker, struct text text)
{
	const struct sed_script *script = worker->machine.script;
	struct buffer *out = worker->output.pending;
	bool unterminated = ends_unterminated(&text, text.end);
	size_t spare = 0;

	/* A last line gets a terminator for the passes, or it would vanish if one left it empty. */
	if (unterminated) {
		worker->between[1].length = 0;
		buffer_add(&worker->between[1], text.begin, (size_t)(text.end - text.begin) + 1);
		text = text_of(&worker->between[1], text.terminator);
	}
	worker->machine.line_number = 1;
	for (size_t i = 0; i < script->commands.count; i++) {
		struct buffer *next =
		    i + 1 == script->commands.count ? out : &worker->between[spare];

		next->length = 0;
		if (machine_replace(&worker->machine, &script->commands.at[i], &text, next)) {
			text = text_of(next, text.terminator);
			spare = 1 - spare;
		}
	}
	if (out->length == 0)
		buffer_add(out, text.begin, (size_t)(text.end - text.begin));
	out->length -= unterminated;
	worker->output.missing_terminator = unterminated;
}

static void
report_given_up(struct sed_worker *worker)
{
	struct sed_machine *machine = &worker->machine;

	if (machine->given_up.count > 0 && spill(worker))
		for (size_t i = 0; i < machine->given_up.count; i++)
			session_gave_up(worker->run->session, worker->file_name,
			                worker->task->first_line - 1 + machine->given_up.at[i]);
	machine->given_up.count = 0;
}

static const char *
name_of(const struct task *task)
{
	return task->file->path != NULL ? task->file->path : "-";
}

static void
work(void *context, struct task *task)
{
	struct sed_worker *worker = context;
	const struct text *text = &task->block.text;
	struct sed_task_state *outcome = task->state;

	outcome->missing_terminator = false;
	worker->task = task;
	worker->file_name = name_of(task);
	worker->output = (struct sed_output){ &task->output, false, spill, worker, PIPELINE_SPILL };
	worker->machine.line_number = 0;
	if (worker->run->strategy->method == METHOD_PASSES) {
		run_passes(worker, *text);
	} else if (worker->line_finder != NULL && worker->blocks_without_finder == 0) {
		run_matching_lines(worker, text);
	} else {
		run_every_line(worker, text);
		worker->blocks_without_finder -= worker->blocks_without_finder > 0;
	}
	worker->machine.stopped = false;
	report_given_up(worker);
	outcome->missing_terminator = worker->output.missing_terminator;
}

static bool
commit_block(void *context, struct task *task)
{
	struct sed_session *session = ((struct sed_worker *)context)->run->session;
	const struct input_fault *fault = &task->block.fault;
	const struct sed_task_state *outcome = task->state;

	if (task->file->input == NULL) {
		if (session_may_open(session, name_of(task)))
			session_cannot_open(session, name_of(task), fault);
		return false;
	}
	if (session->stopped || !write_task(session, task)) {
		session_stop(session, SED_FAILURE);
	} else if (fault->message[0] != '\0') {
		session_flush(session);
		message_warn("read error on %s: %s", name_of(task), fault->message);
		session_stop(session, SED_FAILURE);
	}
	task->output.length = 0;
	session->output.missing_terminator |= outcome->missing_terminator;
	return task->block.last || session->stopped ? session_end_file(session) : true;
}

static bool
conclude(void *context, struct pipeline_file *file)
{
	(void)file;
	return !((struct parallel_run *)context)->session->stopped;
}

static bool
may_give_up(const struct sed_script *script)
{
	for (size_t i = 0; i < script->regexes.count; i++)
		if (rx_may_give_up(script->regexes.at[i].rx))
			return true;
	return false;
}

void
run_in_parallel(struct sed_session *session, const struct sed_strategy *strategy)
{
	const struct sed_options *options = session->options;
	const struct walk_options as_named = { .devices = DEVICES_READ,
		                               .regular_only = options->in_place };
	struct parallel_run run = { session, strategy, may_give_up(session->script) };
	struct pipeline_plan plan = {
		.walk =
		    walk_new(&as_named, (const char *const *)options->files, options->file_count),
		.input = &session->input,
		.sink = &session->standard_output,
		.threads = options->threads,
		.count_lines = run.counts_lines,
		.one_file_at_a_time = true,
		.file_state_size = sizeof(struct sed_file_state),
		.task_state_size = sizeof(struct sed_task_state),
		.context = &run,
		.worker_new = worker_new,
		.worker_free = worker_free,
		.work = work,
		.commit = commit_block,
		.conclude = conclude,
	};

	pipeline_run(&plan);
	walk_free(plan.walk);
}
