#include "batch/batch.h"

#include <stdlib.h>

#include "base/digits.h"
#include "base/inline.h"

enum {
	UNREAD = UINT8_MAX, /* in place of a quantity's kind, or of whether a value is a time */
	LONGEST_FACT = 64,  /* the most bytes that a number or a time is spelled with */
};

/* What has been worked out for one column. The arrays are by row. */
struct column_cache {
	uint64_t generation;
	bool has_quantities; /* some rows have been read as such */
	struct quantities quantities;
	struct times times;

	/* For a fact */
	bool is_spelled;
	struct span texts[BATCH_ROWS];
	struct buffer spellings;
};

void
batch_init(struct batch *batch, const struct schema *schema, size_t stride, bool has_details)
{
	*batch = (struct batch){
		.schema = schema,
		.file_name = "",
		.stride = stride,
		.room = must(reallocarray(NULL, stride, BATCH_ROWS * sizeof *batch->room)),
		.caches = must(calloc(schema->fields.count, sizeof(struct column_cache *))),
	};
	if (has_details)
		batch->details = must(calloc(stride, BATCH_ROWS * sizeof *batch->details));
	batch_clear(batch);
}

void
batch_free(struct batch *batch)
{
	for (size_t i = 0; batch->caches != NULL && i < batch->schema->fields.count; i++) {
		if (batch->caches[i] != NULL)
			buffer_free(&batch->caches[i]->spellings);
		free(batch->caches[i]);
	}
	free(batch->caches);
	free(batch->room);
	free(batch->details);
	free(batch->captures.at);
	free(batch->capture_ends.at);
	free(batch->events.at);
	free(batch->event_ends.at);
}

void
batch_start(struct batch *batch, const struct text *text)
{
	batch->text = *text;
	batch->text_number++;
	batch->last_line = (struct line){ NULL, NULL, text->begin };
}

void
batch_start_like(struct batch *batch, const struct batch *other)
{
	batch_start(batch, &other->text);
	batch->offset = other->offset;
	batch->file_name = other->file_name;
	batch->stamps = other->stamps;
	batch->notes = other->notes;
}

#define FOUR_FROM(n) (n), (n) + 1, (n) + 2, (n) + 3
#define SIXTEEN_FROM(n) FOUR_FROM(n), FOUR_FROM((n) + 4), FOUR_FROM((n) + 8), FOUR_FROM((n) + 12)
#define SIXTY_FOUR_FROM(n)                                                                         \
	SIXTEEN_FROM(n), SIXTEEN_FROM((n) + 16), SIXTEEN_FROM((n) + 32), SIXTEEN_FROM((n) + 48)

void
batch_select_all(struct batch *batch)
{
	static const row_index all[] = { SIXTY_FOUR_FROM(0), SIXTY_FOUR_FROM(64),
		                         SIXTY_FOUR_FROM(128), SIXTY_FOUR_FROM(192) };

	static_assert(COUNT_OF(all) == BATCH_ROWS, "every row has its index");
	assert(batch->count <= BATCH_ROWS);
	batch->live = (struct selection){ all, batch->count };
}

/* Lines */

/* The line of a match that starts at `floor` or later. Its edges are often those of the match. */
static OUT_OF_LINE void
find_line(struct line *line, const struct text *text, const char *floor, struct span match)
{
	*line = match.end < text->end && *match.end == text->terminator
	            ? (struct line){ NULL, match.end, match.end + 1 }
	            : text_line_from(text, match.end);
	line->start = match.start == floor ? floor : text_line_start(text, floor, match.start);
}

/* The matches of a long line may fill many batches, so the last line is remembered. */
void
batch_find_lines(struct batch *batch)
{
	const struct text text = batch->text;
	const struct column matches = { batch->spans, .stride = batch->stride };
	const struct selection live = batch->live;
	struct line line = batch->last_line;

	for (size_t i = 0; i < live.count; i++) {
		struct line *place = &batch->lines[live.rows[i]];
		struct span match = column_text(matches, live.rows[i]);

		if (match.start == line.next && match.end < text.end &&
		    *match.end == text.terminator) {
			line = (struct line){ match.start, match.end, match.end + 1 };
		} else if (line.end == NULL || match.end > line.end) {
			find_line(place, &batch->text, line.next, match);
			line = *place;
		}
		*place = line;
	}
	batch->last_line = line;
	batch->has_lines = true;
}

/* Typed columns */

static OUT_OF_LINE struct column_cache *
renew_cache(struct batch *batch, size_t column)
{
	struct column_cache *cache = batch->caches[column];

	if (cache == NULL) {
		cache = batch->caches[column] = must(malloc(sizeof *cache));
		cache->spellings = (struct buffer){ 0 };
	}
	cache->generation = batch->generation;
	cache->is_spelled = cache->has_quantities = false;
	memset(cache->quantities.kinds, UNREAD, batch->count);
	memset(cache->times.is_time, UNREAD, batch->count);
	return cache;
}

static inline struct column_cache *
cache_of(struct batch *batch, size_t column)
{
	struct column_cache *cache = batch->caches[column];

	return cache != NULL && cache->generation == batch->generation ? cache
	                                                               : renew_cache(batch, column);
}

static bool
is_counting_fact(size_t column)
{
	return column == COLUMN_LINE_NUMBER || column == COLUMN_LINE_OFFSET ||
	       column == COLUMN_MATCH_OFFSET || column == COLUMN_PATTERN;
}

