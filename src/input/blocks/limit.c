#include "input/blocks/limit.h"

#include "base/array.h"
#include "input/file/stream.h"

/* Such as 64 and "KiB". */
struct size_in_units {
	size_t count;
	const char *unit;
};

static struct size_in_units
in_units(size_t bytes)
{
	static const char *const units[] = { "bytes", "KiB", "MiB", "GiB" };
	size_t unit = 0;

	for (; bytes % 1024 == 0 && unit + 1 < COUNT_OF(units); unit++)
		bytes /= 1024;
	return (struct size_in_units){ bytes, units[unit] };
}

static const char *
line_or_record(const struct input_options *options)
{
	return options->starts_record != NULL ? "record" : "line";
}

bool
limit_reserve(const struct input_options *options, struct buffer *bytes, size_t more,
              struct input_fault *fault)
{
	if (buffer_try_reserve(bytes, more))
		return true;

	struct size_in_units limit = in_units(options->max_line);

	if (options->max_line == LIMIT_NONE)
		fault_set(fault, "out of memory for a long %s", line_or_record(options));
	else
		fault_set(fault,
		          "out of memory for a long %s, before the --max-line limit of %zu %s",
		          line_or_record(options), limit.count, limit.unit);
	return false;
}

static void
end_block_at(const struct input_options *options, struct block *block, const char *end)
{
	struct size_in_units limit = in_units(options->max_line);

	block->text.end = end;
	block->last = true;
	block->fault = (struct input_fault){ 0 }; /* any other fault lies past the new end */
	fault_set(&block->fault, "a %s is longer than the limit of %zu %s; --max-line raises it",
	          line_or_record(options), limit.count, limit.unit);
}

void
limit_enforce(const struct input_options *options, void *context, struct block *block)
{
	const struct text *text = &block->text;
	const char *start = text->begin, *at = start;

	while (at < text->end && (size_t)(text->end - start) > options->max_line) {
		struct line line = text_line_from(text, at);
		struct text alone = { line.start, line.next, text->terminator, text->cr };

		if (options->starts_record == NULL || options->starts_record(context, &alone))
			start = line.start;
		if ((size_t)(line.end - start) > options->max_line) {
			end_block_at(options, block, start);
			return;
		}
		at = line.next;
	}
}
