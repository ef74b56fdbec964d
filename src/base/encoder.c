#include "base/encoder.h"

#include <errno.h>
#include <stdint.h>

enum { SHIFT_ROOM = 64 }; /* for a character and the escape sequences around it */

iconv_t
converter_open(const char *to, const char *from)
{
	iconv_t converter = iconv_open(to, from);

	return (intptr_t)converter == -1 ? NULL : converter;
}

bool
encoder_open(struct encoder *encoder, const char *encoding)
{
	*encoder = (struct encoder){ .converter = converter_open(encoding, "UTF-8") };
	return encoder->converter != NULL;
}

void
encoder_close(struct encoder *encoder)
{
	if (encoder->converter != NULL)
		iconv_close(encoder->converter);
	buffer_free(&encoder->waiting);
	encoder->converter = NULL;
}

/* Some iconvs put a stand-in for what they cannot convert, and only count it: a failure too. */
static bool
convert(struct encoder *encoder, char **in, size_t *left, struct buffer *output)
{
	size_t result;

	do {
		size_t room = 4 * *left + SHIFT_ROOM;
		char *out = buffer_reserve(output, room);

		result = iconv(encoder->converter, in, left, &out, &room);
		output->length = (size_t)(out - output->data);
	} while (result == (size_t)-1 && errno == E2BIG);
	return result == 0 || (result == (size_t)-1 && errno == EINVAL);
}

bool
encoder_add(struct encoder *encoder, const char *text, size_t size, struct buffer *output)
{
	struct buffer *waiting = &encoder->waiting;

	if (size == 0)
		return true;
	buffer_add(waiting, text, size);

	char *in = waiting->data;
	bool converted = convert(encoder, &in, &waiting->length, output);

	memmove(waiting->data, in, waiting->length);
	return converted;
}

bool
encoder_finish(struct encoder *encoder, struct buffer *output)
{
	return encoder->waiting.length == 0 &&
	       convert(encoder, NULL, &encoder->waiting.length, output);
}