static uint64_t
count_of(struct batch *batch, size_t column, size_t row)
{
	switch (column) {
	case COLUMN_LINE_NUMBER:
		return batch->line_numbers[row];
	case COLUMN_LINE_OFFSET:
		return batch_offset(batch, batch_lines(batch)[row].start);
	case COLUMN_MATCH_OFFSET:
		return batch_offset(batch, batch_match(batch, row).start);
	default:
		assert(column == COLUMN_PATTERN);
		return (uint64_t)batch->patterns[row] + 1;
	}
}

const struct quantities *
batch_quantities(struct batch *batch, size_t column, struct selection selection)
{
	struct column_cache *cache = cache_of(batch, column);
	struct quantities *quantities = &cache->quantities;
	row_index unread[BATCH_ROWS];

	if (cache->has_quantities) {
		size_t count = 0;

		for (size_t i = 0; i < selection.count; i++)
			count = row_list_add_if(unread, count, selection.rows[i],
			                        quantities->kinds[selection.rows[i]] == UNREAD);
		selection = (struct selection){ unread, count };
	}
	cache->has_quantities = true;
	if (!is_counting_fact(column)) {
		struct column texts = batch_column(batch, column);

		quantity_parse_rows(quantities, texts.text, texts.stride, selection);
		return quantities;
	}
	for (size_t i = 0; i < selection.count; i++) {
		size_t row = selection.rows[i];

		quantities->values[row] =
		    (struct quantity){ { (int64_t)count_of(batch, column, row), 0 },
			               DECIMAL_EXACT };
		quantities->kinds[row] = QUANTITY_NUMBER;
	}
	return quantities;
}

const struct timestamp *
batch_time(struct batch *batch, size_t column, size_t row)
{
	struct column_cache *cache = cache_of(batch, column);

	if (cache->times.is_time[row] == UNREAD) {
		assert(column != COLUMN_TIME); /* a stage has set it for every live row */

		struct span text = batch_text(batch, column, row);

		cache->times.is_time[row] =
		    text.start != NULL &&
		    stamp_parse(batch->stamps, text.start, text.end, &cache->times.stamps[row]);
	}
	return cache->times.is_time[row] ? &cache->times.stamps[row] : NULL;
}

struct times *
batch_times(struct batch *batch)
{
	return &cache_of(batch, COLUMN_TIME)->times;
}

void
batch_set_time(struct batch *batch, size_t row, const struct timestamp *time)
{
	struct times *times = batch_times(batch);

	times->is_time[row] = time != NULL;
	times->stamps[row] = time != NULL ? *time : (struct timestamp){ .zone = TIMESTAMP_OFFSET };
}

/* Facts as text */

/* `spellings` has room for the text, so that it does not move those before. */
static struct span
spell_fact(struct batch *batch, size_t column, size_t row, struct buffer *spellings)
{
	const char *start = spellings->data + spellings->length;

	if (column == COLUMN_LINE_TEXT)
		return (struct span){ batch_lines(batch)[row].start, batch_lines(batch)[row].end };
	if (is_counting_fact(column))
		buffer_add_decimal(spellings, count_of(batch, column, row));
	else if (column == COLUMN_LEVEL && batch->levels[row] != LEVEL_NONE)
		buffer_add_string(spellings, level_names[batch->levels[row]]);
	else if (column == COLUMN_TIME && batch_time(batch, column, row) != NULL)
		timestamp_write(batch_time(batch, column, row), spellings);
	else
		return (struct span){ NULL, NULL };
	assert(spellings->data + spellings->length <= start + LONGEST_FACT);
	return (struct span){ start, spellings->data + spellings->length };
}

struct column
batch_spell(struct batch *batch, size_t column)
{
	static const struct span unset = { NULL, NULL };

	if (!column_is_fact(column))
		return (struct column){ &unset, NULL, 0 };

	struct column_cache *cache = cache_of(batch, column);
	struct buffer *spellings = &cache->spellings;
	struct column spelled = { cache->texts, NULL, column != COLUMN_FILE };

	if (cache->is_spelled)
		return spelled;
	cache->is_spelled = true;
	spellings->length = 0;
	buffer_reserve(spellings, (batch->live.count + 1) * LONGEST_FACT);
	if (column == COLUMN_FILE) {
		buffer_add_string(spellings, batch->file_name);
		cache->texts[0] = buffer_span(spellings);
		return spelled;
	}
	for (size_t i = 0; i < batch->live.count; i++)
		cache->texts[batch->live.rows[i]] =
		    spell_fact(batch, column, batch->live.rows[i], spellings);
	return spelled;
}

/* Lists */

size_t
batch_captures(const struct batch *batch, size_t column, size_t row, const struct span **captures)
{
	size_t index = row * batch->stride + batch->schema->fields.at[column].slot;

	assert(index < batch->capture_ends.count);

	size_t first = index > 0 ? batch->capture_ends.at[index - 1] : 0;

	*captures = batch->captures.at + first;
	return batch->capture_ends.at[index] - first;
}

size_t
batch_events(const struct batch *batch, size_t row, const struct rx_event **events)
{
	assert(row < batch->event_ends.count);

	size_t first = row > 0 ? batch->event_ends.at[row - 1] : 0;

	*events = batch->events.at + first;
	return batch->event_ends.at[row] - first;
}
