/* codec.h: one face for the compression libraries, each of which reads one member at a time. */
#ifndef INPUT_CODEC_H
#define INPUT_CODEC_H

#include "input/stream.h"

enum codec_result {
	CODEC_GOING,
	CODEC_MEMBER_END,
	CODEC_DAMAGED,
	CODEC_WINDOW_TOO_LARGE,
	CODEC_NO_MEMORY,
};

struct codec {
	const char *name;
	const char *library; /* where there is a choice */

	/* The rest is zero if the library is not built in. */
	size_t state_size;
	bool (*begin)(void *state); /* each member; the state starts zeroed. False: no memory */
	enum codec_result (*run)(void *state, struct transfer *);
	void (*end)(void *state); /* once; may be NULL */
};

extern const struct codec gzip_codec, zstd_codec, xz_codec, bzip2_codec;

#endif
