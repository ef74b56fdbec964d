/*
 * reading.h: passes bytes through the input layer, from a file or a dribbling pipe and with any
 * number of threads, and aborts if a block breaks a promise of input.h. For tests and fuzzing.
 */
#ifndef TESTS_READING_H
#define TESTS_READING_H

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "input/input.h"

#define REQUIRE(condition) require(condition, #condition, __LINE__)

enum { MOST_READERS = 4 };

struct delivery {
	size_t dribble; /* the bytes in each write to a pipe; 0 for a file */
	size_t readers; /* threads; 0 for just this one */
};

struct outcome {
	struct buffer text;
	struct input_form form;
	struct input_fault fault;
	enum cr_rule cr;
	size_t warnings, blocks, boms;
	bool binary;
};

struct collector {
	struct input *input;
	const struct input_options *options;
	struct outcome outcome;
	pthread_mutex_t lock;
	pthread_cond_t turn;
	bool ended;
};

struct dribbler {
	const char *bytes;
	size_t size, step;
	int descriptor;
};

static inline void
require(bool holds, const char *condition, int line)
{
	if (!holds) {
		fprintf(stderr, "line %d: failed: %s\n", line, condition);
		abort();
	}
}

/* For the tests, a record starts with an R. */
static inline bool
starts_with_r(void *context, const struct text *line)
{
	(void)context;
	REQUIRE(text_line_from(line, line->begin).next == line->end);
	return *line->begin == 'R';
}

static inline void
check_block(const struct collector *collector, const struct block *block)
{
	const struct text *text = &block->text;
	const struct buffer *before = &collector->outcome.text;

	REQUIRE(block->last || block->fault.message[0] == '\0');
	if (text->begin == text->end)
		return;
	REQUIRE(block->offset == before->length);
	REQUIRE(!block->bom || before->length == 0);
	REQUIRE(text_line_end_at(text, text->end - 1) == 1 ||
	        (block->last && *text->end == text->terminator));
	if (before->length == 0)
		return;
	REQUIRE(text->cr == collector->outcome.cr);
	REQUIRE(text->cr == CR_IS_TEXT || before->data[before->length - 1] != '\r' ||
	        *text->begin != '\n');
	REQUIRE(collector->options->starts_record == NULL || *text->begin == 'R');
}

static inline void
collect(struct collector *collector, const struct block *block)
{
	struct outcome *outcome = &collector->outcome;
	size_t size = (size_t)(block->text.end - block->text.begin);
	char padding[TEXT_PADDING];

	check_block(collector, block);
	memcpy(padding, block->text.end, sizeof padding);
	buffer_add(&outcome->text, block->text.begin, size);
	if (size > 0)
		outcome->cr = block->text.cr;
	outcome->warnings += block->warning != NULL;
	outcome->boms += block->bom;
	outcome->blocks++;
	outcome->binary = block->binary;
	outcome->fault = block->fault;
	collector->ended = block->last;
}

static inline void *
read_blocks(void *context)
{
	struct collector *collector = context;
	struct block block = { 0 };

	for (bool ended = false; !ended;) {
		input_read(collector->input, &block);
		pthread_mutex_lock(&collector->lock);
		while (!collector->ended && block.number != collector->outcome.blocks)
			pthread_cond_wait(&collector->turn, &collector->lock);
		if (!collector->ended)
			collect(collector, &block);
		ended = collector->ended;
		pthread_cond_broadcast(&collector->turn);
		pthread_mutex_unlock(&collector->lock);
	}
	block_free(&block);
	return NULL;
}

/* The caller frees the outcome's text. */
static inline struct outcome
read_path(const char *path, const struct input_options *options, size_t readers)
{
	struct collector collector = {
		.input = input_new(options, NULL),
		.options = options,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.turn = PTHREAD_COND_INITIALIZER,
	};
	pthread_t threads[MOST_READERS];

	buffer_reserve(&collector.outcome.text, 0);
	REQUIRE(input_open(collector.input, path, &collector.outcome.fault));
	for (size_t i = 0; i < readers; i++)
		REQUIRE(pthread_create(&threads[i], NULL, read_blocks, &collector) == 0);
	read_blocks(&collector);
	for (size_t i = 0; i < readers; i++)
		pthread_join(threads[i], NULL);
	collector.outcome.form = input_form(collector.input);
	input_close(collector.input);
	input_free(collector.input);
	return collector.outcome;
}

static inline void *
dribble(void *context)
{
	const struct dribbler *dribbler = context;

	for (size_t at = 0; at < dribbler->size; at += dribbler->step) {
		size_t size = MIN(dribbler->step, dribbler->size - at);

		if (write(dribbler->descriptor, dribbler->bytes + at, size) != (ssize_t)size)
			break;
		if (at < 32 * dribbler->step)
			sched_yield();
	}
	close(dribbler->descriptor);
	return NULL;
}

static inline void
make_standard_input(int descriptor)
{
	REQUIRE(dup2(descriptor, STDIN_FILENO) == STDIN_FILENO);
}

/* Makes standard input a nameless regular file of these bytes, open for writing too. */
static inline void
supply_file(const char *bytes, size_t size)
{
	FILE *file = must(tmpfile());

	REQUIRE(pwrite(fileno(file), bytes, size, 0) == (ssize_t)size);
	make_standard_input(fileno(file));
	fclose(file);
}

/* Makes standard input a pipe, and returns its other end. */
static inline int
supply_pipe(void)
{
	int ends[2];

	REQUIRE(pipe(ends) == 0);
	make_standard_input(ends[0]);
	close(ends[0]);
	return ends[1];
}

static inline struct outcome
read_bytes(const char *bytes, size_t size, const struct input_options *options, struct delivery how)
{
	if (how.dribble == 0) {
		supply_file(bytes, size);
		return read_path(NULL, options, how.readers);
	}

	struct dribbler dribbler = { bytes, size, how.dribble, supply_pipe() };
	pthread_t writer;

	signal(SIGPIPE, SIG_IGN);
	REQUIRE(pthread_create(&writer, NULL, dribble, &dribbler) == 0);

	struct outcome outcome = read_path(NULL, options, how.readers);

	supply_file("", 0); /* so that a writer with bytes left over fails */
	pthread_join(writer, NULL);
	return outcome;
}

static inline bool
same_text(const struct buffer *text, const char *bytes, size_t size)
{
	return text->length == size && memcmp(text->data, bytes, size) == 0;
}

#endif
