#include "output/template/bare.h"

#include "base/cpu.h"
#include "base/inline.h"

enum { SHORT_MOVE = 32, MEDIUM_MOVE = 64, LONG_MOVE = TEXT_PADDING, SAMPLED_ROWS = 8 };

/* The compiler moves this by one instruction where it may use AVX, which it does not for memcpy. */
typedef char moved_bytes __attribute__((vector_size(SHORT_MOVE), aligned(1), may_alias));

static size_t
size_of(struct span span)
{
	return (uintptr_t)span.end - (uintptr_t)span.start;
}

/* Sizes the moves. Returns how much a row may write if no field of it is longer than its move. */
static size_t
choose_moves(struct bare_template *bare, bool in_text, const struct batch *batch,
             struct selection rows)
{
	size_t sampled = MIN(rows.count, SAMPLED_ROWS), row_room = 0;

	for (size_t k = 0; k <= bare->field_count; k++) {
		struct bare_piece *piece = &bare->pieces[k];
		size_t longest = 0, odd = 0;

		for (size_t i = k == 0; i < sampled && (k > 0 || in_text); i++) {
			size_t size = size_of(
			    k > 0 ? column_text(piece->column, rows.rows[i])
			          : (struct span){ batch_match(batch, rows.rows[i - 1]).end,
			                           batch_match(batch, rows.rows[i]).start });

			longest = MAX(longest, size);
			odd += size - 1 >= SHORT_MOVE;
		}
		piece->short_sizes = odd == 0 ? SHORT_MOVE : 0;
		piece->move = longest <= MEDIUM_MOVE ? MEDIUM_MOVE : LONG_MOVE;
		row_room += piece->move + BARE_LITERAL_LONGEST;
	}
	return row_room;
}

struct bare_output {
	struct buffer *out;
	size_t room;        /* what all rows take if no field is longer than its move */
	size_t limit;       /* of the output's length */
	size_t rows_wanted; /* it drops to 0 once a long field has reached the limit */
};

/* Copies a field that is longer than its move, and leaves room for all that may follow. */
static OUT_OF_LINE char *
copy_long(struct bare_output *output, char *to, const char *from, size_t size)
{
	struct buffer *out = output->out;

	out->length = (size_t)(to - out->data);
	to = memcpy(buffer_reserve(out, size + output->room), from, size);
	if (out->length + size >= output->limit)
		output->rows_wanted = 0;
	return to;
}

/*
 * The first test holds for nearly all rows or for none, so it is well predicted. An unset field has
 * the size 0, and always fails it.
 */
static ALWAYS_INLINE char *
copy_piece(struct bare_output *output, const struct bare_piece *piece, char *to, struct span field)
{
	static const char unset[LONG_MOVE];
	size_t size = size_of(field);

	if (size - 1 < piece->short_sizes) {
		*(moved_bytes *)to = *(const moved_bytes *)field.start;
	} else {
		const moved_bytes *from =
		    (const moved_bytes *)(field.start != NULL ? field.start : unset);

		((moved_bytes *)to)[0] = from[0];
		((moved_bytes *)to)[1] = from[1];
		if (piece->move == LONG_MOVE) {
			((moved_bytes *)to)[2] = from[2];
			((moved_bytes *)to)[3] = from[3];
		}
		if (__builtin_expect(size > piece->move, false))
			to = copy_long(output, to, (const char *)from, size);
	}
	memcpy(to + size, piece->literal, BARE_LITERAL_LONGEST);
	return to + size + piece->literal_length;
}

/* `in_text` is a constant in each copy, and so is `field_count` where it is small. */
static ALWAYS_INLINE size_t
expand_rows(const struct bare_template *bare, struct bare_output *output, const char **copied,
            const struct batch *batch, const row_index *rows, bool in_text, size_t field_count)
{
	const struct bare_piece *pieces = bare->pieces;
	const struct span *spans = batch->spans;
	const char *last_end = in_text ? *copied : NULL;
	char *to = buffer_reserve(output->out, output->room);
	size_t done = 0, stride = batch->stride;

	do {
		size_t row = rows[done], offset = row * stride;

		if (in_text) {
			to = copy_piece(output, pieces, to,
			                (struct span){ last_end, spans[offset].start });
			last_end = spans[offset].end;
		} else {
			memcpy(to, pieces->literal, BARE_LITERAL_LONGEST);
			to += pieces->literal_length;
		}
#pragma GCC unroll 4
		for (size_t k = 1; k <= field_count; k++)
			to = copy_piece(output, &pieces[k], to, column_text(pieces[k].column, row));
	} while (++done < output->rows_wanted);
	output->out->length = (size_t)(to - output->out->data);
	if (in_text)
		*copied = last_end;
	return done;
}

static ALWAYS_INLINE size_t
expand_by_count(const struct bare_template *bare, struct bare_output *output, const char **copied,
                const struct batch *batch, const row_index *rows, bool in_text)
{
	switch (bare->field_count) {
	case 0:
		return expand_rows(bare, output, copied, batch, rows, in_text, 0);
	case 1:
		return expand_rows(bare, output, copied, batch, rows, in_text, 1);
	case 2:
		return expand_rows(bare, output, copied, batch, rows, in_text, 2);
	case 3:
		return expand_rows(bare, output, copied, batch, rows, in_text, 3);
	case 4:
		return expand_rows(bare, output, copied, batch, rows, in_text, 4);
	default:
		return expand_rows(bare, output, copied, batch, rows, in_text, bare->field_count);
	}
}

#define DEFINE_EXPAND(name, target)                                                                \
	target static size_t name(const struct bare_template *bare, struct bare_output *output,    \
	                          const char **copied, const struct batch *batch,                  \
	                          const row_index *rows, bool in_text)                             \
	{                                                                                          \
		return in_text ? expand_by_count(bare, output, copied, batch, rows, true)          \
		               : expand_by_count(bare, output, copied, batch, rows, false);        \
	}

DEFINE_EXPAND(expand_narrow, )
#ifdef CPU_X86
DEFINE_EXPAND(expand_avx2, __attribute__((target("avx2"))))
#endif

size_t
bare_expand(struct bare_template *bare, const struct batch *batch, struct selection rows,
            const char **copied, size_t limit, struct buffer *out)
{
	bool in_text = copied != NULL;
	struct bare_output output = { out, rows.count * choose_moves(bare, in_text, batch, rows),
		                      limit, .rows_wanted = rows.count };

	assert(rows.count > 0);
#ifdef CPU_X86
	if (cpu_vector_level() >= VECTORS_AVX2)
		return expand_avx2(bare, &output, copied, batch, rows.rows, in_text);
#endif
	return expand_narrow(bare, &output, copied, batch, rows.rows, in_text);
}
