/* order.c: puts the pipeline's blocks back in order within each file, and the files in theirs. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "output/terminal/caret.h"
#include "pipeline/schedule.h"

static struct file_queue *
queue_of(const struct task_slot *slot)
{
	return (struct file_queue *)slot->task.file;
}

static void
stop_reading(struct pipeline *pipeline, struct file_queue *queue)
{
	if (queue->readable)
		TAILQ_REMOVE(&pipeline->readable, queue, readable_link);
	queue->readable = false;
}

static void
end_queue(struct pipeline *pipeline, struct file_queue *queue)
{
	stop_reading(pipeline, queue);
	if (queue->reading > 0 && queue->file.input != NULL)
		input_abandon(queue->file.input);
	queue->ended = true;
	monitor_announce(&pipeline->monitor);
}

/* Writing. Only the first file's queue writes, and it does so outside the monitor. */

static void
write_messages(struct pipeline *pipeline, const struct buffer *messages)
{
	progress_clear(&pipeline->progress);
	sink_flush(pipeline->plan->sink);
	fwrite(messages->data, 1, messages->length, stderr);
}

static void
tell_of_archives(struct pipeline *pipeline, const char *name)
{
	struct buffer message = { 0 };

	buffer_add_string(&message, PACKAGE_NAME ": ");
	caret_add_visible(&message, name, name + strlen(name));
	buffer_add_string(&message,
	                  ": warning: searched as bytes; --archives reads the files in it\n");
	write_messages(pipeline, &message);
	buffer_free(&message);
	pipeline->told_of_archives = true;
}

static void
write_out(struct pipeline *pipeline, struct file_queue *queue, struct buffer *output,
          struct buffer *messages)
{
	const struct pipeline_plan *plan = pipeline->plan;

	assert(queue->first);
	if (queue->is_archive && !pipeline->told_of_archives)
		tell_of_archives(pipeline, queue->file.name);
	if (queue->file.separated && !queue->has_written) {
		if (pipeline->separate)
			sink_write(plan->sink, plan->separator, plan->separator_length);
		pipeline->separate = queue->has_written = true;
	}
	sink_write(plan->sink, output->data, output->length);
	if (messages->length > 0)
		write_messages(pipeline, messages);
	output->length = messages->length = 0;
}

static void
write_held(struct pipeline *pipeline, struct file_queue *queue)
{
	size_t size = queue->held_output.length + queue->held_messages.length;

	write_out(pipeline, queue, &queue->held_output, &queue->held_messages);
	if (size > 0) {
		buffer_free(&queue->held_output);
		buffer_free(&queue->held_messages);
		monitor_enter(&pipeline->monitor);
		pipeline->held -= size;
		monitor_announce(&pipeline->monitor);
		monitor_leave(&pipeline->monitor);
	}
}

/*
 * Keeps the task's output and messages until its file is the first, waiting for room in HELD_BUDGET
 * if need be. False if the file has become the first, so that the caller must write them.
 */
static bool
hold(struct pipeline *pipeline, struct file_queue *queue, struct task *task)
{
	size_t size = task->output.length + task->messages.length;

	if (size == 0)
		return true;
	monitor_enter(&pipeline->monitor);
	while (!queue->first && !pipeline->stopped && pipeline->held + size > HELD_BUDGET)
		monitor_wait(&pipeline->monitor);
	bool wanted = !pipeline->stopped, early = !queue->first;
	if (wanted && early)
		pipeline->held += size;
	monitor_leave(&pipeline->monitor);

	if (wanted && !early)
		return false;
	if (wanted) {
		buffer_add(&queue->held_output, task->output.data, task->output.length);
		buffer_add(&queue->held_messages, task->messages.data, task->messages.length);
	}
	task->output.length = task->messages.length = 0;
	return true;
}

void
pipeline_write(struct task *task)
{
	struct task_slot *slot = (struct task_slot *)task;
	struct pipeline *pipeline = slot->owner->pipeline;
	struct file_queue *queue = queue_of(slot);

	queue->is_archive |= task->block.archive;
	if (queue->first || !hold(pipeline, queue, task)) {
		write_held(pipeline, queue);
		write_out(pipeline, queue, &task->output, &task->messages);
	}
}

static void
show_progress(struct pipeline *pipeline, struct file_queue *queue, bool last)
{
	progress_update(&pipeline->progress, queue->file.name, &queue->status, queue->reached,
	                last);
}

