#include "regex/exec/lanes/lanes.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/inline.h"
#include "regex/exec/binding.h"

enum {
	LONGEST_STRETCH = LANE_COUNT * LANE_LONGEST * 3 / 4,
	LANE_SLACK = 128, /* what a lane is expected to lose by ending with a whole line */
	/* Dropping overwritten events pays if it drops one in so many bytes. */
	BYTES_PER_DROPPED = 24,
	ROW_LANES = 8, /* how many lanes step together without vectors */
};

/* A lane's text. If it ends before the next lane starts, the line between is too long for lanes. */
struct lane_extent {
	const char *start;
	size_t size;
};

/* Text that is left to attempts. It comes after the first `spans` spans of the lane. */
struct lane_gap {
	size_t spans;
	const char *start, *end;
};

struct lanes {
	const struct lane_loops *loops;
	struct lane_automaton automaton;
	uintptr_t table_entry; /* this and table_rows identify the table that was loaded */
	uint32_t table_rows;
	struct lane_counts counts;
	struct lane_extent extents[LANE_COUNT + 1];
	bool drops_events;
	size_t next_lane; /* the next lane to be replayed */

	/*
	 * The matches and gaps of the lane that was replayed last. Its last gap ends where the next
	 * lane starts, and may be empty.
	 */
	ARRAY(struct span) spans;
	ARRAY(struct lane_gap) gaps;
	size_t next_gap;

	ARRAY(uint16_t) registers; /* used only if the registers do not fit in a vector */
	uint16_t events[LANE_LONGEST + 64];
	struct lane_report reports[LANE_LONGEST + 3];
	uint8_t bytes[LANE_COUNT][LANE_STRIDE];
};

struct lanes *
lanes_new(const struct lane_loops *loops)
{
	struct lanes *self = aligned_alloc(_Alignof(struct lanes), sizeof *self);

	if (self == NULL)
		return NULL;
	memset(self, 0, offsetof(struct lanes, events));
	self->loops = loops;
	lanes_stop(self);
	return self;
}

void
lanes_free(struct lanes *self)
{
	if (self == NULL)
		return;
	lane_automaton_free(&self->automaton);
	free(self->spans.at);
	free(self->gaps.at);
	free(self->registers.at);
	free(self);
}

enum rx_status
lanes_load(struct lanes *self, const struct tdfa_table *table, const struct lane_pattern *pattern,
           const struct subject *subject)
{
	assert(self->next_lane == LANE_COUNT);
	self->table_entry = (uintptr_t)table->entry;
	self->table_rows = table->row_count;
	lane_automaton_free(&self->automaton);

	enum rx_status status = lane_automaton_build(&self->automaton, table, pattern, subject);

	if (status != RX_OK)
		return status;
	if (!ARRAY_RESERVE(&self->registers, self->automaton.registers))
		return RX_NO_MEMORY;
	memset(self->registers.at, 0, self->automaton.registers * sizeof *self->registers.at);
	return RX_OK;
}

const struct lane_automaton *
lanes_automaton(const struct lanes *self)
{
	return &self->automaton;
}

bool
lanes_have_table(const struct lanes *self, const struct tdfa_table *table)
{
	return self->table_entry == (uintptr_t)table->entry && self->table_rows == table->row_count;
}

struct lane_counts
lanes_take_counts(struct lanes *self)
{
	struct lane_counts counts = self->counts;

	self->counts = (struct lane_counts){ 0 };
	return counts;
}

/* Stepping */

/* Where a lane ends that has the lines which fit in `room`, or else one line. */
static const char *
end_of_lane(const struct subject *subject, const char *start, size_t room)
{
	if ((size_t)(subject->limit - start) <= room)
		return subject->limit;

	const char *end = text_line_start(&subject->text, start, start + room);

	return end > start ? end : subject_line_after(subject, start);
}

