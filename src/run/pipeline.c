/* pipeline.c: the threads, and how each finds the next block to read. See schedule.h. */
#include <stdio.h>
#include <stdlib.h>

#include "run/cpus.h"
#include "run/schedule.h"

static void *run_thread(void *);

/* Threads */

static struct thread *
thread_new(struct pipeline *pipeline)
{
	const struct pipeline_plan *plan = pipeline->plan;
	struct thread *thread = must(calloc(1, sizeof *thread));

	thread->pipeline = pipeline;
	thread->worker = plan->worker_new(plan->context);
	TAILQ_INIT(&thread->idle);
	for (struct slot *slot = thread->slots; slot < thread->slots + SLOTS_PER_THREAD; slot++) {
		slot->owner = thread;
		slot->task.state = must(calloc(1, plan->task_state_size + 1));
		TAILQ_INSERT_TAIL(&thread->idle, slot, link);
	}
	return thread;
}

static void
thread_free(struct thread *thread)
{
	const struct pipeline_plan *plan = thread->pipeline->plan;

	for (struct slot *slot = thread->slots; slot < thread->slots + SLOTS_PER_THREAD; slot++) {
		if (plan->task_state_free != NULL)
			plan->task_state_free(slot->task.state);
		free(slot->task.state);
		block_free(&slot->task.block);
		buffer_free(&slot->task.output);
		buffer_free(&slot->task.messages);
	}
	plan->worker_free(thread->worker);
	free(thread);
}

/* Starts one more thread, if all are busy. If that fails, the others do the work. */
static void
recruit(struct pipeline *pipeline)
{
	if (pipeline->thread_limit == 0)
		pipeline->thread_limit = cpus_count();
	if (pipeline->thread_count >= pipeline->thread_limit || pipeline->idle_threads > 0)
		return;

	struct thread *thread = thread_new(pipeline);

	if (pthread_create(&thread->id, NULL, run_thread, thread) != 0) {
		thread_free(thread);
		pipeline->thread_limit = pipeline->thread_count;
		return;
	}
	cpus_send_away(thread->id);
	SLIST_INSERT_HEAD(&pipeline->helpers, thread, link);
	pipeline->thread_count++;
}

/* Files */

static struct reader *
take_reader(struct pipeline *pipeline)
{
	const struct pipeline_plan *plan = pipeline->plan;
	struct reader *reader = SLIST_FIRST(&pipeline->spare_readers);

	if (reader != NULL) {
		SLIST_REMOVE_HEAD(&pipeline->spare_readers, link);
		return reader;
	}
	reader = must(calloc(1, sizeof *reader));
	if (plan->input->starts_record != NULL)
		reader->worker = plan->worker_new(plan->context);
	reader->input = input_new(plan->input, reader->worker);
	return reader;
}

static void
free_readers(struct pipeline *pipeline)
{
	for (struct reader *reader = SLIST_FIRST(&pipeline->spare_readers), *next; reader != NULL;
	     reader = next) {
		next = SLIST_NEXT(reader, link);
		input_free(reader->input);
		if (reader->worker != NULL)
			pipeline->plan->worker_free(reader->worker);
		free(reader);
	}
}

/* A lane, its state and its path are one allocation. */
static struct lane *
lane_new(const struct pipeline_plan *plan, const struct walk_entry *entry)
{
	struct layout {
		struct lane lane;
		max_align_t state[];
	};
	size_t path_size = entry->path != NULL ? strlen(entry->path) + 1 : 0;
	struct layout *all = must(calloc(1, sizeof *all + plan->file_state_size + path_size));
	struct lane *lane = &all->lane;

	lane->file = (struct pipeline_file){
		.named = entry->named,
		.harmless = entry->problem != NULL && entry->harmless,
		.state = all->state,
	};
	if (entry->path != NULL)
		lane->file.path =
		    memcpy((char *)all->state + plan->file_state_size, entry->path, path_size);
	lane->readable = true;
	lane->readers = 1;
	TAILQ_INIT(&lane->slots);
	return lane;
}

static bool
may_walk(const struct pipeline *pipeline)
{
	size_t limit = pipeline->plan->one_file_at_a_time ? 1 : FILES_AHEAD;

	return !pipeline->walking && !pipeline->walked && pipeline->lane_count < limit;
}

/* Gives the next file a lane, with this thread as its reader. NULL if there is none. */
static struct lane *
add_lane(struct pipeline *pipeline, struct input_fault *fault)
{
	struct walk_entry entry;
	struct lane *lane = NULL;

	pipeline->walking = true;
	monitor_leave(&pipeline->monitor);
	if (walk_next(pipeline->plan->walk, &entry)) {
		lane = lane_new(pipeline->plan, &entry);
		*fault = (struct input_fault){ .unreadable = true };
		if (entry.problem != NULL)
			snprintf(fault->message, sizeof fault->message, "%s", entry.problem);
	}
	monitor_enter(&pipeline->monitor);
	pipeline->walking = false;
	monitor_announce(&pipeline->monitor);
	if (lane == NULL || pipeline->stopped) {
		pipeline->walked = true;
		free(lane);
		return NULL;
	}

	lane->reader = take_reader(pipeline);
	lane->first = pipeline->lane_count++ == 0;
	TAILQ_INSERT_TAIL(&pipeline->lanes, lane, link);
	TAILQ_INSERT_TAIL(&pipeline->readable, lane, readable_link);

	/* A stream is not touched before its turn: it may never end, or be named twice. */
	if (entry.may_wait)
		order_await_first(pipeline, lane);
	return lane;
}