/* Files */

static void
close_queue(struct pipeline *pipeline, struct file_queue *queue)
{
	struct input *input = queue->reader->input;

	assert(!queue->closed && queue->reading == 0);
	queue->file.input = NULL;
	if (queue->opened && !pipeline->stopped && input_in_archive(input)) {
		pipeline_continue_archive(pipeline, queue);
	} else {
		if (queue->opened) {
			monitor_leave(&pipeline->monitor);
			input_close(input);
			monitor_enter(&pipeline->monitor);
		}
		SLIST_INSERT_HEAD(&pipeline->spare_readers, queue->reader, link);
		pipeline->open_files--;
		pipeline->open_archives -= queue->holds_archive;
	}
	queue->closed = true;
	monitor_announce(&pipeline->monitor);
}

/*
 * Frees what a finished file held back, and tells the plan. Call it outside the monitor. False if
 * the run is to end.
 */
static bool
conclude(const struct pipeline_plan *plan, struct file_queue *queue)
{
	buffer_free(&queue->held_output);
	buffer_free(&queue->held_messages);
	return plan->conclude == NULL || plan->conclude(plan->context, &queue->file);
}

static void
drop_first_queue(struct pipeline *pipeline, struct file_queue *queue)
{
	TAILQ_REMOVE(&pipeline->queues, queue, link);
	pipeline->queue_count--;
	buffer_free(&queue->member_name);
	free(queue);
}

/* Concludes the first queue, which is closed, and each closed queue that follows it. */
static void
retire_queues(struct pipeline *pipeline, struct file_queue *queue)
{
	const struct pipeline_plan *plan = pipeline->plan;

	while (queue != NULL && queue->closed && !pipeline->stopped) {
		monitor_leave(&pipeline->monitor);
		write_held(pipeline, queue);
		show_progress(pipeline, queue, !queue->continued);
		if (plan->flush_each_block)
			sink_flush(plan->sink);
		bool go_on = conclude(plan, queue) && !plan->sink->failed;
		monitor_enter(&pipeline->monitor);

		struct file_queue *next = TAILQ_NEXT(queue, link);

		drop_first_queue(pipeline, queue);
		queue = next;
		pipeline->stopped = !go_on;
		if (queue != NULL && go_on)
			queue->first = true;
	}
	for (; queue != NULL && pipeline->stopped; queue = TAILQ_NEXT(queue, link))
		end_queue(pipeline, queue);
	monitor_announce(&pipeline->monitor);
}

void
order_drop_queues(struct pipeline *pipeline)
{
	for (struct file_queue *queue = TAILQ_FIRST(&pipeline->queues), *next; queue != NULL;
	     queue = next) {
		next = TAILQ_NEXT(queue, link);
		if (!queue->closed)
			close_queue(pipeline, queue);
		conclude(pipeline->plan, queue);
		drop_first_queue(pipeline, queue);
	}
}

void
order_await_first(struct pipeline *pipeline, struct file_queue *queue)
{
	while (!queue->first && !queue->ended)
		monitor_wait(&pipeline->monitor);
	if (!queue->ended) {
		monitor_leave(&pipeline->monitor);
		progress_clear(&pipeline->progress);
		sink_flush(pipeline->plan->sink);
		monitor_enter(&pipeline->monitor);
	}
}

/* Blocks */

void
order_add(struct pipeline *pipeline, struct task_slot *slot)
{
	struct file_queue *queue = queue_of(slot);
	struct task_slot *before = TAILQ_LAST(&queue->slots, slot_list);

	while (before != NULL && before->task.block.number > slot->task.block.number)
		before = TAILQ_PREV(before, slot_list, link);
	if (before != NULL)
		TAILQ_INSERT_AFTER(&queue->slots, before, slot, link);
	else
		TAILQ_INSERT_HEAD(&queue->slots, slot, link);
	if (slot->task.block.last)
		stop_reading(pipeline, queue);

	for (; slot != NULL && slot->task.block.number == queue->next_to_locate;
	     slot = TAILQ_NEXT(slot, link)) {
		slot->task.first_line = queue->lines_located + 1;
		queue->lines_located += slot->task.line_ends;
		queue->next_to_locate =
		    slot->task.block.last ? UINT64_MAX : queue->next_to_locate + 1;
		slot->located = true;
	}
	monitor_announce(&pipeline->monitor);
}

