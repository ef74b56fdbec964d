/* stream.c: the one loop that feeds every filter, and the noting of faults. */
#include "input/file/stream.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"

static enum step
run_step(struct filter *filter, struct buffer *output, size_t room)
{
	char *out = buffer_reserve(output, room);
	struct transfer transfer = {
		.in = filter->input.data + filter->used,
		.in_end = filter->input.data + filter->input.length,
		.out = out,
		.out_end = out + room,
		.final = filter->final,
	};
	enum step step = filter->step(filter, &transfer);

	filter->used = (size_t)(transfer.in - filter->input.data);
	output->length += (size_t)(transfer.out - out);
	return step;
}

static enum flow
refill(struct filter *filter)
{
	buffer_drop_front(&filter->input, filter->used);
	filter->used = 0;
	return filter->from->pull(filter->from, &filter->input, filter->chunk_size);
}

static enum flow
filter_pull(struct stream *stream, struct buffer *output, size_t wanted)
{
	struct filter *filter = (struct filter *)stream;
	size_t before = output->length;

	while (!filter->done) {
		enum step step = run_step(filter, output, MAX(wanted, (size_t)FILTER_LEAST_ROOM));

		filter->done = step == STEP_DONE || (step == STEP_NEEDS_INPUT && filter->final);
		if (output->length > before)
			return FLOW_DATA;
		if (step == STEP_NEEDS_INPUT && !filter->done) {
			enum flow flow = refill(filter);

			if (flow == FLOW_STALLED)
				return flow;
			filter->final = flow == FLOW_END;
		}
	}
	return FLOW_END;
}

void
filter_attach(struct filter *filter, struct stream *from, struct buffer *head, size_t chunk_size)
{
	filter->stream.pull = filter_pull;
	filter->from = from;
	filter->chunk_size = chunk_size;
	filter->input = *head;
	*head = (struct buffer){ 0 };
	buffer_reserve(&filter->input, 0);
	buffer_reserve(head, 0);
}

void
filter_free(struct filter *filter)
{
	if (filter->release != NULL)
		filter->release(filter);
	buffer_free(&filter->input);
	free(filter);
}

static void __attribute__((format(printf, 2, 0)))
write_message(struct input_fault *fault, const char *format, va_list arguments)
{
	if (fault->message[0] == '\0')
		vsnprintf(fault->message, sizeof fault->message, format, arguments);
}

void
fault_set(struct input_fault *fault, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_message(fault, format, arguments);
	va_end(arguments);
}

void
fault_set_unsupported(struct input_fault *fault, const char *format, ...)
{
	va_list arguments;

	fault->unsupported |= fault->message[0] == '\0';
	va_start(arguments, format);
	write_message(fault, format, arguments);
	va_end(arguments);
}

void
fault_set_errno(struct input_fault *fault)
{
	fault->unreadable |= fault->message[0] == '\0';
	fault_set(fault, "%s", strerror(errno));
}
