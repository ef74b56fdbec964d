/* order.c: puts the pipeline's blocks back in order within each file, and the files in theirs. */
#include <stdio.h>
#include <stdlib.h>

#include "run/schedule.h"

static struct lane *
lane_of(const struct slot *slot)
{
	return (struct lane *)slot->task.file;
}

static void
stop_reading(struct pipeline *pipeline, struct lane *lane)
{
	if (lane->readable)
		TAILQ_REMOVE(&pipeline->readable, lane, readable_link);
	lane->readable = false;
}

static void
end_lane(struct pipeline *pipeline, struct lane *lane)
{
	stop_reading(pipeline, lane);
	if (lane->readers > 0 && lane->file.input != NULL)
		input_abandon(lane->file.input);
	lane->ended = true;
	monitor_announce(&pipeline->monitor);
}

/* Writing: outside the monitor, by the first lane */

static void
write_out(struct pipeline *pipeline, struct lane *lane, struct buffer *output,
          struct buffer *messages)
{
	const struct pipeline_plan *plan = pipeline->plan;

	if (lane->file.separated && !lane->has_written) {
		if (pipeline->separate)
			sink_write(plan->sink, plan->separator, plan->separator_length);
		pipeline->separate = lane->has_written = true;
	}
	sink_write(plan->sink, output->data, output->length);
	if (messages->length > 0) {
		progress_clear(&pipeline->progress);
		sink_flush(plan->sink);
		fwrite(messages->data, 1, messages->length, stderr);
	}
	output->length = messages->length = 0;
}

static void
write_held(struct pipeline *pipeline, struct lane *lane)
{
	size_t size = lane->held_output.length + lane->held_messages.length;

	write_out(pipeline, lane, &lane->held_output, &lane->held_messages);
	if (size > 0) {
		buffer_free(&lane->held_output);
		buffer_free(&lane->held_messages);
		monitor_enter(&pipeline->monitor);
		pipeline->held -= size;
		monitor_announce(&pipeline->monitor);
		monitor_leave(&pipeline->monitor);
	}
}

/* Keeps the task's results for later, if the budget allows. False once the lane is the first. */
static bool
hold(struct pipeline *pipeline, struct lane *lane, struct task *task)
{
	size_t size = task->output.length + task->messages.length;

	if (size == 0)
		return true;
	monitor_enter(&pipeline->monitor);
	while (!lane->first && !pipeline->stopped && pipeline->held + size > HELD_BUDGET)
		monitor_wait(&pipeline->monitor);
	bool wanted = !pipeline->stopped, early = !lane->first;
	if (wanted && early)
		pipeline->held += size;
	monitor_leave(&pipeline->monitor);

	if (wanted && !early)
		return false;
	if (wanted) {
		buffer_add(&lane->held_output, task->output.data, task->output.length);
		buffer_add(&lane->held_messages, task->messages.data, task->messages.length);
	}
	task->output.length = task->messages.length = 0;
	return true;
}

void
pipeline_write(struct task *task)
{
	struct slot *slot = (struct slot *)task;
	struct pipeline *pipeline = slot->owner->pipeline;
	struct lane *lane = lane_of(slot);

	if (lane->first || !hold(pipeline, lane, task)) {
		write_held(pipeline, lane);
		write_out(pipeline, lane, &task->output, &task->messages);
	}
}

static void
show_progress(struct pipeline *pipeline, struct lane *lane, bool last)
{
	const char *name = lane->file.path != NULL ? lane->file.path : "(standard input)";

	progress_update(&pipeline->progress, name, &lane->status, lane->reached, last);
}

/* Files */

static void
close_lane(struct pipeline *pipeline, struct lane *lane)
{
	struct input *input = lane->file.input;

	lane->file.input = NULL;
	if (input != NULL) {
		monitor_leave(&pipeline->monitor);
		input_close(input);
		monitor_enter(&pipeline->monitor);
	}
	SLIST_INSERT_HEAD(&pipeline->spare_readers, lane->reader, link);
	lane->closed = true;
}

/* Outside the monitor. False if the run is to end. */
static bool
conclude(const struct pipeline_plan *plan, struct lane *lane)
{
	buffer_free(&lane->held_output);
	buffer_free(&lane->held_messages);
	return plan->conclude == NULL || plan->conclude(plan->context, &lane->file);
}

static void
drop_first_lane(struct pipeline *pipeline, struct lane *lane)
{
	TAILQ_REMOVE(&pipeline->lanes, lane, link);
	pipeline->lane_count--;
	free(lane);
}

/* Concludes the first lane, which is closed, and those behind it that are. */
static void
retire_lanes(struct pipeline *pipeline, struct lane *lane)
{
	const struct pipeline_plan *plan = pipeline->plan;

	while (lane != NULL && lane->closed && !pipeline->stopped) {
		monitor_leave(&pipeline->monitor);
		write_held(pipeline, lane);
		show_progress(pipeline, lane, true);
		if (plan->flush_each_block)
			sink_flush(plan->sink);
		bool go_on = conclude(plan, lane) && !plan->sink->failed;
		monitor_enter(&pipeline->monitor);

		struct lane *next = TAILQ_NEXT(lane, link);

		drop_first_lane(pipeline, lane);
		lane = next;
		pipeline->stopped = !go_on;
		if (lane != NULL && go_on)
			lane->first = true;
	}
	for (; lane != NULL && pipeline->stopped; lane = TAILQ_NEXT(lane, link))
		end_lane(pipeline, lane);
	monitor_announce(&pipeline->monitor);
}

