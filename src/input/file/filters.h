/* filters.h: the streams that transform bytes. Each is ready for filter_attach. */
#ifndef INPUT_FILE_FILTERS_H
#define INPUT_FILE_FILTERS_H

#include "input/file/detect.h"
#include "input/file/stream.h"

struct codec;

/* Reads all the frames of a compressed stream. With a NULL codec, the first frame chooses one. */
struct filter *decompressor_new(const struct codec *, struct report *);

/*
 * Converts to UTF-8. What does not decode becomes U+FFFD with a warning or, if `lossless`, is a
 * fault, as is text that would encode back to other bytes. The name must outlive the filter.
 */
struct filter *decoder_new(const char *encoding, bool lossless, struct report *);

/* The bytes in a code unit of the encoding if its name leaves the byte order open, else 0. */
size_t encoding_unordered_unit(const char *encoding);

/* Drops a terminal's escape sequences. */
struct filter *stripper_new(void);

#endif
