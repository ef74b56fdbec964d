#include "parse/json/compact.h"

#include "parse/json/token.h"
#include "value/escape.h"

/* Copies the pending text up to `start`, and leaves out what lies from there to `end`. */
static void
cut_out(struct json_compactor *self, const char *start, const char *end)
{
	buffer_add_padded(self->out, self->pending, (size_t)(start - self->pending));
	self->pending = end;
}

void
json_respell_word(struct json_compactor *self, const char *at)
{
	const char *end = at + (*at == 'N' ? strlen("NaN") : strlen("Infinity"));

	at -= at > self->pending && at[-1] == '-';
	cut_out(self, at, end);
	buffer_printf(self->out, "\"%.*s\"", (int)(end - at), at);
}

/* Appends padded text as the inside of a string. Returns whether that has changed its size. */
static bool
add_escaped(struct json_compactor *self, const char *start, const char *end)
{
	size_t size = (size_t)(end - start);
	char *to = buffer_reserve(self->out, ESCAPE_LONGEST * size);
	size_t written = (size_t)(escape_json_text(to, start, end, &self->converted) - to);

	self->out->length += written;
	return written != size;
}

/* Checks the text from a byte past ASCII up to the next quote or escape. */
static void
respell_wide_text(struct json_compactor *self, const char *at)
{
	enum { LONGEST_PIECE = 4096 }; /* it bounds the room that is reserved */
	const char *end = at;
	uint64_t stops;

	while ((stops = vec_mask(escape_either(vec_load(end), '"', '\\'))) == 0 &&
	       end - at < LONGEST_PIECE)
		end += VEC_WIDTH;
	end = stops != 0 ? end + vec_first(stops) : utf8_align(at, end, self->end);
	cut_out(self, at, end);
	if (add_escaped(self, at, end))
		self->respelled = end;
}

/* In a row's own strings, an escape becomes what escape_json makes of its character. */
static void
respell_escapes(struct json_compactor *self, const char *at)
{
	cut_out(self, at, at);
	do {
		char *start = buffer_reserve(self->out, UTF8_LONGEST), *end = start;

		at = json_read_escape(at, self->end, &end);
		if ((uint8_t)*start >= 0x80 || !escape_is_special(ESCAPE_JSON, (uint8_t)*start)) {
			self->out->length += (size_t)(end - start);
		} else {
			char special[1 + TEXT_PADDING] = { *start };

			add_escaped(self, special, special + 1);
		}
	} while (*at == '\\');
	self->pending = self->respelled = at;
}

/* In a nested value, only half of a surrogate pair changes. Returns the escape's end. */
static const char *
check_escape(struct json_compactor *self, const char *at)
{
	char spelled[UTF8_LONGEST], *to = spelled;

	if (at[1] != 'u' || (at[2] | 0x20) != 'd' || at[3] < '8')
		return at + 2;

	const char *end = json_read_escape(at, self->end, &to);

	if (end == at + strlen("\\ud800")) {
		cut_out(self, at, end);
		buffer_add_string(self->out, "\\ufffd");
	}
	return end;
}

const char *
json_respell_in_string(struct json_compactor *self, const char *at)
{
	if (at < self->checked)
		return self->checked;
	if (*at != '\\')
		respell_wide_text(self, at);
	else if (self->depth == 1)
		respell_escapes(self, at);
	else
		return self->checked = check_escape(self, at);
	return self->checked = self->pending;
}
