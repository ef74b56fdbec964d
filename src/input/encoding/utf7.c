/*
 * utf7.c: between + and -, UTF-7 is UTF-16 in base64, so characters do not start at byte
 * boundaries. After a bad one iconv cannot be made to go on: it stays in that run, and takes the
 * following lines for part of it. Hence this decoder.
 */
#include "input/encoding/utf7.h"

#include <string.h>

#include "base/utf8.h"

static char *
put_replacement(struct utf7_state *state, char *out)
{
	state->damaged = true;
	return out + utf8_encode(0xFFFD, out);
}

static char *
put_unit(struct utf7_state *state, uint32_t unit, char *out)
{
	uint32_t high = state->high_surrogate;
	bool is_low = unit >= 0xDC00 && unit <= 0xDFFF;

	state->high_surrogate = unit >= 0xD800 && unit <= 0xDBFF ? unit : 0;
	if (high != 0 && is_low)
		return out + utf8_encode(0x10000 + ((high & 0x3FF) << 10 | (unit & 0x3FF)), out);
	if (high != 0 || is_low)
		out = put_replacement(state, out);
	return is_low || state->high_surrogate != 0 ? out : out + utf8_encode(unit, out);
}

static char *
add_digit(struct utf7_state *state, uint32_t digit, char *out)
{
	state->empty = false;
	state->bits = state->bits << 6 | digit;
	state->bit_count += 6;
	if (state->bit_count < 16)
		return out;
	state->bit_count -= 16;

	uint32_t unit = state->bits >> state->bit_count;

	state->bits &= (1U << state->bit_count) - 1;
	return put_unit(state, unit, out);
}

/* Only a few zero bits may be left over. */
static char *
end_run(struct utf7_state *state, char *out)
{
	if (state->bits != 0 || state->bit_count > 6 || state->high_surrogate != 0)
		out = put_replacement(state, out);
	*state = (struct utf7_state){ .damaged = state->damaged };
	return out;
}

char *
utf7_decode(struct utf7_state *state, int byte, char *out)
{
	static const char digits[] =
	    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

	if (state->shifted) {
		const char *digit = byte > 0 ? strchr(digits, byte) : NULL;

		if (digit != NULL)
			return add_digit(state, (uint32_t)(digit - digits), out);
		if (byte == '-' && state->empty)
			*out++ = '+';
		out = end_run(state, out);
		if (byte == '-')
			return out;
	}
	if (byte == '+')
		state->shifted = state->empty = true;
	else if (byte >= 0x80)
		out = put_replacement(state, out);
	else if (byte != UTF7_END)
		*out++ = (char)byte;
	return out;
}