/* Shares the text out as evenly as its lines allow. Returns the size of the longest lane. */
static size_t
cut_lanes(struct lanes *self, const struct subject *subject, const char *at)
{
	size_t left = MIN((size_t)(subject->limit - at), LONGEST_STRETCH);
	size_t room = left / LANE_COUNT + MIN(LANE_SLACK, left / LANE_COUNT / 8), longest = 0;

	for (size_t lane = 0; lane < LANE_COUNT; lane++) {
		room = MIN(MAX(MAX(room, longest), left / (LANE_COUNT - lane)), LANE_LONGEST);

		size_t size = (size_t)(end_of_lane(subject, at, room) - at);

		self->extents[lane] = (struct lane_extent){ at, size <= LANE_LONGEST ? size : 0 };
		longest = MAX(longest, self->extents[lane].size);
		left -= MIN(left, size);
		at += size;
	}
	self->extents[LANE_COUNT].start = at;
	return longest;
}

/* Classifies the characters that the vectors left: CRs, and all that are not ASCII. */
static void
decode_lane(struct lanes *self, const struct subject *subject, struct lane_extent extent,
            uint8_t *lane)
{
	const struct lane_automaton *automaton = &self->automaton;
	size_t count =
	    self->loops->list_events(lane, extent.size, CLASS_DECODE, NULL, self->events);

	self->counts.decoded_bytes += count;
	for (size_t i = 0, done = 0; i < count; i++) {
		size_t offset = self->events[i] - 1U;

		if (offset < done)
			continue;

		struct input_symbol input = subject_read(subject, extent.start + offset);

		lane[offset] = automaton->class_of_symbol[input.symbol];
		for (done = offset + 1; done < offset + input.width; done++)
			lane[done] = automaton->idle_class;
	}
}

/* The steps of different lanes overlap in the processor, as none waits for another's. */
static void
step_by_rows(const uint32_t *rows, uint8_t *lanes, size_t size)
{
	size_t row[ROW_LANES] = { 0 };

	for (uint8_t *at = lanes; at < lanes + size; at++) {
#pragma GCC unroll 8
		for (size_t i = 0; i < ROW_LANES; i++) {
			uint32_t entry = rows[row[i] + at[i * LANE_STRIDE]];

			at[i * LANE_STRIDE] = (uint8_t)entry;
			row[i] = entry >> 8;
		}
	}
}

static void
step_lanes(struct lanes *self, const struct subject *subject, const char *from)
{
	const struct lane_automaton *automaton = &self->automaton;
	size_t longest = cut_lanes(self, subject, from);

	for (size_t lane = 0; lane < LANE_COUNT; lane++) {
		struct lane_extent extent = self->extents[lane];
		uint8_t *bytes = self->bytes[lane];

		if (self->loops->classify(automaton, extent.start, extent.size, bytes))
			decode_lane(self, subject, extent, bytes);
		memset(bytes + extent.size, automaton->idle_class,
		       (longest | 63) + 1 - extent.size);
	}
	if (automaton->lookups != NULL)
		self->loops->step(automaton, (uint8_t *)self->bytes, longest);
	for (size_t lane = 0; automaton->rows != NULL && lane < LANE_COUNT; lane += ROW_LANES)
		step_by_rows(automaton->rows, (uint8_t *)self->bytes + lane * LANE_STRIDE, longest);
	self->counts.steps += LANE_COUNT * longest;
	self->next_lane = 0;
}

/* Replaying */

static bool
add_gap(struct lanes *self, const struct span *next_span, const char *start, const char *end)
{
	return ARRAY_PUSH(&self->gaps,
	                  (struct lane_gap){ (size_t)(next_span - self->spans.at), start, end });
}

static inline void
read_fields(const struct lane_pattern *pattern, const struct subject *subject,
            const uint16_t *bounds, const uint16_t *registers, const char *start,
            struct span *spans)
{
	for (size_t i = 0; i < pattern->binding_count; i++) {
		size_t open = registers[bounds[2 * i]], close = registers[bounds[2 * i + 1]];
		struct span tags = { NULL, NULL };

		if (close != 0)
			tags = (struct span){ start + (open - 1), start + (close - 1) };
		binding_apply(&pattern->bindings[i], subject, tags, spans);
	}
}

/* Adds an action's match and its gap. Returns the end of the spans, or NULL if memory is short. */
static ALWAYS_INLINE struct span *
report(struct lanes *self, const struct subject *subject, const struct lane_action *action,
       const uint16_t *registers, const char *start, struct span *span)
{
	const struct lane_pattern *pattern = &self->automaton.pattern;

	if (action->bounds != NULL) {
		read_fields(pattern, subject, action->bounds, registers, start, span);
		span += pattern->field_count;
	}
	if (!action->declines)
		return span;

	const char *line_end = start + (registers[LANE_HERE] - 1);

	return add_gap(self, span, subject_line_start(subject, line_end),
	               subject_next_line(subject, line_end))
	           ? span
	           : NULL;
}

