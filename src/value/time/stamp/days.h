/*
 * days.h: saves decoding the date of each stamp. For use inside value/.
 *
 * Of 2025-03-01T12:34:56.789+01:00, only the clock and its fraction change from line to line. With
 * those digits masked off, the text is the key to a small hash table, which holds the stamp of that
 * day's first second. For Unix time, a "day" is the 100,000 seconds that share all but five digits.
 *
 * A day enters the table only if its first and its last second decode alike, so the table never
 * changes a result: on the day that summer time starts, say, each stamp is decoded in full.
 */
#ifndef VALUE_TIME_STAMP_DAYS_H
#define VALUE_TIME_STAMP_DAYS_H

#include "base/vector.h"
#include "value/number/swar.h"
#include "value/time/stamp/layout.h"

enum { STAMP_SHAPE_BYTES = 48, STAMP_DAY_BITS = 8, UNIX_CLOCK_DIGITS = 5 };

_Static_assert(STAMP_SHAPE_BYTES % VEC_WIDTH == 0, "a shape is whole vectors");

/* Whether each byte i of the text is from lowest[i] to lowest[i] + range[i]. */
static inline bool
stamp_bytes_fit(const char *text, const uint8_t *lowest, const uint8_t *range)
{
	vec fits = vec_splat(0xFF);

#pragma GCC unroll 3
	for (ptrdiff_t i = 0; i < STAMP_SHAPE_BYTES; i += VEC_WIDTH)
		fits = vec_and(fits,
		               vec_at_most(vec_subtract(vec_load(text + i), vec_load(lowest + i)),
		                           vec_load(range + i)));
	return vec_mask(fits) == vec_mask(vec_splat(0xFF));
}

/* What the table needs to know of one layout. */
struct day_layout {
	/* How far each byte may be above that of the day's first stamp. It is 0 for the key. */
	uint8_t range[STAMP_SHAPE_BYTES];
	uint64_t id; /* It tells the layout from all others, and is 0 if the table cannot serve. */
	bool is_unix;
	uint32_t clock, fraction; /* their offsets */
};

struct stamp_day {
	uint8_t lowest[STAMP_SHAPE_BYTES]; /* the text of `first` */
	uint64_t layout_id;
	struct timestamp first;
};

/* Zeroed, it is empty and ready. */
struct stamp_days {
	struct stamp_day *table; /* NULL until a day is learnt */
	uint64_t last_id;
	unsigned offers;
};

struct day_layout stamp_days_new_layout(struct stamp_days *, const struct stamp_layout *);

/* Empties the table. That is needed when the context changes in a way that bears on results. */
void stamp_days_free(struct stamp_days *);

/* For a stamp that the table could not read, and stamp_decode could. Its day may be learnt. */
void stamp_days_offer(struct stamp_days *, const char *match, const struct stamp_layout *,
                      const struct day_layout *, struct stamp_context *);

static inline size_t
stamp_day_hash(const struct day_layout *layout, const char *match)
{
	typedef uint8_t bytes __attribute__((vector_size(16), aligned(1), may_alias));
	typedef uint64_t words __attribute__((vector_size(16)));
	const uint64_t golden_ratio = 0x9E3779B97F4A7C15;
	const bytes *text = (const bytes *)match, *range = (const bytes *)layout->range;
	words sum = (words)(text[0] & (range[0] == 0)) + (words)(text[1] & (range[1] == 0)) +
	            (words)(text[2] & (range[2] == 0));

	return (sum[0] * golden_ratio + sum[1]) * golden_ratio >> (64 - STAMP_DAY_BITS);
}

/* The seconds of hh:mm:ss. One multiplication puts the three numbers into bytes 0, 3 and 6. */
static inline uint64_t
stamp_clock_seconds(const char *clock)
{
	uint64_t numbers = (load_word(clock) & 0x0F0F000F0F000F0F) * (10 << 8 | 1) >> 8;

	return (numbers & 0xFF) * HOUR_SECONDS + (numbers >> 24 & 0xFF) * MINUTE_SECONDS +
	       (numbers >> 48 & 0xFF);
}

/*
 * Reads the text as a stamp of the layout, if it is one whose day is in the table. The text may be
 * anything, with TEXT_PADDING after it. With false, the stamp is not changed.
 */
static ALWAYS_INLINE bool
stamp_days_read(const struct stamp_days *days, const struct day_layout *layout, const char *match,
                struct timestamp *stamp)
{
	if (days->table == NULL || layout->id == 0)
		return false;

	const struct stamp_day *day = &days->table[stamp_day_hash(layout, match)];
	const char *clock = match + layout->clock;
	uint64_t seconds =
	    layout->is_unix ? swar_read(clock, UNIX_CLOCK_DIGITS) : stamp_clock_seconds(clock);

	if (day->layout_id != layout->id || !stamp_bytes_fit(match, day->lowest, layout->range) ||
	    (!layout->is_unix && seconds >= DAY_SECONDS))
		return false;
	*stamp = day->first;
	stamp->clock = day->first.clock + (int64_t)seconds;
	if (day->first.places > 0)
		stamp->billionths = swar_billionths(match + layout->fraction, day->first.places);
	return true;
}

#endif