/* Reading: these leave the monitor meanwhile */

static void
read_block(struct pipeline *pipeline, struct lane *lane, struct task *task)
{
	const struct text *text = &task->block.text;

	monitor_leave(&pipeline->monitor);
	input_read(lane->reader->input, &task->block);
	if (pipeline->plan->count_lines)
		task->line_ends = text_count_line_ends(text, text->begin, text->end);
	monitor_enter(&pipeline->monitor);
}

/* The one block of a file that is not read. */
static void
fake_block(struct pipeline *pipeline, struct task *task, const struct input_fault *fault)
{
	struct block *block = &task->block;
	char terminator = pipeline->plan->input->terminator;

	*block = (struct block){ .last = true, .fault = *fault, .storage = block->storage };
	*buffer_reserve(&block->storage, 1) = terminator;
	char *nothing = block->storage.data + block->storage.length;
	block->text = (struct text){ nothing, nothing, terminator, CR_IS_TEXT };
	task->line_ends = 0;
}

static void
read_first_block(struct pipeline *pipeline, struct lane *lane, struct task *task,
                 struct input_fault *fault)
{
	struct input *input = lane->reader->input;
	bool opened = false;

	if (fault->message[0] == '\0' && !lane->ended) {
		monitor_leave(&pipeline->monitor);
		opened = input_open(input, lane->file.path, fault);
		monitor_enter(&pipeline->monitor);
	}
	if (!opened) {
		fake_block(pipeline, task, fault);
		return;
	}
	lane->file.input = input;
	lane->status = *input_status(input);
	read_block(pipeline, lane, task);
}

static struct lane *
earliest_readable(const struct pipeline *pipeline)
{
	struct lane *lane = TAILQ_FIRST(&pipeline->readable);

	while (lane != NULL && lane->readers > 0 && !lane->parallel)
		lane = TAILQ_NEXT(lane, readable_link);
	return lane;
}

/* Reads the next block into the slot. NULL if none is to be had now, else the block's lane. */
static struct lane *
fill(struct pipeline *pipeline, struct slot *slot)
{
	struct lane *lane = earliest_readable(pipeline);
	struct input_fault fault;

	if (lane != NULL) {
		lane->readers++;
		lane->parallel = input_claim(lane->file.input, &slot->task.block);
		read_block(pipeline, lane, &slot->task);
	} else if ((lane = add_lane(pipeline, &fault)) != NULL) {
		read_first_block(pipeline, lane, &slot->task, &fault);
	}
	return lane;
}

/* The loop */

static void
take_on(struct thread *thread, struct slot *slot)
{
	struct pipeline *pipeline = thread->pipeline;
	struct task *task = &slot->task;

	TAILQ_REMOVE(&thread->idle, slot, link);
	struct lane *lane = fill(pipeline, slot);
	if (lane == NULL) {
		TAILQ_INSERT_HEAD(&thread->idle, slot, link);
		return;
	}
	lane->readers--;
	task->file = &lane->file;
	task->output.length = task->messages.length = 0;
	slot->located = slot->worked = slot->has_turn = false;
	order_add(pipeline, slot);

	if (task->block.text.end > task->block.text.begin) {
		if (pipeline->seen_text)
			recruit(pipeline);
		pipeline->seen_text = true;
	}
	if (!lane->ended) {
		monitor_leave(&pipeline->monitor);
		pipeline->plan->work(thread->worker, task);
		monitor_enter(&pipeline->monitor);
	}
	order_settle(thread, slot);
}

static void *
run_thread(void *argument)
{
	struct thread *thread = argument;
	struct pipeline *pipeline = thread->pipeline;

	monitor_enter(&pipeline->monitor);
	while (!pipeline->stopped && !(pipeline->walked && TAILQ_EMPTY(&pipeline->readable))) {
		struct slot *slot = TAILQ_FIRST(&thread->idle);

		if (slot != NULL && (earliest_readable(pipeline) != NULL || may_walk(pipeline))) {
			take_on(thread, slot);
		} else {
			pipeline->idle_threads++;
			monitor_wait(&pipeline->monitor);
			pipeline->idle_threads--;
		}
	}
	pipeline->idle_threads++; /* for good, so nobody is recruited from here on */
	monitor_leave(&pipeline->monitor);
	return NULL;
}

void
pipeline_run(const struct pipeline_plan *plan)
{
	struct pipeline pipeline = {
		.plan = plan,
		.monitor = MONITOR_INITIALIZER,
		.thread_count = 1,
		.thread_limit = plan->threads,
	};
	struct thread *self = thread_new(&pipeline), *helper;

	TAILQ_INIT(&pipeline.lanes);
	TAILQ_INIT(&pipeline.readable);
	if (plan->progress)
		progress_start(&pipeline.progress, plan->prints);

	run_thread(self);
	SLIST_FOREACH(helper, &pipeline.helpers, link)
		pthread_join(helper->id, NULL);
	progress_clear(&pipeline.progress);

	monitor_enter(&pipeline.monitor);
	order_drop_lanes(&pipeline);
	monitor_leave(&pipeline.monitor);
	while ((helper = SLIST_FIRST(&pipeline.helpers)) != NULL) {
		SLIST_REMOVE_HEAD(&pipeline.helpers, link);
		thread_free(helper);
	}
	thread_free(self);
	free_readers(&pipeline);
	monitor_destroy(&pipeline.monitor);
}
