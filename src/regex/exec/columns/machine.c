#include "regex/exec/columns/machine.h"

#include <stdlib.h>
#include <string.h>

enum { LISTS_IN_HAND = 2 }; /* those of the step that is running */

bool
machine_init(struct machine *self, const struct column_program *program,
             const struct match_context *context)
{
	self->program = program;
	self->subject = &context->subject;
	self->loops = context->loops;
	self->stride = MAX(program->field_count, 1);
	for (size_t row = 0; row < MOST_ROWS; row++)
		self->first_states[row] =
		    (struct row_state){ (uint16_t)row,
			                .edges = (uint16_t)(2 * row * self->stride) };
	self->states = calloc(program->steps.count, sizeof *self->states);
	self->bitmaps = malloc(sizeof *self->bitmaps);
	self->frames = malloc(sizeof *self->frames);
	self->spans = reallocarray(NULL, MOST_ROWS * self->stride, sizeof *self->spans);
	return row_pool_init(&self->pool, MIN(program->steps.count, MOST_ROWS) + LISTS_IN_HAND) &&
	       self->states != NULL && self->bitmaps != NULL && self->frames != NULL &&
	       self->spans != NULL;
}

void
machine_free(struct machine *self)
{
	row_pool_free(&self->pool);
	free(self->states);
	free(self->bitmaps);
	free(self->frames);
	free(self->spans);
}

void
machine_send_with_choice(struct machine *self, const struct column_step *step,
                         struct row_list *rows)
{
	if (rows == NULL)
		return;

	struct frames *frames = self->frames;
	step_number number = (step_number)(step - self->program->steps.at);
	size_t first = self->frame_count, count = rows->count;

	assert(first + count <= MOST_FRAMES);
	memcpy(frames->at + first, rows->at, count * sizeof *rows->at);
	memcpy(frames->states + first, rows->states, count * sizeof *rows->states);
#pragma GCC unroll 4
	for (size_t i = 0; i < count; i++) {
		frames->steps[first + i] = number;
		rows->states[i].frame = (uint16_t)(first + i);
	}
	self->frame_count += count;
	machine_send(self, step->next, rows);
}