static struct span *
replay_by_shuffles(struct lanes *self, const struct subject *subject, size_t lane, size_t events)
{
	const uint8_t *codes = self->bytes[lane];
	const char *start = self->extents[lane].start;
	const struct lane_automaton *automaton = &self->automaton;
	struct span *span = self->spans.at;
	struct lane_reports halves[2];

	self->loops->replay(automaton, codes, self->events, events, self->reports, halves);
	for (struct lane_reports *half = halves; half < halves + COUNT_OF(halves); half++) {
		while (span != NULL) {
			if (automaton->backs != NULL)
				span = self->loops->read_spans(automaton, codes, start, half, span);
			if (half->next == half->end)
				break;

			const uint16_t *registers = half->next++->registers;

			span = report(self, subject,
			              &automaton->actions[codes[registers[LANE_HERE] - 1]],
			              registers, start, span);
		}
	}
	return span;
}

static struct span *
replay_by_copies(struct lanes *self, const struct subject *subject, size_t lane, size_t events)
{
	const uint8_t *codes = self->bytes[lane];
	const char *start = self->extents[lane].start;
	uint16_t *registers = self->registers.at;
	struct span *span = self->spans.at;

	for (size_t i = 0; i < events; i++) {
		uint16_t here = self->events[i];
		const struct lane_action *action = &self->automaton.actions[codes[here - 1]];

		if (action->store != 0) {
			registers[action->store] = here;
			continue;
		}
		registers[LANE_HERE] = here;
		if (action->reports &&
		    (span = report(self, subject, action, registers, start, span)) == NULL)
			return NULL;
		for (size_t k = 0; k < action->copy_count; k++)
			registers[action->copies[k].to] = registers[action->copies[k].from];
	}
	return span;
}

/* The first lane shows whether it pays to drop the events that are written over. */
static size_t
list_lane_events(struct lanes *self, size_t lane)
{
	const struct lane_automaton *automaton = &self->automaton;
	size_t size = self->extents[lane].size;
	size_t count = self->loops->list_events(
	    self->bytes[lane], size, automaton->first_event,
	    lane > 0 && self->drops_events ? automaton->overwrites : NULL, self->events);

	if (lane == 0) {
		size_t all = count;

		count = self->loops->list_events(self->bytes[lane], size, automaton->first_event,
		                                 automaton->overwrites, self->events);
		self->drops_events = (all - count) * BYTES_PER_DROPPED > size;
	}
	return count;
}

/* False if memory is short. */
static bool
replay_lane(struct lanes *self, const struct subject *subject, size_t lane)
{
	struct lane_extent extent = self->extents[lane];
	size_t events = list_lane_events(self, lane);

	self->counts.events += events;
	self->gaps.count = self->next_gap = 0;
	if (!ARRAY_RESERVE(&self->spans,
	                   events * self->automaton.pattern.field_count + VECTOR_SPANS))
		return false;

	const struct span *end = self->automaton.shuffles != NULL
	                             ? replay_by_shuffles(self, subject, lane, events)
	                             : replay_by_copies(self, subject, lane, events);

	return end != NULL &&
	       add_gap(self, end, extent.start + extent.size, self->extents[lane + 1].start);
}

void
lanes_stop(struct lanes *self)
{
	self->next_lane = LANE_COUNT;
	self->gaps.count = 0;
}

bool
lanes_list(struct lanes *self, const struct subject *subject, struct match_list *list)
{
	if (self->next_gap >= self->gaps.count) {
		if (self->next_lane == LANE_COUNT)
			step_lanes(self, subject, list->reached);
		if (!replay_lane(self, subject, self->next_lane++))
			return false;
	}

	const struct lane_gap *gap = &self->gaps.at[self->next_gap++];

	list->next = self->spans.at + (gap > self->gaps.at ? gap[-1].spans : 0);
	list->end = self->spans.at + gap->spans;
	list->reached = gap->start;
	list->resume = gap->end;
	return true;
}
