/*
 * codec.c: the calls into ISA-L or zlib, libzstd, liblzma and libbz2. Each checks its format's
 * checksums, and hands over what it decoded before it reports damage.
 */
#include "input/compress/codec.h"

#include "base/array.h"

/*
 * Copy a transfer into a library's stream, and its progress back. These are macros since the
 * libraries' structs share the names of four members, but not their types.
 */
#define AIM(stream, transfer)                                                                      \
	((stream)->next_in = (void *)(transfer)->in,                                               \
	 (stream)->avail_in = (unsigned)((transfer)->in_end - (transfer)->in),                     \
	 (stream)->next_out = (void *)(transfer)->out,                                             \
	 (stream)->avail_out = (unsigned)((transfer)->out_end - (transfer)->out))
#define ADVANCE(stream, transfer)                                                                  \
	((transfer)->in = (transfer)->in_end - (stream)->avail_in,                                 \
	 (transfer)->out = (transfer)->out_end - (stream)->avail_out)

#ifndef HAVE_ISAL
#define zlib_codec gzip_codec /* there is nothing for it to stand in for */
#endif

#ifdef HAVE_ZLIB
#include <zlib.h>

#define ZLIB_FUNCTIONS(F) F(inflateInit2_) F(inflateReset) F(inflate) F(inflateEnd)
#ifdef ZLIB_SONAME
SHARED_LOADED(zlib_api, libz, ZLIB_SONAME, ZLIB_FUNCTIONS);
#else
SHARED_LINKED(zlib_api, libz, ZLIB_FUNCTIONS);
#endif

enum { GZIP_WRAPPER = 16 };

static bool
zlib_begin(void *state)
{
	z_stream *stream = state;

	if (stream->state != NULL)
		return zlib_api.inflateReset(stream) == Z_OK;
	return zlib_api.inflateInit2(stream, MAX_WBITS + GZIP_WRAPPER) == Z_OK;
}

