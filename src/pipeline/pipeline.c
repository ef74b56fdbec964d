/* pipeline.c: the threads, and how each finds the next block to read. See schedule.h. */
#include "pipeline/pipeline.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/heap.h"
#include "base/stack.h"
#include "pipeline/cpus.h"
#include "pipeline/schedule.h"
#include "regex/regex.h"

static void *run_thread(void *);

/* Threads */

static struct pipeline_thread *
thread_new(struct pipeline *pipeline)
{
	const struct pipeline_plan *plan = pipeline->plan;
	struct pipeline_thread *thread = must(calloc(1, sizeof *thread));

	thread->pipeline = pipeline;
	thread->worker = plan->worker_new(plan->context);
	TAILQ_INIT(&thread->idle);
	for (struct task_slot *slot = thread->slots; slot < thread->slots + SLOTS_PER_THREAD;
	     slot++) {
		slot->owner = thread;
		slot->task.state = must(calloc(1, plan->task_state_size + 1));
		TAILQ_INSERT_TAIL(&thread->idle, slot, link);
	}
	return thread;
}

static void
thread_free(struct pipeline_thread *thread)
{
	const struct pipeline_plan *plan = thread->pipeline->plan;

	for (struct task_slot *slot = thread->slots; slot < thread->slots + SLOTS_PER_THREAD;
	     slot++) {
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

static void *
run_helper(void *argument)
{
	const struct pipeline_thread *thread = argument;
	void *padding = thread->has_huge_pages ? heap_prepare_thread() : NULL;

	run_thread(argument);
	free(padding);
	return NULL;
}

/* Starts one more thread, if all are busy. If that fails, the others do the work. */
static void
add_thread(struct pipeline *pipeline)
{
	size_t wanted = pipeline->plan->threads;

	if (!pipeline->limit_known && wanted != 1)
		pipeline->limit = resources_allow(wanted > 0 ? wanted : cpus_count());
	pipeline->limit_known = true;
	if (pipeline->thread_count >= pipeline->limit.threads || pipeline->idle_threads > 0)
		return;

	struct pipeline_thread *thread = thread_new(pipeline);

	thread->has_huge_pages = pipeline->thread_count < HUGE_PAGE_THREADS;
	if (!stack_start_thread(&thread->id, RX_STACK_SIZE, run_helper, thread)) {
		thread_free(thread);
		pipeline->limit.threads = pipeline->thread_count;
		return;
	}
	cpus_send_away(thread->id);
	SLIST_INSERT_HEAD(&pipeline->helpers, thread, link);
	pipeline->thread_count++;
}

/* Files */

static struct pooled_input *
take_reader(struct pipeline *pipeline)
{
	const struct pipeline_plan *plan = pipeline->plan;
	struct pooled_input *reader = SLIST_FIRST(&pipeline->spare_readers);

	if (reader != NULL) {
		SLIST_REMOVE_HEAD(&pipeline->spare_readers, link);
		return reader;
	}
	reader = must(calloc(1, sizeof *reader));
	if (plan->input->starts_record != NULL || plan->input->narrow != NULL)
		reader->worker = plan->worker_new(plan->context);
	reader->input = input_new(plan->input, reader->worker);
	return reader;
}

static void
free_readers(struct pipeline *pipeline)
{
	for (struct pooled_input *reader = SLIST_FIRST(&pipeline->spare_readers), *next;
	     reader != NULL; reader = next) {
		next = SLIST_NEXT(reader, link);
		input_free(reader->input);
		if (reader->worker != NULL)
			pipeline->plan->worker_free(reader->worker);
		free(reader);
	}
}

static const char *
file_name(const struct pipeline_plan *plan, const struct file_queue *queue)
{
	if (queue->file.path != NULL)
		return queue->file.path;
	return plan->label != NULL ? plan->label : "(standard input)";
}

/* A queue, its state and its path are one allocation. */
static struct file_queue *
queue_new(const struct pipeline_plan *plan, const struct walk_entry *entry)
{
	struct queue_layout {
		struct file_queue queue;
		max_align_t state[];
	};
	size_t path_size = entry->path != NULL ? strlen(entry->path) + 1 : 0;
	struct queue_layout *all = must(calloc(1, sizeof *all + plan->file_state_size + path_size));
	struct file_queue *queue = &all->queue;

	queue->file = (struct pipeline_file){
		.named = entry->named,
		.harmless = entry->problem != NULL && entry->harmless,
		.state = all->state,
	};
	if (entry->path != NULL)
		queue->file.path =
		    memcpy((char *)all->state + plan->file_state_size, entry->path, path_size);
	queue->file.name = file_name(plan, queue);
	queue->named = entry->named;
	queue->included = entry->included;
	queue->may_wait = entry->may_wait;
	queue->readable = true;
	TAILQ_INIT(&queue->slots);
	return queue;
}

static size_t
queue_limit(const struct pipeline *pipeline)
{
	return pipeline->plan->one_file_at_a_time ? 1 : FILES_AHEAD;
}

static bool
may_walk(const struct pipeline *pipeline)
{
	return !pipeline->walking && !pipeline->walked &&
	       pipeline->queue_count < queue_limit(pipeline) &&
	       pipeline->open_files < pipeline->limit.open_files;
}

/* Gives the next file a queue. NULL if there is none. */
static struct file_queue *
add_queue(struct pipeline *pipeline, struct input_fault *fault)
{
	struct walk_entry entry;
	struct file_queue *queue = NULL;

	pipeline->walking = true;
	monitor_leave(&pipeline->monitor);
	if (walk_next(pipeline->plan->walk, &entry)) {
		queue = queue_new(pipeline->plan, &entry);
		*fault = (struct input_fault){ .unreadable = true };
		if (entry.problem != NULL)
			snprintf(fault->message, sizeof fault->message, "%s", entry.problem);
	}
	monitor_enter(&pipeline->monitor);
	pipeline->walking = false;
	monitor_announce(&pipeline->monitor);
	if (queue == NULL || pipeline->stopped) {
		pipeline->walked = true;
		free(queue);
		return NULL;
	}

	queue->reader = take_reader(pipeline);
	queue->first = pipeline->queue_count++ == 0;
	TAILQ_INSERT_TAIL(&pipeline->queues, queue, link);
	TAILQ_INSERT_TAIL(&pipeline->readable, queue, readable_link);
	queue->ordinal = pipeline->files_walked++;
	pipeline->open_files++;
	return queue;
}

void
pipeline_continue_archive(struct pipeline *pipeline, struct file_queue *last)
{
	struct walk_entry entry = { .path = last->file.path,
		                    .named = last->named,
		                    .may_wait = last->may_wait };
	struct file_queue *queue = queue_new(pipeline->plan, &entry);
	struct file_queue *later = TAILQ_FIRST(&pipeline->readable);

	assert(last->opened && !last->readable && last->reading == 0);
	queue->reader = last->reader;
	queue->ordinal = last->ordinal;
	queue->status = last->status;
	queue->opened = queue->holds_archive = last->continued = true;
	pipeline->queue_count++;
	TAILQ_INSERT_AFTER(&pipeline->queues, last, queue, link);
	while (later != NULL && later->ordinal < queue->ordinal)
		later = TAILQ_NEXT(later, readable_link);
	if (later != NULL)
		TAILQ_INSERT_BEFORE(later, queue, readable_link);
	else
		TAILQ_INSERT_TAIL(&pipeline->readable, queue, readable_link);
}

/* Reading. These functions release the monitor while they read. */

static void
read_block(struct pipeline *pipeline, struct file_queue *queue, struct task *task)
{
	const struct text *text = &task->block.text;

	monitor_leave(&pipeline->monitor);
	input_read(queue->reader->input, &task->block);
	if (pipeline->plan->count_lines)
		task->line_ends = text_count_line_ends(text, text->begin, text->end);
	monitor_enter(&pipeline->monitor);
}

/* Makes the single, empty block of a file that could not be opened or is passed over. */
static void
make_empty_block(struct pipeline *pipeline, struct task *task, const struct input_fault *fault)
{
	struct block *block = &task->block;
	char terminator = pipeline->plan->input->terminator;

	*block = (struct block){ .last = true, .fault = *fault, .storage = block->storage };
	*buffer_reserve(&block->storage, 1) = terminator;
	char *nothing = block->storage.data + block->storage.length;
	block->text = (struct text){ nothing, nothing, terminator, CR_IS_TEXT };
	task->line_ends = 0;
}

/* Outside the monitor: opens the queue's file, or goes on to the next member of its archive. */
static enum input_entry
open_entry(const struct pipeline_plan *plan, struct file_queue *queue, struct input_fault *fault)
{
	struct input *input = queue->reader->input;

	if (!queue->opened) {
		if (!input_open(input, queue->file.path, fault))
			return queue->included ? ENTRY_FAULT : ENTRY_NONE;
		queue->opened = true;
		queue->status = *input_file_status(input);
	}
	if (!plan->input->archives)
		return ENTRY_TEXT;

	enum input_entry entry = input_next_entry(input, plan->walk, queue->included, fault);

	if (*input_entry_name(input) != '\0') {
		buffer_add_string(&queue->member_name, file_name(plan, queue));
		buffer_add(&queue->member_name, input_entry_name(input),
		           strlen(input_entry_name(input)) + 1);
		queue->file.name = queue->member_name.data;
		queue->file.member = true;
		queue->file.named = false;
	}
	return entry;
}

static void
read_first_block(struct pipeline *pipeline, struct file_queue *queue, struct task *task,
                 struct input_fault *fault)
{
	enum input_entry entry = ENTRY_FAULT;

	/*
	 * A stream is not touched before its turn: it may never end, or be named twice. Nor does an
	 * archive add queues without limit while an earlier file is being read.
	 */
	if (queue->may_wait || (!queue->first && pipeline->queue_count > queue_limit(pipeline)))
		order_await_first(pipeline, queue);
	if (fault->message[0] == '\0' && !queue->ended) {
		monitor_leave(&pipeline->monitor);
		entry = open_entry(pipeline->plan, queue, fault);
		monitor_enter(&pipeline->monitor);
		if (!queue->holds_archive && queue->opened &&
		    input_in_archive(queue->reader->input)) {
			queue->holds_archive = true;
			pipeline->open_archives++;
		}
	}
	queue->ended |= entry == ENTRY_NONE;
	if (entry == ENTRY_TEXT) {
		queue->file.input = queue->reader->input;
		read_block(pipeline, queue, task);
	} else {
		make_empty_block(pipeline, task, fault);
	}
}

static struct file_queue *
earliest_readable(const struct pipeline *pipeline)
{
	struct file_queue *queue = TAILQ_FIRST(&pipeline->readable);

	while (queue != NULL && queue->reading > 0 && !queue->parallel)
		queue = TAILQ_NEXT(queue, readable_link);
	return queue;
}

/* Reads the next block into the slot, and returns its queue. NULL if no block can be had now. */
static struct file_queue *
fill(struct pipeline *pipeline, struct task_slot *slot)
{
	struct file_queue *queue = earliest_readable(pipeline);
	struct input_fault fault = { 0 };

	if (queue == NULL && (queue = add_queue(pipeline, &fault)) == NULL)
		return NULL;
	queue->reading++;
	if (queue->begun) {
		queue->parallel = input_claim(queue->file.input, &slot->task.block);
		read_block(pipeline, queue, &slot->task);
	} else {
		queue->begun = true;
		read_first_block(pipeline, queue, &slot->task, &fault);
	}
	return queue;
}

/* The loop */

/*
 * Whether to start a second thread at once, so that it need not wait for the work on the first
 * block, which includes all planning.
 */
static bool
is_start_of_long_file(const struct file_queue *queue, const struct block *block)
{
	return !block->last && S_ISREG(queue->status.st_mode) && queue->status.st_size >= LONG_FILE;
}

static void
process_block(struct pipeline_thread *thread, struct task_slot *slot)
{
	struct pipeline *pipeline = thread->pipeline;
	struct task *task = &slot->task;

	TAILQ_REMOVE(&thread->idle, slot, link);
	struct file_queue *queue = fill(pipeline, slot);
	if (queue == NULL) {
		TAILQ_INSERT_HEAD(&thread->idle, slot, link);
		return;
	}
	queue->reading--;
	task->file = &queue->file;
	task->output.length = task->messages.length = 0;
	slot->located = slot->worked = slot->has_turn = false;
	order_add(pipeline, slot);

	if (task->block.text.end > task->block.text.begin) {
		if (pipeline->seen_text || is_start_of_long_file(queue, &task->block))
			add_thread(pipeline);
		pipeline->seen_text = true;
	}
	if (!queue->ended) {
		monitor_leave(&pipeline->monitor);
		pipeline->plan->work(thread->worker, task);
		monitor_enter(&pipeline->monitor);
	}
	order_commit(thread, slot);
}

static bool
has_more_to_read(const struct pipeline *pipeline)
{
	return !pipeline->stopped && (!pipeline->walked || !TAILQ_EMPTY(&pipeline->readable) ||
	                              pipeline->open_archives > 0);
}

static void *
run_thread(void *argument)
{
	struct pipeline_thread *thread = argument;
	struct pipeline *pipeline = thread->pipeline;

	monitor_enter(&pipeline->monitor);
	while (has_more_to_read(pipeline)) {
		struct task_slot *slot = TAILQ_FIRST(&thread->idle);

		if (slot != NULL && (earliest_readable(pipeline) != NULL || may_walk(pipeline))) {
			process_block(thread, slot);
		} else {
			pipeline->idle_threads++;
			monitor_wait(&pipeline->monitor);
			pipeline->idle_threads--;
		}
	}
	pipeline->idle_threads++; /* and stays idle, so no thread is added from here on */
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
		.limit = { .threads = 1, .open_files = 1 },
	};
	struct pipeline_thread *self = thread_new(&pipeline), *helper;

	TAILQ_INIT(&pipeline.queues);
	TAILQ_INIT(&pipeline.readable);
	if (plan->input->archives)
		walk_seek_archives(plan->walk);
	if (plan->progress)
		progress_start(&pipeline.progress, plan->prints);

	run_thread(self);
	SLIST_FOREACH(helper, &pipeline.helpers, link)
		pthread_join(helper->id, NULL);
	progress_clear(&pipeline.progress);

	monitor_enter(&pipeline.monitor);
	order_drop_queues(&pipeline);
	monitor_leave(&pipeline.monitor);
	while ((helper = SLIST_FIRST(&pipeline.helpers)) != NULL) {
		SLIST_REMOVE_HEAD(&pipeline.helpers, link);
		thread_free(helper);
	}
	thread_free(self);
	free_readers(&pipeline);
	monitor_destroy(&pipeline.monitor);
}
