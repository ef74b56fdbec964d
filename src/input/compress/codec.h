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
	struct shared_library *shared; /* the library to load before the first call */
	const struct codec *stand_in;  /* what to use if that cannot be loaded; may be NULL */
};

extern const struct codec gzip_codec, zstd_codec, xz_codec, lzma_codec, bzip2_codec, lz4_codec;

/*
 * The codec or its stand-in, with its library loaded. NULL, with a fault, if there is none. A
 * library that the build has but the system lacks is an error even under -r, since it can be
 * installed.
 */
const struct codec *codec_load(const struct codec *, struct input_fault *);

#endif
