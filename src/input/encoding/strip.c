/*
 * strip.c: drops the escape sequences of ECMA-48, which terminals obey instead of showing.
 *
 *	ESC [ 1;31 m		a control sequence: parameters, then a final byte
 *	ESC ] 0;title BEL	a string, ended by BEL or ESC \; also after ESC P, X, ^ and _
 *	ESC ( B			any other: intermediate bytes, then a final byte
 *
 * A byte that cannot be part of a sequence ends it and is kept, so no line end is ever dropped.
 */
#include <stdlib.h>

#include "base/array.h"
#include "input/file/filters.h"

enum { ESC = 0x1B };

enum escape_state { IN_TEXT, AFTER_ESC, IN_INTERMEDIATES, IN_CONTROL, IN_STRING };

struct stripper {
	struct filter filter;
	enum escape_state state;
};

/* Moves on by a byte inside a sequence. False if it does not belong to the sequence. */
static bool
continue_sequence(enum escape_state *state, uint8_t byte)
{
	enum escape_state before = *state;

	*state = IN_TEXT;
	if (before == IN_STRING) {
		if (byte == ESC || byte == '\n' || byte == '\r' || byte == '\0')
			return false;
		*state = byte == '\a' ? IN_TEXT : IN_STRING;
		return true;
	}
	if (byte < ' ' || byte > '~')
		return false;
	if (before == IN_CONTROL)
		*state = byte < '@' ? IN_CONTROL : IN_TEXT;
	else if (byte < '0')
		*state = IN_INTERMEDIATES;
	else if (before == AFTER_ESC && byte == '[')
		*state = IN_CONTROL;
	else if (before == AFTER_ESC && strchr("]PX^_", byte) != NULL)
		*state = IN_STRING;
	return true;
}

/* Copies up to the next ESC, and tells whether there was one. */
static bool
copy_text(struct transfer *transfer)
{
	size_t size =
	    (size_t)MIN(transfer->in_end - transfer->in, transfer->out_end - transfer->out);
	const char *escape = memchr(transfer->in, ESC, size);

	if (escape != NULL)
		size = (size_t)(escape - transfer->in);
	memcpy(transfer->out, transfer->in, size);
	transfer->out += size;
	transfer->in += size + (escape != NULL);
	return escape != NULL;
}

static enum step
strip(struct filter *filter, struct transfer *transfer)
{
	struct stripper *self = (struct stripper *)filter;

	while (transfer->in < transfer->in_end && transfer->out < transfer->out_end) {
		if (self->state != IN_TEXT)
			transfer->in += continue_sequence(&self->state, (uint8_t)*transfer->in);
		else if (copy_text(transfer))
			self->state = AFTER_ESC;
	}
	return transfer->in < transfer->in_end ? STEP_AGAIN : STEP_NEEDS_INPUT;
}

struct filter *
stripper_new(void)
{
	struct stripper *self = must(malloc(sizeof *self));

	*self = (struct stripper){ .filter.step = strip, .state = IN_TEXT };
	return &self->filter;
}
