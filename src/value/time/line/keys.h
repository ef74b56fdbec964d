/* keys.h: how likely a key of JSON or of a key=value pair is to hold the line's time. */
#ifndef VALUE_TIME_LINE_KEYS_H
#define VALUE_TIME_LINE_KEYS_H

#include <stdint.h>

#include "base/span.h"

/* The names that come before all others, in this order. Their ranks are their indexes. */
enum { FIRST_TIME_KEYS = 6 };
extern const char *const first_time_keys[FIRST_TIME_KEYS];

/* Of two keys, the one with the lower rank holds the time. Each of these starts a range. */
enum time_key_rank {
	RANK_LISTED = 10, /* a name that producers use for it, such as eventTime */
	RANK_DATE_AND_TIME = 90,
	RANK_OF_EVENT = 100,  /* its words say that it is the entry's time: logEntryTime */
	RANK_CREATED = 150,   /* created_at, which may also be that of a user or a file */
	RANK_SOME_TIME = 200, /* a time of something else, perhaps: clickTime */
	RANK_NO_TIME = 201,   /* its words say nothing of time, so only a full stamp counts */
	RANK_START = 220,
	RANK_LATER = 600,         /* when the entry was received, updated or ended */
	RANK_LATER_NO_TIME = 601, /* likewise, with no word of time, so only a full stamp counts */
	RANK_NEVER = 2000,        /* expires, uptime */
};

int time_key_rank(struct span key);

/* The ranks of some keys that were seen before. Zeroed, it is empty. */
struct time_key_cache {
	struct ranked_key {
		char key[29];
		uint8_t length;
		int16_t rank;
	} at[64];
};

/* As time_key_rank, and faster for the keys that a log repeats. */
int time_key_cached_rank(struct time_key_cache *, struct span key);

/* Whether the key only wraps its parent's value, as $date does in {"t":{"$date":...}}. */
bool time_key_is_wrapper(struct span key);

/* Keys that hold a part of the time, where a line has it in several. */
enum time_key_part { KEY_OF_DATE, KEY_OF_CLOCK, KEY_OF_ZONE, KEY_OF_NO_PART };
enum time_key_part time_key_part(struct span key);

#endif
