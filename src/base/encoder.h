/*
 * encoder.h: converts UTF-8 to another encoding by iconv. The text comes in pieces, which may end
 * inside a character.
 */
#ifndef BASE_ENCODER_H
#define BASE_ENCODER_H

#include <iconv.h>

#include "base/buffer.h"

/* A zeroed encoder is closed. */
struct encoder {
	iconv_t converter;
	struct buffer waiting; /* the first bytes of a character whose rest has not come */

	/*
	 * For a checked encoder: the converter back to UTF-8, and the parts of the given text and
	 * of the decoded text that have not been compared yet.
	 */
	iconv_t decoder;
	struct buffer given, decoded;
};

/* As iconv_open, but a failure gives NULL. */
iconv_t converter_open(const char *to, const char *from);

/* False, with errno set, if iconv cannot write the encoding. */
bool encoder_open(struct encoder *, const char *encoding);

/*
 * As encoder_open, but the encoder accepts only text that decodes back unchanged. iconv does not
 * promise that: it writes a yen sign as CP932's backslash, and drops Unicode's tag characters.
 */
bool encoder_open_checked(struct encoder *, const char *encoding);

void encoder_close(struct encoder *);

/* Both add to the output, and give false if the text is not UTF-8 that the encoding can hold. */
bool encoder_add(struct encoder *, const char *text, size_t size, struct buffer *output);
bool encoder_finish(struct encoder *, struct buffer *output);

#endif
