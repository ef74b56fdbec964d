#include "modes/context.h"

#include <stdlib.h>

/* Waits until half the lines can go, so that each is moved only once on average. */
static void
drop_old_lines(struct context_lines *context, uint64_t wanted)
{
	if (context->kept.count / 2 < wanted)
		return;

	struct kept_line *kept = context->kept.at;
	size_t dropped = context->kept.count - (size_t)wanted, shift = kept[dropped].start;

	context->bytes.length -= shift;
	memmove(context->bytes.data, context->bytes.data + shift, context->bytes.length);
	context->kept.count -= dropped;
	for (size_t i = 0; i < context->kept.count; i++) {
		kept[i] = kept[i + dropped];
		kept[i].start -= shift;
		kept[i].end -= shift;
		kept[i].next -= shift;
	}
}

void
context_keep(struct context_lines *context, struct block_view *view, const char *floor,
             uint64_t wanted)
{
	const char *at = view->text.end;

	if (wanted == 0)
		return;
	for (uint64_t count = 0; count < wanted && at > floor; count++)
		at = view_line_before(view, floor, at);
	if (at > view->text.begin)
		context_forget(context);
	while (at < view->text.end) {
		struct line line = view_line_from(view, at);
		size_t start = context->bytes.length;
		struct kept_line kept = {
			.start = start,
			.end = start + (size_t)(line.end - at),
			.next = start + (size_t)(line.next - at),
			.number = view_line_number(view, at),
			.offset = view_offset(view, at),
		};

		ARRAY_ADD(&context->kept, kept);
		buffer_add(&context->bytes, at, kept.next - start);
		at = line.next;
	}
	drop_old_lines(context, wanted);
}

struct placed_line
context_recall(const struct context_lines *context, size_t back)
{
	const struct kept_line *kept = &context->kept.at[context->kept.count - back];
	const char *bytes = context->bytes.data;

	return (struct placed_line){
		{ bytes + kept->start, bytes + kept->end, bytes + kept->next },
		kept->number,
		kept->offset,
	};
}

void
context_forget(struct context_lines *context)
{
	context->kept.count = context->bytes.length = 0;
}

void
context_free(struct context_lines *context)
{
	free(context->kept.at);
	buffer_free(&context->bytes);
}
