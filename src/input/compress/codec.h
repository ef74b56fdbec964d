/* codec.h: one interface to the compression libraries, each of which reads one frame at a time. */
#ifndef INPUT_COMPRESS_CODEC_H
#define INPUT_COMPRESS_CODEC_H

#include "input/compress/shared_library.h"
#include "input/file/stream.h"

enum codec_result {
	CODEC_GOING,
	CODEC_FRAME_END,
	CODEC_DAMAGED,
	CODEC_WINDOW_TOO_LARGE,
	CODEC_NO_MEMORY,
};

struct codec {
	const char *name;
	/* The library's name, if the build could have used another; else NULL. */
	const char *library;

	/* The other members are zero if the library is not built in. */
	size_t state_size;
	/* Called for each frame; the state is zero at first. False: no memory. */
	bool (*begin)(void *state);

	enum codec_result (*run)(void *state, struct transfer *);
	void (*end)(void *state);      /* called once, after all frames; may be NULL */
	struct shared_library *shared; /* the library to load before the first call; may be NULL */
};

extern const struct codec gzip_codec, zstd_codec, xz_codec, lzma_codec, bzip2_codec, lz4_codec;

/* Whether its library is built in and, if it is loaded on demand, installed. */
static inline bool
codec_is_available(const struct codec *codec)
{
	return codec->begin != NULL &&
	       (codec->shared == NULL || shared_library_load(codec->shared));
}

#endif
