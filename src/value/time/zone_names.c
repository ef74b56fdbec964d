#include "value/time/zone_names.h"

#include <stdlib.h>

#include "base/array.h"
#include "value/ascii.h"
#include "value/time/calendar.h"
#include "value/time/zone.h"
#include "value/time/zone_list.h"

/* In place of an offset, for a name that is in common use for more than one zone. */
#define SEVERAL INT32_MAX

#define OF_ONE_MEANING(name, hours) { name, (int32_t)((hours)*HOUR_SECONDS) },
#define OF_SEVERAL_MEANINGS(name, meanings) { name, SEVERAL },

/* clang-format off */
static const struct zone_name {
	char name[ZONE_NAME_LONGEST + 1];
	int32_t offset;
} zone_names[] = {
	ZONES_OF_ONE_MEANING(OF_ONE_MEANING)
	ZONES_OF_SEVERAL_MEANINGS(OF_SEVERAL_MEANINGS)
};
/* clang-format on */

static const struct zone_name *
find_listed(struct span word)
{
	char name[sizeof zone_names->name] = "";

	if (span_length(word) == 0 || span_length(word) > ZONE_NAME_LONGEST)
		return NULL;
	memcpy(name, word.start, span_length(word));
	for (size_t i = 0; i < COUNT_OF(zone_names); i++)
		if (memcmp(zone_names[i].name, name, sizeof name) == 0)
			return &zone_names[i];
	return NULL;
}

/*
 * Steps to the next name in a TZ that gives its own rules, as in "XST-3XDT,M3.5.0,M10.5.0". Start
 * with an unset span. Looking at the variable spares most runs from loading the zone.
 */
static bool
next_name_in_variable(struct span *name)
{
	const char *at = name->end != NULL ? name->end : getenv("TZ");

	if (at == NULL || (name->end == NULL && at[strcspn(at, "/0123456789")] == '/'))
		return false;
	while (*at != '\0' && *at != ',' && !ascii_is_letter(*at))
		at++;
	for (name->start = at; ascii_is_letter(*at);)
		at++;
	name->end = at;
	return span_length(*name) >= 3;
}

bool
zone_name_is_utc(struct span name)
{
	return span_is(name, "Z") || span_is(name, "z") || span_is(name, "UTC") ||
	       span_is(name, "GMT");
}

bool
zone_name_is_known(struct span word)
{
	if (find_listed(word) != NULL)
		return true;
	for (struct span name = { 0 }; next_name_in_variable(&name);)
		if (span_equals(name, word) && ascii_is_upper(word.start[1]))
			return span_length(word) <= ZONE_NAME_LONGEST;
	return false;
}

bool
zone_name_offset(struct span name, int64_t clock, int32_t *offset)
{
	const struct zone_name *listed = find_listed(name);

	if (zone_uses_name(name, clock, offset))
		return true;
	if (listed == NULL || listed->offset == SEVERAL)
		return false;
	*offset = listed->offset;
	return true;
}

static void
add_start(struct zone_name_starts *starts, const char *name)
{
	starts->second_by_first[name[0] & 31] |= UINT32_C(1) << (name[1] & 31);
}

void
zone_name_starts_init(struct zone_name_starts *starts)
{
	*starts = (struct zone_name_starts){ 0 };
	for (size_t i = 0; i < COUNT_OF(zone_names); i++)
		add_start(starts, zone_names[i].name);
	for (struct span name = { 0 }; next_name_in_variable(&name);)
		add_start(starts, name.start);
}
