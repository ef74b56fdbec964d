#include "value/time/zone_names.h"

#include <stdlib.h>

#include "base/array.h"
#include "value/ascii.h"
#include "value/time/calendar.h"
#include "value/time/zone.h"

#define HOURS(count) ((int32_t)((count)*HOUR_SECONDS))

/* In place of an offset, for a name that is in common use for more than one zone. */
#define SEVERAL INT32_MAX

/*
 * The names of the tz database, and those that Java and Windows still write. One that is also a
 * common word in logs, such as Georgia's GET, must stay out.
 */
/* clang-format off */
static const struct zone_name {
	char name[ZONE_NAME_LONGEST + 1];
	int32_t offset;
} zone_names[] = {
	{ "UTC", 0 },            { "GMT", 0 },

	/* Europe */
	{ "WET", 0 },            { "WEST", HOURS(1) },    { "BST", HOURS(1) },
	{ "CET", HOURS(1) },     { "CEST", HOURS(2) },    { "MET", HOURS(1) },
	{ "MEST", HOURS(2) },    { "MEZ", HOURS(1) },     { "MESZ", HOURS(2) },
	{ "EET", HOURS(2) },     { "EEST", HOURS(3) },    { "MSK", HOURS(3) },
	{ "MSD", HOURS(4) },     { "TRT", HOURS(3) },

	/* The Americas */
	{ "NST", HOURS(-3.5) },  { "NDT", HOURS(-2.5) },  { "ADT", HOURS(-3) },
	{ "EST", HOURS(-5) },    { "EDT", HOURS(-4) },    { "CDT", HOURS(-5) },
	{ "MST", HOURS(-7) },    { "MDT", HOURS(-6) },    { "PST", HOURS(-8) },
	{ "PDT", HOURS(-7) },    { "AKST", HOURS(-9) },   { "AKDT", HOURS(-8) },
	{ "HST", HOURS(-10) },   { "HDT", HOURS(-9) },    { "BRT", HOURS(-3) },
	{ "BRST", HOURS(-2) },   { "ART", HOURS(-3) },    { "UYT", HOURS(-3) },
	{ "CLT", HOURS(-4) },    { "CLST", HOURS(-3) },   { "COT", HOURS(-5) },

	/* Africa */
	{ "WAT", HOURS(1) },     { "CAT", HOURS(2) },     { "SAST", HOURS(2) },
	{ "EAT", HOURS(3) },

	/* Asia */
	{ "IDT", HOURS(3) },     { "IRST", HOURS(3.5) },  { "GST", HOURS(4) },
	{ "PKT", HOURS(5) },     { "NPT", HOURS(5.75) },  { "ICT", HOURS(7) },
	{ "WIB", HOURS(7) },     { "WITA", HOURS(8) },    { "WIT", HOURS(9) },
	{ "HKT", HOURS(8) },     { "SGT", HOURS(8) },     { "MYT", HOURS(8) },
	{ "PHT", HOURS(8) },     { "JST", HOURS(9) },     { "KST", HOURS(9) },

	/* Australia and the Pacific */
	{ "AWST", HOURS(8) },    { "ACST", HOURS(9.5) },  { "ACDT", HOURS(10.5) },
	{ "AEST", HOURS(10) },   { "AEDT", HOURS(11) },   { "ChST", HOURS(10) },
	{ "NZST", HOURS(12) },   { "NZDT", HOURS(13) },

	{ "AMT", SEVERAL }, /* Amazon, Armenia */
	{ "AST", SEVERAL }, /* Atlantic, Arabia */
	{ "CST", SEVERAL }, /* Central, China, Cuba */
	{ "ECT", SEVERAL }, /* Ecuador, Central Europe */
	{ "IST", SEVERAL }, /* India, Ireland, Israel */
	{ "SST", SEVERAL }, /* Samoa, Singapore */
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
