#include "regex/exec/columns/columns.h"

#include <stdlib.h>
#include <string.h>

#include "regex/exec/columns/starts.h"
#include "regex/exec/columns/steps.h"
#include "regex/exec/columns/whole_pattern.h"
#include "regex/exec/loops.h"
#include "regex/prefilter/skeleton.h"

enum { SEGMENT_BYTES = 32 << 10, TINY_SEGMENT_BYTES = 200, SAMPLE_BYTES = 2048 };

/*
 * A batch has a limit of its own, but a text can have thousands that each come near it, as where
 * every byte starts a row that reads to the line's end. So a text is given up once its work is past
 * this allowance, which is several times what the automata would need.
 */
enum { ALLOWED_FOR_TEXT = 1 << 17, ALLOWED_FOR_BYTE = 3, ALLOWED_FOR_MATCH = 32 };

struct columns {
	struct column_program program;
	struct machine machine;
	size_t segment_bytes;
	struct column_counts counts; /* all but the work, which the machine counts */
	size_t most_work; /* that the machine may have counted, by this point of the text */

	/* For rows at lines, these tell whether the rest of a line may have another match. */
	bool is_anchored;
	size_t shortest;
	struct skeleton skeleton;

	size_t next_start; /* the first of the segment's positions that has not had its row */
	size_t next_row, row_count; /* the batch's rows that are yet to be listed */
	uint16_t line_starts[MOST_ROWS];

	struct start_finder finder; /* last, since little of it is touched */
};

static struct line_enders
enders_of(const struct text *text)
{
	return (struct line_enders){ text->terminator, text->cr != CR_IS_TEXT };
}

/* Choosing the start tests */

/* Sorts the tests by how little of the text's start they pass. The first must not look back. */
static void
order_tests(struct start_finder *finder, const struct text *text)
{
	size_t frequency[0x81] = { 0 }, passed[COUNT_OF(finder->tests)];

	for (const char *at = text->begin; at < text->end && at - text->begin < SAMPLE_BYTES; at++)
		frequency[MIN((uint8_t)*at, 0x80)]++;
	for (size_t i = 0; i < finder->test_count; i++) {
		struct byte_test test = finder->tests[i];
		size_t count = 0, place = i;

		for (unsigned byte = 0; byte <= 0x80; byte++)
			count += shufti_has(&test.set, byte) ? frequency[byte] : 0;
		for (; place > 0 && passed[place - 1] > count; place--) {
			finder->tests[place] = finder->tests[place - 1];
			passed[place] = passed[place - 1];
		}
		finder->tests[place] = test;
		passed[place] = count;
	}
	if (finder->tests[0].offset < 0) {
		struct byte_test before = finder->tests[0];

		finder->tests[0] = finder->tests[1];
		finder->tests[1] = before;
	}
}

static void
init_finder(struct start_finder *finder, const struct column_program *program,
            const struct text *text)
{
	finder->has_chosen = false;
	finder->count = 0;
	finder->fused_count = 1;
	if (program->rows == ROWS_AT_LINES) {
		finder->tests[0] = (struct byte_test){ .range = { (uint8_t)text->terminator, 1 } };
		finder->test_count = 1;
		return;
	}
	for (size_t i = 0; i < program->start_test_count; i++)
		finder->tests[i] = program->start_tests[i];
	finder->test_count = program->start_test_count;
	order_tests(finder, text);
}

struct columns *
columns_new(const struct column_pattern *pattern, enum row_kind rows, struct match_context *context)
{
	const struct regex_program *source = pattern->program;
	const struct text *text = &context->subject.text;
	struct columns *self = malloc(sizeof *self);

	if (self == NULL)
		return NULL;
	memset(self, 0, offsetof(struct columns, finder));
	if (column_program_make(&self->program, pattern, rows, enders_of(text)) != RX_OK ||
	    !machine_init(&self->machine, &self->program, context)) {
		columns_free(self);
		return NULL;
	}
	self->segment_bytes =
	    source->options->without & RX_WITHOUT_WARM_UP ? TINY_SEGMENT_BYTES : SEGMENT_BYTES;
	self->is_anchored = source->anchored;
	self->shortest = source->hir->shortest;
	skeleton_add(&self->skeleton, source->hir);
	init_finder(&self->finder, &self->program, text);
	return self;
}