bool
pipeline_locate(struct task *task)
{
	struct task_slot *slot = (struct task_slot *)task;
	struct monitor *monitor = &slot->owner->pipeline->monitor;
	const struct file_queue *queue = queue_of(slot);

	if (!slot->located) {
		monitor_enter(monitor);
		while (!slot->located && !queue->ended && queue->next_to_locate != UINT64_MAX)
			monitor_wait(monitor);
		monitor_leave(monitor);
	}
	return slot->located;
}

bool
pipeline_await_turn(struct task *task)
{
	struct task_slot *slot = (struct task_slot *)task;
	struct monitor *monitor = &slot->owner->pipeline->monitor;
	const struct file_queue *queue = queue_of(slot);

	if (!slot->has_turn) {
		monitor_enter(monitor);
		while (!queue->ended && queue->next_to_commit != task->block.number)
			monitor_wait(monitor);
		slot->has_turn = !queue->ended;
		monitor_leave(monitor);
	}
	return slot->has_turn;
}

/* The block that sets the flag is committed later, and that wakes this thread. */
bool
pipeline_await_earlier_files(struct task *task, const atomic_bool *is_needless)
{
	struct task_slot *slot = (struct task_slot *)task;
	struct monitor *monitor = &slot->owner->pipeline->monitor;
	const struct file_queue *queue = queue_of(slot);

	monitor_enter(monitor);
	while (!queue->first && !queue->ended && !*is_needless)
		monitor_wait(monitor);

	bool is_wanted = !queue->ended;

	monitor_leave(monitor);
	return is_wanted;
}

/* A folder or an archive may hold anything, so there an unsupported file is only a warning. */
static void
soften_fault(struct pipeline_file *file, struct input_fault *fault)
{
	static const char prefix[] = "warning: ";
	size_t added = sizeof prefix - 1;

	if (!fault->unsupported || file->named)
		return;
	memmove(fault->message + added, fault->message, sizeof fault->message - added - 1);
	memcpy(fault->message, prefix, added);
	file->harmless = true;
}

/*
 * Commits a block and writes its output. Call it outside the monitor. False if no later block of
 * the file is wanted.
 */
static bool
commit(struct pipeline_thread *thread, struct task_slot *slot)
{
	const struct pipeline_plan *plan = thread->pipeline->plan;
	struct task *task = &slot->task;
	struct file_queue *queue = queue_of(slot);

	assert(slot->located && slot->worked);
	slot->has_turn = true;
	soften_fault(task->file, &task->block.fault);
	bool go_on = plan->commit(thread->worker, task) && !task->block.last;
	pipeline_write(task);
	queue->reached = task->block.reached;
	if (!queue->first)
		return go_on;
	if (task->block.stalled || plan->flush_each_block)
		sink_flush(plan->sink);
	show_progress(thread->pipeline, queue, false);
	return go_on && !plan->sink->failed;
}

static void
release(struct file_queue *queue, struct task_slot *slot)
{
	if (slot->task.output.capacity > OUTPUT_KEPT)
		buffer_free(&slot->task.output);
	TAILQ_REMOVE(&queue->slots, slot, link);
	TAILQ_INSERT_HEAD(&slot->owner->idle, slot, link);
}

void
order_commit(struct pipeline_thread *thread, struct task_slot *slot)
{
	struct pipeline *pipeline = thread->pipeline;
	struct file_queue *queue = queue_of(slot);

	slot->worked = true;
	if (queue->committing)
		return;
	queue->committing = true;
	while ((slot = TAILQ_FIRST(&queue->slots)) != NULL && slot->worked &&
	       (queue->ended || slot->task.block.number == queue->next_to_commit)) {
		if (!queue->ended) {
			monitor_leave(&pipeline->monitor);
			bool go_on = commit(thread, slot);
			monitor_enter(&pipeline->monitor);
			if (!go_on)
				end_queue(pipeline, queue);
			queue->next_to_commit++;
		}
		release(queue, slot);
		monitor_announce(&pipeline->monitor);
	}
	queue->committing = false;
	if (queue->ended && queue->reading == 0 && TAILQ_EMPTY(&queue->slots)) {
		close_queue(pipeline, queue);
		if (queue->first)
			retire_queues(pipeline, queue);
	}
}
