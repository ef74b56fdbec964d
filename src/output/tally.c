#include "output/tally.h"

#include <stdlib.h>

#include "base/decimal.h"
#include "base/intern.h"
#include "output/chart.h"

struct tally {
	struct intern_table table;
	ARRAY(uint64_t) counts; /* by the keys' numbers */
	struct hash_secret secret;
};

struct tally *
tally_new(void)
{
	struct tally *tally = must(calloc(1, sizeof *tally));

	arc4random_buf(&tally->secret, sizeof tally->secret);
	tally->table.secret = &tally->secret;
	return tally;
}

void
tally_free(struct tally *tally)
{
	if (tally == NULL)
		return;
	intern_free(&tally->table);
	free(tally->counts.at);
	free(tally);
}

static void
add_count(struct tally *tally, const char *key, size_t length, uint64_t count)
{
	uint32_t number;

	if (!intern(&tally->table, key, length, &number))
		out_of_memory();
	if (number < tally->counts.count)
		tally->counts.at[number] += count;
	else if (!ARRAY_PUSH(&tally->counts, count))
		out_of_memory();
}

void
tally_add(struct tally *tally, const char *key, size_t length)
{
	add_count(tally, key, length, 1);
}

void
tally_merge(struct tally *into, struct tally *from)
{
	for (size_t i = 0; i < from->counts.count; i++)
		add_count(into, from->table.keys.at[i].bytes, from->table.keys.at[i].size,
		          from->counts.at[i]);
	intern_free(&from->table);
	from->counts.count = 0;
}

static int
compare_rows(const void *first, const void *second)
{
	const struct tally_row *a = first;
	const struct tally_row *b = second;

	if (a->count != b->count)
		return a->count > b->count ? -1 : 1;

	int order = memcmp(a->text, b->text, MIN(a->length, b->length));

	return order != 0 ? order : (a->length > b->length) - (a->length < b->length);
}

/*
 * Puts the first `top` rows in order, and returns how many there are. Whenever twice that many have
 * gathered, the later half is dropped, so a short list of many keys costs about one pass.
 */
static size_t
rank_rows(const struct tally *tally, size_t top, struct tally_row *rows)
{
	size_t count = 0;
	bool cut = false;

	for (size_t i = 0; i < tally->counts.count; i++) {
		const struct interned *key = &tally->table.keys.at[i];

		rows[count] = (struct tally_row){ tally->counts.at[i], key->bytes, key->size };
		if (!cut || compare_rows(&rows[count], &rows[top - 1]) < 0)
			count++;
		if (count == 2 * top) {
			qsort(rows, count, sizeof *rows, compare_rows);
			count = top;
			cut = true;
		}
	}
	qsort(rows, count, sizeof *rows, compare_rows);
	return MIN(count, top);
}

static void
print_row(const struct tally_row *row, const struct tally_style *style, struct buffer *out)
{
	bool json = style->format == FORMAT_JSON;
	size_t brace = json ? 1 : 0; /* the key's own, which the count takes over */

	if (json)
		buffer_add_string(out, "{\"_count\":");
	buffer_add_decimal(out, row->count);
	buffer_add_byte(out, json || style->format == FORMAT_CSV ? ',' : '\t');
	buffer_add(out, row->text + brace, row->length - brace);
	buffer_add_byte(out, (char)(style->format == FORMAT_NONE ? style->terminator : '\n'));
}

void
tally_print(const struct tally *tally, const struct tally_style *style, struct buffer *out)
{
	size_t top = MIN(style->top, tally->counts.count);

	if (top == 0)
		return;

	struct tally_row *rows = must(calloc(MIN(2 * top, tally->counts.count), sizeof *rows));
	size_t count = rank_rows(tally, top, rows);

	if (style->columns > 0 && style->format == FORMAT_NONE && style->terminator == '\n')
		chart_draw(rows, count, style->columns, style->color, out);
	else
		for (size_t i = 0; i < count; i++)
			print_row(&rows[i], style, out);
	free(rows);
}
