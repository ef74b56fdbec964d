#include "output/template/prefix.h"

#include "base/digits.h"
#include "base/padded.h"

void
prefix_write(const struct line_style *style, struct line_place *place, struct batch *batch,
             size_t row, struct buffer *out)
{
	if (style->numbers)
		place->number = batch->line_numbers[row];
	place->offset = batch_offset(batch, batch_match(batch, row).start);
	lines_add_prefix(style, place, MARK_SELECTED, false, out);
}

/* For -n with no other decoration than the file's name, which is written once and then copied. */
static void
write_numbered(const struct line_style *style, const struct line_place *place,
               const struct batch *batch, struct selection rows, struct made_column *made)
{
	lines_add_prefix(&(struct line_style){ .null_after_name = style->null_after_name }, place,
	                 MARK_SELECTED, false, &made->bytes);

	/* The name is copied in fixed moves, which must not read where they write. */
	size_t size = made->bytes.length;
	char *to =
	    buffer_reserve(&made->bytes, TEXT_PADDING + rows.count * (size + DECIMAL_LONGEST + 1)) +
	    TEXT_PADDING;
	const char *name = made->bytes.data;

	for (size_t i = 0; i < rows.count; i++) {
		struct span *text = &made->texts[rows.rows[i]];

		text->start = to;
		to = write_decimal(copy_padded(to, name, size), batch->line_numbers[rows.rows[i]]);
		*to++ = MARK_SELECTED;
		text->end = to;
	}
}

void
prefix_write_rows(const struct line_style *style, struct line_place *place, struct batch *batch,
                  struct selection rows, struct made_column *made)
{
	size_t ends[BATCH_ROWS] = { 0 };

	assert(made->bytes.length == 0);
	if (style->numbers && !style->offsets && !style->initial_tab && !style->palette.enabled &&
	    place->width == 0) {
		write_numbered(style, place, batch, rows, made);
		return;
	}
	for (size_t i = 0; i < rows.count; i++) {
		prefix_write(style, place, batch, rows.rows[i], &made->bytes);
		ends[i] = made->bytes.length;
	}
	made_column_cut(made, rows, ends);
}