void
columns_free(struct columns *self)
{
	if (self == NULL)
		return;
	machine_free(&self->machine);
	column_program_free(&self->program);
	free(self);
}

bool
columns_start(struct columns *self)
{
	const struct text *text = &self->machine.subject->text;

	self->machine.segment = (struct segment){ .base = text->begin };
	self->next_row = self->row_count = 0;
	self->next_start = self->finder.count;
	self->most_work = self->machine.work + ALLOWED_FOR_TEXT;
	return enders_of(text).has_cr == self->program.enders.has_cr;
}

struct column_counts
columns_take_counts(struct columns *self)
{
	struct column_counts counts = self->counts;

	counts.work = self->machine.work;
	self->counts = (struct column_counts){ 0 };
	self->machine.work = 0;
	return counts;
}

/* Segments and batches */

/* Starts a segment at list->reached, or declines the lines there. */
static void
start_segment(struct columns *self, struct match_list *list)
{
	const struct subject *subject = self->machine.subject;
	const struct text *text = &subject->text;
	const char *start = list->reached, *end = text->end;

	if ((size_t)(end - start) > self->segment_bytes + self->segment_bytes / 2)
		end = start + self->segment_bytes;
	if (end < text->end || subject->limit > text->end)
		end = text_line_start(text, start, end < text->end ? end : end - 1);
	if (end == start)
		end = subject_line_after(subject, start);
	self->machine.segment = (struct segment){ start, (size_t)(end - start),
		                                  .before = (size_t)(start - text->begin) };
	self->next_start = 0;
	self->most_work += ALLOWED_FOR_BYTE * self->machine.segment.size;
	if (end > text->end || end - start > LONGEST_SEGMENT || end[-1] != text->terminator ||
	    !self->machine.loops->find_starts(&self->finder, &self->machine)) {
		self->machine.segment.size = self->finder.count = 0;
		list->resume = end;
	}
}

/* The finder's positions are those of the terminators. */
static void
find_lines(struct columns *self, size_t count)
{
	const uint16_t *ends = self->finder.positions + self->next_start;
	uint16_t *line_ends = self->machine.line_ends, *starts = self->line_starts;
	const char *base = self->machine.segment.base;

	starts[0] = (uint16_t)(self->next_start > 0 ? ends[-1] + 1 : 0);
	memcpy(line_ends, ends, count * sizeof *ends);
#pragma GCC unroll 4
	for (size_t row = 1; row < count; row++)
		starts[row] = (uint16_t)(ends[row - 1] + 1);
	for (size_t row = 0; self->finder.has_cr && row < count; row++)
		line_ends[row] = (uint16_t)(ends[row] - (ends[row] > starts[row] &&
		                                         base[ends[row] - 1] == '\r'));
}

static void
run_batch(struct columns *self)
{
	size_t left = self->finder.count - self->next_start;
	size_t batches = (left + MOST_ROWS - 1) / MOST_ROWS, count = (left + batches - 1) / batches;
	const uint16_t *starts = self->finder.positions + self->next_start;

	if (self->program.rows == ROWS_AT_LINES) {
		find_lines(self, count);
		starts = self->line_starts;
	}
	steps_run(&self->machine, starts, count);
	self->next_start += count;
	self->next_row = 0;
	self->row_count = count;
}

/* Listing. Each function lists the batch's matches, up to the first line that it declines. */

static inline void
list_row(struct machine *machine, struct match_list *list, size_t row)
{
	const struct span *spans = &machine->spans[row * machine->stride];
	struct span *to = list->end;

	list->end += machine->stride;
	for (size_t i = 0, stride = machine->stride; to != spans && i < stride; i++)
		to[i] = spans[i];
}

/* Lists the rows from this one on that have matched, and returns the first that has not. */
static size_t
list_stretch(struct machine *machine, struct match_list *list, size_t first, size_t count)
{
	const struct span *spans = &machine->spans[first * machine->stride];
	size_t row = machine->matched_count == count ? count : first;

	while (row < count && machine->outcomes[row] == ROW_MATCHED)
		row++;
	if (spans != list->end && row > first)
		memmove(list->end, spans, (row - first) * machine->stride * sizeof *spans);
	list->end += (row - first) * machine->stride;
	return row;
}

