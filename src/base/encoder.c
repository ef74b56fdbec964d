#include "base/encoder.h"

#include <errno.h>
#include <stdint.h>
#include <strings.h>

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

bool
encoder_open_checked(struct encoder *encoder, const char *encoding)
{
	if (!encoder_open(encoder, encoding))
		return false;
	/* These encode every character exactly. */
	if (strcasecmp(encoding, "UTF-16LE") == 0 || strcasecmp(encoding, "UTF-16BE") == 0)
		return true;
	encoder->decoder = converter_open("UTF-8", encoding);
	return encoder->decoder != NULL;
}

void
encoder_close(struct encoder *encoder)
{
	if (encoder->converter != NULL)
		iconv_close(encoder->converter);
	if (encoder->decoder != NULL)
		iconv_close(encoder->decoder);
	buffer_free(&encoder->waiting);
	buffer_free(&encoder->given);
	buffer_free(&encoder->decoded);
	*encoder = (struct encoder){ 0 };
}

/*
 * Converts all but an incomplete last character or, if `in` is NULL, flushes. Some iconvs
 * substitute another character for one that they cannot convert, and just return a count of those.
 * That counts as a failure too.
 */
static bool
convert(iconv_t converter, char **in, size_t *left, struct buffer *output)
{
	size_t result;

	do {
		size_t room = 4 * *left + SHIFT_ROOM;
		char *out = buffer_reserve(output, room);

		result = iconv(converter, in, left, &out, &room);
		output->length = (size_t)(out - output->data);
	} while (result == (size_t)-1 && errno == E2BIG);
	return result == 0 || (result == (size_t)-1 && errno == EINVAL);
}

/*
 * Whether the output from `start` on decodes to the text that was given. Either converter may hold
 * a letter back in case an accent follows, so until the `end` the decoded text may be shorter.
 */
static bool
decodes_back(struct encoder *encoder, const struct buffer *output, size_t start, bool end)
{
	struct buffer *given = &encoder->given, *decoded = &encoder->decoded;
	char *in = output->data + start;
	size_t left = output->length - start;

	if (!convert(encoder->decoder, &in, &left, decoded) || left > 0 ||
	    (end && !convert(encoder->decoder, NULL, &left, decoded)) ||
	    decoded->length > given->length)
		return false;
	if (decoded->length > 0) {
		if (memcmp(given->data, decoded->data, decoded->length) != 0)
			return false;
		buffer_drop_front(given, decoded->length);
		decoded->length = 0;
	}
	return !end || given->length == 0;
}

bool
encoder_add(struct encoder *encoder, const char *text, size_t size, struct buffer *output)
{
	struct buffer *waiting = &encoder->waiting;

	if (size == 0)
		return true;
	buffer_add(waiting, text, size);

	char *in = waiting->data;
	size_t left = waiting->length, start = output->length;
	bool converted = convert(encoder->converter, &in, &left, output);

	buffer_drop_front(waiting, waiting->length - left);
	if (!converted || encoder->decoder == NULL)
		return converted;
	buffer_add(&encoder->given, text, size);
	return decodes_back(encoder, output, start, false);
}

bool
encoder_finish(struct encoder *encoder, struct buffer *output)
{
	size_t start = output->length;

	return encoder->waiting.length == 0 &&
	       convert(encoder->converter, NULL, &encoder->waiting.length, output) &&
	       (encoder->decoder == NULL || decodes_back(encoder, output, start, true));
}
