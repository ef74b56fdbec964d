/*
 * codec_lz4.c: lz4's two formats. liblz4 reads the frame format. The legacy one (`lz4 -l`) is a
 * magic number and then blocks, each after its compressed size, up to the end or the next magic
 * number; liblz4 decodes only the blocks.
 */
#include "input/compress/codec.h"

#ifdef LZ4_SONAME
#include <lz4.h>
#include <lz4frame.h>
#include <stdlib.h>

#include "base/array.h"
#include "input/compress/container.h"

#define FUNCTIONS(F)                                                                               \
	F(LZ4F_createDecompressionContext)                                                         \
	F(LZ4F_freeDecompressionContext) F(LZ4F_decompress) F(LZ4F_isError) F(LZ4_decompress_safe)

SHARED_LOADED(api, liblz4, LZ4_SONAME, FUNCTIONS);

enum { WORD = 4, LEGACY_MAGIC = 0x184C2102, LEGACY_BLOCK = 8 << 20 };

struct lz4 {
	enum { LZ4_AT_MAGIC, LZ4_IN_FRAME, LZ4_IN_LEGACY } phase;
	LZ4F_dctx *context;
	bool draining; /* the context may hold output that has not been taken yet */

	/* A legacy block: its compressed bytes so far, then the text that is yet to be given. */
	struct buffer packed;
	size_t packed_size;
	char *text;
	size_t given, text_size;
};

static bool
lz4_begin(void *state)
{
	struct lz4 *lz4 = state;

	lz4->phase = LZ4_AT_MAGIC;
	lz4->draining = false;
	return lz4->context != NULL ||
	       !api.LZ4F_isError(api.LZ4F_createDecompressionContext(&lz4->context, LZ4F_VERSION));
}

/*
 * A call that fails does not tell how much it wrote. So each call either takes input or gives
 * output, never both.
 */
static enum codec_result
run_frame(struct lz4 *lz4, struct transfer *transfer)
{
	while (transfer->out < transfer->out_end &&
	       (lz4->draining || transfer->in < transfer->in_end)) {
		size_t room = lz4->draining ? (size_t)(transfer->out_end - transfer->out) : 0;
		size_t taken = lz4->draining ? 0 : (size_t)(transfer->in_end - transfer->in),
		       given = room;
		size_t hint = api.LZ4F_decompress(lz4->context, transfer->out, &given, transfer->in,
		                                  &taken, NULL);

		/*
		 * An uncompressed block is copied straight through, so that call needs input and
		 * output at once. The hint counts up to 8 bytes after the block, and those are left
		 * for a later call.
		 */
		if (!lz4->draining && taken == 0 && hint != 0 && !api.LZ4F_isError(hint)) {
			taken =
			    MIN((size_t)(transfer->in_end - transfer->in), hint > 8 ? hint - 8 : 1);
			given = room = (size_t)(transfer->out_end - transfer->out);
			hint = api.LZ4F_decompress(lz4->context, transfer->out, &given,
			                           transfer->in, &taken, NULL);
		}
		if (api.LZ4F_isError(hint))
			return CODEC_DAMAGED;
		transfer->in += taken;
		transfer->out += given;
		lz4->draining = given == room;
		if (hint == 0)
			return CODEC_FRAME_END;
	}
	return CODEC_GOING;
}

static enum codec_result
decode_legacy_block(struct lz4 *lz4)
{
	if (lz4->text == NULL && (lz4->text = malloc(LEGACY_BLOCK)) == NULL)
		return CODEC_NO_MEMORY;

	int size = api.LZ4_decompress_safe(lz4->packed.data, lz4->text, (int)lz4->packed_size,
	                                   LEGACY_BLOCK);

	if (size < 0)
		return CODEC_DAMAGED;
	lz4->text_size = (size_t)size;
	lz4->given = lz4->packed.length = lz4->packed_size = 0;
	return CODEC_GOING;
}

static enum codec_result
run_legacy(struct lz4 *lz4, struct transfer *transfer)
{
	size_t left = (size_t)(transfer->in_end - transfer->in);

	if (lz4->given < lz4->text_size) {
		size_t size =
		    MIN(lz4->text_size - lz4->given, (size_t)(transfer->out_end - transfer->out));

		memcpy(transfer->out, lz4->text + lz4->given, size);
		transfer->out += size;
		lz4->given += size;
	} else if (lz4->packed_size > 0) {
		size_t size = MIN(left, lz4->packed_size - lz4->packed.length);

		buffer_add(&lz4->packed, transfer->in, size);
		transfer->in += size;
		if (lz4->packed.length == lz4->packed_size)
			return decode_legacy_block(lz4);
	} else if (left >= WORD) {
		uint32_t size = little_endian_32(transfer->in);

		if (size == 0 || size > LZ4_COMPRESSBOUND(LEGACY_BLOCK))
			return CODEC_FRAME_END; /* padding, or a magic number */
		lz4->packed_size = size;
		transfer->in += WORD;
	} else if (left == 0 && transfer->final) {
		return CODEC_FRAME_END;
	}
	return CODEC_GOING;
}

static enum codec_result
lz4_run(void *state, struct transfer *transfer)
{
	struct lz4 *lz4 = state;

	if (lz4->phase == LZ4_AT_MAGIC) {
		if (transfer->in_end - transfer->in < WORD)
			return CODEC_GOING;
		lz4->phase =
		    little_endian_32(transfer->in) == LEGACY_MAGIC ? LZ4_IN_LEGACY : LZ4_IN_FRAME;
		if (lz4->phase == LZ4_IN_LEGACY)
			transfer->in += WORD;
	}
	return lz4->phase == LZ4_IN_FRAME ? run_frame(lz4, transfer) : run_legacy(lz4, transfer);
}

static void
lz4_end(void *state)
{
	struct lz4 *lz4 = state;

	api.LZ4F_freeDecompressionContext(lz4->context);
	buffer_free(&lz4->packed);
	free(lz4->text);
}

const struct codec lz4_codec = { "lz4",   NULL, sizeof(struct lz4), lz4_begin, lz4_run, lz4_end,
	                         &liblz4, NULL };

#else
const struct codec lz4_codec = { .name = "lz4" };
#endif