static enum codec_result
zlib_run(void *state, struct transfer *transfer)
{
	z_stream *stream = state;

	AIM(stream, transfer);
	int result = zlib_api.inflate(stream, Z_NO_FLUSH);
	ADVANCE(stream, transfer);
	if (result == Z_OK || result == Z_BUF_ERROR)
		return CODEC_GOING;
	if (result == Z_STREAM_END)
		return CODEC_FRAME_END;
	return result == Z_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

static void
zlib_end(void *state)
{
	zlib_api.inflateEnd(state);
}

const struct codec zlib_codec = { "gzip", "zlib", sizeof(z_stream), zlib_begin, zlib_run, zlib_end,
	                          &libz,  NULL };

#else
const struct codec zlib_codec = { .name = "gzip" };
#endif

#ifdef HAVE_ISAL
#include <isa-l/igzip_lib.h>

#define ISAL_FUNCTIONS(F) F(isal_inflate_init) F(isal_read_gzip_header) F(isal_inflate)
#ifdef ISAL_SONAME
SHARED_LOADED(isal_api, libisal, ISAL_SONAME, ISAL_FUNCTIONS);
#else
SHARED_LINKED(isal_api, libisal, ISAL_FUNCTIONS);
#endif

/* isal_inflate could read the header itself, but forgets it if it comes in two pieces. */
struct gzip {
	struct inflate_state inflater;
	struct isal_gzip_header header;
	bool in_body, damaged;
};

static bool
gzip_begin(void *state)
{
	struct gzip *gzip = state;

	isal_api.isal_inflate_init(&gzip->inflater);
	gzip->inflater.crc_flag = ISAL_GZIP_NO_HDR_VER;
	gzip->header = (struct isal_gzip_header){ 0 };
	gzip->in_body = false;
	return true;
}

/* ISA-L decodes ahead into a buffer of its own, which may hold good text when it meets damage. */
static enum codec_result
gzip_salvage(struct inflate_state *inflater, struct transfer *transfer)
{
	ptrdiff_t left = inflater->tmp_out_valid - inflater->tmp_out_processed;
	ptrdiff_t size = MIN(left, transfer->out_end - transfer->out);

	if (left <= 0)
		return CODEC_DAMAGED;
	memcpy(transfer->out, inflater->tmp_out_buffer + inflater->tmp_out_processed, (size_t)size);
	transfer->out += size;
	inflater->tmp_out_processed += (int32_t)size;
	return CODEC_GOING;
}

static enum codec_result
gzip_run(void *state, struct transfer *transfer)
{
	struct gzip *gzip = state;
	int result = ISAL_DECOMP_OK;

	if (gzip->damaged)
		return gzip_salvage(&gzip->inflater, transfer);
	AIM(&gzip->inflater, transfer);
	if (!gzip->in_body) {
		result = isal_api.isal_read_gzip_header(&gzip->inflater, &gzip->header);
		gzip->in_body = result == ISAL_DECOMP_OK;
	}
	if (gzip->in_body)
		result = isal_api.isal_inflate(&gzip->inflater);
	ADVANCE(&gzip->inflater, transfer);
	gzip->damaged = result < 0;
	if (gzip->damaged)
		return gzip_salvage(&gzip->inflater, transfer);
	return gzip->inflater.block_state == ISAL_BLOCK_FINISH ? CODEC_FRAME_END : CODEC_GOING;
}

const struct codec gzip_codec = { "gzip", "ISA-L",  sizeof(struct gzip), gzip_begin, gzip_run,
	                          NULL,   &libisal, &zlib_codec };
#endif

#ifdef HAVE_ZSTD
#include <zstd.h>
#include <zstd_errors.h>

#define ZSTD_FUNCTIONS(F)                                                                          \
	F(ZSTD_createDCtx)                                                                         \
	F(ZSTD_freeDCtx)                                                                           \
	F(ZSTD_DCtx_setParameter) F(ZSTD_decompressStream) F(ZSTD_isError) F(ZSTD_getErrorCode)
#ifdef ZSTD_SONAME
SHARED_LOADED(zstd_api, libzstd, ZSTD_SONAME, ZSTD_FUNCTIONS);
#else
SHARED_LINKED(zstd_api, libzstd, ZSTD_FUNCTIONS);
#endif

struct zstd {
	ZSTD_DCtx *context;
	bool draining; /* the context may hold output that has not been taken yet */
};

static bool
zstd_begin(void *state)
{
	struct zstd *zstd = state;

	if (zstd->context == NULL)
		zstd->context = zstd_api.ZSTD_createDCtx();
	zstd->draining = false;
	return zstd->context != NULL &&
	       !zstd_api.ZSTD_isError(zstd_api.ZSTD_DCtx_setParameter(
	           zstd->context, ZSTD_d_windowLogMax, __builtin_ctz(INPUT_MAX_WINDOW)));
}

static enum codec_result
zstd_call(struct zstd *zstd, struct transfer *transfer)
{
	ZSTD_inBuffer in = { transfer->in, 0, 0 };
	ZSTD_outBuffer out = { transfer->out, 0, 0 };

	if (zstd->draining)
		out.size = (size_t)(transfer->out_end - transfer->out);
	else
		in.size = (size_t)(transfer->in_end - transfer->in);

	size_t result = zstd_api.ZSTD_decompressStream(zstd->context, &out, &in);

	transfer->in += in.pos;
	transfer->out += out.pos;
	zstd->draining = out.pos == out.size;
	switch (zstd_api.ZSTD_getErrorCode(result)) {
	case ZSTD_error_no_error:
		return result == 0 ? CODEC_FRAME_END : CODEC_GOING;
	case ZSTD_error_frameParameter_windowTooLarge:
		return CODEC_WINDOW_TOO_LARGE;
	case ZSTD_error_memory_allocation:
		return CODEC_NO_MEMORY;
	default:
		return CODEC_DAMAGED;
	}
}

/*
 * A call that fails does not tell how much it wrote. So each call either takes input or gives
 * output, never both.
 */
static enum codec_result
zstd_run(void *state, struct transfer *transfer)
{
	struct zstd *zstd = state;
	enum codec_result result = CODEC_GOING;

	while (result == CODEC_GOING && transfer->out < transfer->out_end &&
	       (zstd->draining || transfer->in < transfer->in_end))
		result = zstd_call(zstd, transfer);
	return result;
}

static void
zstd_end(void *state)
{
	zstd_api.ZSTD_freeDCtx(((struct zstd *)state)->context);
}

const struct codec zstd_codec = { "zstd",     NULL,     sizeof(struct zstd),
	                          zstd_begin, zstd_run, zstd_end,
	                          &libzstd,   NULL };

#else
const struct codec zstd_codec = { .name = "zstd" };
#endif

#ifdef HAVE_LZMA
#include <lzma.h>

#define LZMA_FUNCTIONS(F) F(lzma_stream_decoder) F(lzma_alone_decoder) F(lzma_code) F(lzma_end)
#ifdef LZMA_SONAME
SHARED_LOADED(lzma_api, liblzma, LZMA_SONAME, LZMA_FUNCTIONS);
#else
SHARED_LINKED(lzma_api, liblzma, LZMA_FUNCTIONS);
#endif

enum { XZ_OVERHEAD = 1 << 20 }; /* liblzma's limit is on all its memory, not just the window */

static bool
xz_begin(void *state)
{
	return lzma_api.lzma_stream_decoder(state, INPUT_MAX_WINDOW + XZ_OVERHEAD, 0) == LZMA_OK;
}

/* liblzma calls the .lzma format "alone". */
static bool
alone_begin(void *state)
{
	return lzma_api.lzma_alone_decoder(state, INPUT_MAX_WINDOW + XZ_OVERHEAD) == LZMA_OK;
}

static enum codec_result
xz_run(void *state, struct transfer *transfer)
{
	lzma_stream *stream = state;

	AIM(stream, transfer);
	lzma_ret result = lzma_api.lzma_code(stream, LZMA_RUN);
	ADVANCE(stream, transfer);
	switch (result) {
	case LZMA_OK:
	case LZMA_BUF_ERROR:
		return CODEC_GOING;
	case LZMA_STREAM_END:
		return CODEC_FRAME_END;
	case LZMA_MEMLIMIT_ERROR:
		return CODEC_WINDOW_TOO_LARGE;
	case LZMA_MEM_ERROR:
		return CODEC_NO_MEMORY;
	default:
		return CODEC_DAMAGED;
	}
}

static void
xz_end(void *state)
{
	lzma_api.lzma_end(state);
}

const struct codec xz_codec = { "xz",     NULL, sizeof(lzma_stream), xz_begin, xz_run, xz_end,
	                        &liblzma, NULL };
const struct codec lzma_codec = { "lzma",   NULL, sizeof(lzma_stream), alone_begin, xz_run, xz_end,
	                          &liblzma, NULL };

#else
const struct codec xz_codec = { .name = "xz" };
const struct codec lzma_codec = { .name = "lzma" };
#endif

#ifdef HAVE_BZIP2
#include <bzlib.h>

#define BZIP2_FUNCTIONS(F) F(BZ2_bzDecompressInit) F(BZ2_bzDecompress) F(BZ2_bzDecompressEnd)
#ifdef BZIP2_SONAME
SHARED_LOADED(bzip2_api, libbz2, BZIP2_SONAME, BZIP2_FUNCTIONS);
#else
SHARED_LINKED(bzip2_api, libbz2, BZIP2_FUNCTIONS);
#endif

static void
bzip2_end(void *state)
{
	bzip2_api.BZ2_bzDecompressEnd(state);
}

static bool
bzip2_begin(void *state)
{
	bzip2_end(state);
	return bzip2_api.BZ2_bzDecompressInit(state, 0, 0) == BZ_OK;
}

static enum codec_result
bzip2_run(void *state, struct transfer *transfer)
{
	bz_stream *stream = state;

	AIM(stream, transfer);
	int result = bzip2_api.BZ2_bzDecompress(stream);
	ADVANCE(stream, transfer);
	if (result == BZ_OK)
		return CODEC_GOING;
	if (result == BZ_STREAM_END)
		return CODEC_FRAME_END;
	return result == BZ_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

const struct codec bzip2_codec = { "bzip2",   NULL,      sizeof(bz_stream), bzip2_begin,
	                           bzip2_run, bzip2_end, &libbz2,           NULL };

#else
const struct codec bzip2_codec = { .name = "bzip2" };
#endif

const struct codec *
codec_load(const struct codec *codec, struct input_fault *fault)
{
	if (codec->begin == NULL) {
		fault_set_unsupported(fault, "this build cannot read %s data; decompress it first",
		                      codec->name);
		return NULL;
	}
	if (shared_library_load(codec->shared))
		return codec;

	const struct codec *other = codec->stand_in;
	bool has_other = other != NULL && other->begin != NULL;

	if (has_other && shared_library_load(other->shared))
		return other;
	fault_set(fault, "cannot read %s data without %s%s%s, which could not be loaded",
	          codec->name, codec->shared->soname, has_other ? " or " : "",
	          has_other ? other->shared->soname : "");
	return NULL;
}
