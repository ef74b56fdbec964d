/* zone_names.h: what the abbreviation of a time zone means, such as CEST or PST. */
#ifndef VALUE_TIME_ZONE_NAMES_H
#define VALUE_TIME_ZONE_NAMES_H

#include <stdint.h>

#include "base/span.h"

enum { ZONE_NAME_LONGEST = 5 };

/* Whether the name is Z, UTC or another that means UTC whatever TZ is. */
bool zone_name_is_utc(struct span name);

/* Whether the word is an abbreviation that is listed, or that the variable TZ spells out. */
bool zone_name_is_known(struct span word);

/*
 * Gives the seconds east of UTC that the name means around a clock value: as TZ uses it, or else by
 * its one common meaning. False if it has several meanings, or none.
 */
bool zone_name_offset(struct span name, int64_t clock, int32_t *offset);

/* The first two letters of all known names, for a quick way to tell that a word is none. */
struct zone_name_starts {
	uint32_t second_by_first[32]; /* both letters are taken modulo 32 */
};

void zone_name_starts_init(struct zone_name_starts *);

static inline bool
zone_name_may_start(const struct zone_name_starts *starts, const char *word)
{
	return starts->second_by_first[word[0] & 31] >> (word[1] & 31) & 1;
}

#endif