void
order_drop_lanes(struct pipeline *pipeline)
{
	for (struct lane *lane = TAILQ_FIRST(&pipeline->lanes), *next; lane != NULL; lane = next) {
		next = TAILQ_NEXT(lane, link);
		if (!lane->closed)
			close_lane(pipeline, lane);
		conclude(pipeline->plan, lane);
		drop_first_lane(pipeline, lane);
	}
}

void
order_await_first(struct pipeline *pipeline, struct lane *lane)
{
	while (!lane->first && !lane->ended)
		monitor_wait(&pipeline->monitor);
	if (!lane->ended) {
		monitor_leave(&pipeline->monitor);
		progress_clear(&pipeline->progress);
		sink_flush(pipeline->plan->sink);
		monitor_enter(&pipeline->monitor);
	}
}

/* Blocks */

void
order_add(struct pipeline *pipeline, struct slot *slot)
{
	struct lane *lane = lane_of(slot);
	struct slot *before = TAILQ_LAST(&lane->slots, slot_list);

	while (before != NULL && before->task.block.number > slot->task.block.number)
		before = TAILQ_PREV(before, slot_list, link);
	if (before != NULL)
		TAILQ_INSERT_AFTER(&lane->slots, before, slot, link);
	else
		TAILQ_INSERT_HEAD(&lane->slots, slot, link);
	if (slot->task.block.last)
		stop_reading(pipeline, lane);

	for (; slot != NULL && slot->task.block.number == lane->next_to_locate;
	     slot = TAILQ_NEXT(slot, link)) {
		slot->task.first_line = lane->lines_located + 1;
		lane->lines_located += slot->task.line_ends;
		lane->next_to_locate =
		    slot->task.block.last ? UINT64_MAX : lane->next_to_locate + 1;
		slot->located = true;
	}
	monitor_announce(&pipeline->monitor);
}

bool
pipeline_locate(struct task *task)
{
	struct slot *slot = (struct slot *)task;
	struct monitor *monitor = &slot->owner->pipeline->monitor;
	const struct lane *lane = lane_of(slot);

	if (!slot->located) {
		monitor_enter(monitor);
		while (!slot->located && !lane->ended && lane->next_to_locate != UINT64_MAX)
			monitor_wait(monitor);
		monitor_leave(monitor);
	}
	return slot->located;
}

bool
pipeline_await_turn(struct task *task)
{
	struct slot *slot = (struct slot *)task;
	struct monitor *monitor = &slot->owner->pipeline->monitor;
	const struct lane *lane = lane_of(slot);

	if (!slot->has_turn) {
		monitor_enter(monitor);
		while (!lane->ended && lane->next_to_settle != task->block.number)
			monitor_wait(monitor);
		slot->has_turn = !lane->ended;
		monitor_leave(monitor);
	}
	return slot->has_turn;
}

/* Outside the monitor. False if the lane ends here. */
static bool
settle(struct thread *thread, struct slot *slot)
{
	const struct pipeline_plan *plan = thread->pipeline->plan;
	struct task *task = &slot->task;
	struct lane *lane = lane_of(slot);

	slot->has_turn = true;
	bool go_on = plan->settle(thread->worker, task) && !task->block.last;
	pipeline_write(task);
	lane->reached = task->block.reached;
	if (!lane->first)
		return go_on;
	if (task->block.stalled || plan->flush_each_block)
		sink_flush(plan->sink);
	show_progress(thread->pipeline, lane, false);
	return go_on && !plan->sink->failed;
}

static void
release(struct lane *lane, struct slot *slot)
{
	if (slot->task.output.capacity > OUTPUT_KEPT)
		buffer_free(&slot->task.output);
	TAILQ_REMOVE(&lane->slots, slot, link);
	TAILQ_INSERT_HEAD(&slot->owner->idle, slot, link);
}

void
order_settle(struct thread *thread, struct slot *slot)
{
	struct pipeline *pipeline = thread->pipeline;
	struct lane *lane = lane_of(slot);

	slot->worked = true;
	if (lane->settling)
		return;
	lane->settling = true;
	while ((slot = TAILQ_FIRST(&lane->slots)) != NULL && slot->worked &&
	       (lane->ended || slot->task.block.number == lane->next_to_settle)) {
		if (!lane->ended) {
			monitor_leave(&pipeline->monitor);
			bool go_on = settle(thread, slot);
			monitor_enter(&pipeline->monitor);
			if (!go_on)
				end_lane(pipeline, lane);
			lane->next_to_settle++;
		}
		release(lane, slot);
		monitor_announce(&pipeline->monitor);
	}
	lane->settling = false;
	if (lane->ended && lane->readers == 0 && TAILQ_EMPTY(&lane->slots)) {
		close_lane(pipeline, lane);
		if (lane->first)
			retire_lanes(pipeline, lane);
	}
}