static void
decline_line(const struct columns *self, struct match_list *list, const char *from, const char *at)
{
	list->reached = from;
	list->resume = subject_line_after(self->machine.subject, at);
}

static bool
may_have_match(const struct columns *self, const char *from, const char *end)
{
	return (size_t)(end - from) >= self->shortest && skeleton_is_in(&self->skeleton, from, end);
}

static void
list_lines(struct columns *self, struct match_list *list)
{
	struct machine *machine = &self->machine;
	const char *base = machine->segment.base;
	bool only_lines = self->program.field_count == 0,
	     is_final = only_lines || self->is_anchored;
	size_t row = self->next_row;

	while (row < self->row_count && base + machine->starts[row] < list->reached)
		row++;
	list->next = list->end = &machine->spans[row * machine->stride];
	for (size_t i = row; only_lines && i < self->row_count; i++)
		machine->spans[i] =
		    (struct span){ base + machine->starts[i], base + machine->line_ends[i] };
	for (; row < self->row_count && list->resume == NULL; row++) {
		if (is_final &&
		    (row = list_stretch(machine, list, row, self->row_count)) == self->row_count)
			break;

		const char *from = base + machine->starts[row],
		           *end = base + machine->line_ends[row];
		enum row_outcome outcome = machine->outcomes[row];

		if (outcome == ROW_MATCHED) {
			from = machine->spans[row * machine->stride].end;
			list_row(machine, list, row);
		}
		if (outcome == ROW_DECLINED ||
		    (!(outcome == ROW_MATCHED ? is_final : self->program.failure_is_final) &&
		     may_have_match(self, from, end)))
			decline_line(self, list, from, end);
	}
	self->next_row = row;
}

static void
list_candidates(struct columns *self, struct match_list *list)
{
	struct machine *machine = &self->machine;
	const char *base = machine->segment.base, *done = list->reached;
	ptrdiff_t past_start = self->program.has_pivot;
	uint16_t *rows = machine->scratch; /* those that have not failed */
	size_t count = 0;

	for (size_t row = self->next_row; row < self->row_count; row++) {
		rows[count] = (uint16_t)row;
		count += machine->outcomes[row] != ROW_FAILED;
	}
	list->next = list->end = &machine->spans[self->next_row * machine->stride];
	self->next_row = self->row_count;
	for (size_t i = 0; i < count; i++) {
		const char *at = base + machine->starts[rows[i]];
		struct span *match = &machine->spans[rows[i] * machine->stride];

		if (at - done < past_start)
			continue;
		if (self->program.field_count == 0)
			*match = (struct span){ at, at };
		if (machine->outcomes[rows[i]] == ROW_DECLINED || match->start < done) {
			self->next_row = rows[i] + 1U;
			decline_line(self, list, text_line_start(&machine->subject->text, done, at),
			             at);
			return;
		}
		done = self->program.field_count == 0 ? subject_line_after(machine->subject, at)
		                                      : match->end;
		list_row(machine, list, rows[i]);
	}
	list->reached = done;
}

static void
decline_rest_of_text(struct columns *self, struct match_list *list)
{
	const struct subject *subject = self->machine.subject;
	const char *next = self->machine.segment.base + self->finder.positions[self->next_start];

	list->reached = text_line_start(&subject->text, list->reached, MAX(next, list->reached));
	list->resume = subject->limit;
}

void
columns_list(struct columns *self, struct match_list *list)
{
	const struct segment *segment = &self->machine.segment;

	list->next = list->end = list->room;
	list->resume = NULL;
	while (list->next == list->end && list->resume == NULL) {
		if (self->next_row < self->row_count) {
			(self->program.rows == ROWS_AT_LINES ? list_lines : list_candidates)(self,
			                                                                     list);
		} else if (self->next_start < self->finder.count) {
			if (self->machine.work > self->most_work)
				decline_rest_of_text(self, list);
			else
				run_batch(self);
		} else {
			list->reached = MAX(list->reached, segment->base + segment->size);
			if (list->reached >= self->machine.subject->limit)
				return;
			start_segment(self, list);
		}
	}

	size_t count = (size_t)(list->end - list->next) / self->machine.stride;

	self->counts.matches += count;
	self->most_work += ALLOWED_FOR_MATCH * count;
	if (count > 0)
		self->counts.matched_bytes +=
		    count * span_length(list->next[count / 2 * self->machine.stride]);
}
