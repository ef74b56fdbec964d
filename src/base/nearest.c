#include "base/nearest.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/span.h"

enum {
	SHORTEST_PREFIX = 3,
	LETTERS_PER_EDIT = 3, /* a near name takes at most one edit for so many letters */
	MOST_EDITS = 3,

	/* Distances, in half edits */
	PART_DISTANCE = 3, /* one name starts the other, or is its last dotted part */
	SYNONYM_DISTANCE = 3,
};

/* Each row has the names that logs give to one thing. */
static const char *const synonyms[] = {
	"time,ts,timestamp,@timestamp,@t,datetime,date,time_local,time_iso8601",
	"level,lvl,severity,loglevel,levelname,log.level",
	"message,msg",
	"client,ip,client_ip,clientip,remote_addr,remote_ip",
	"status,code,status_code,statusCode",
	"path,url,uri,request_uri",
	"agent,ua,user_agent,http_user_agent",
	"bytes,size,body_bytes_sent",
};

struct nearest
nearest_to(const char *given, size_t length)
{
	return (struct nearest){ .given = given, .length = length, .distance = SIZE_MAX };
}

static bool
alike(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`. */
static size_t
edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
	size_t rows[3][NEAREST_LONGEST + 1] = { 0 };

	for (size_t i = 0; i <= a_length; i++) {
		size_t *row = rows[i % 3];
		const size_t *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];

		for (size_t j = 0; j <= b_length; j++) {
			if (i == 0 || j == 0) {
				row[j] = i + j;
				continue;
			}
			row[j] = MIN(MIN(row[j - 1], above[j]) + 1,
			             above[j - 1] + !alike(a[i - 1], b[j - 1]));
			if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) &&
			    alike(a[i - 2], b[j - 1]))
				row[j] = MIN(row[j], two_above[j - 2] + 1);
		}
	}
	return rows[a_length % 3][b_length];
}

static bool
is_listed(struct span name, const char *list)
{
	while (list != NULL)
		if (span_compare(name, span_take_item(&list)) == 0)
			return true;
	return false;
}

static bool
are_synonyms(struct span a, struct span b)
{
	for (size_t i = 0; i < COUNT_OF(synonyms); i++)
		if (is_listed(a, synonyms[i]) && is_listed(b, synonyms[i]))
			return true;
	return false;
}

/* Whether `name` is `last` inside an object, as http.status is for status. */
static bool
is_nested(struct span name, struct span last)
{
	size_t length = span_length(last);

	return span_length(name) > length && *(name.end - length - 1) == '.' &&
	       strncasecmp(name.end - length, last.start, length) == 0;
}

/* The distance in half edits; SIZE_MAX if the name is not near. */
static size_t
distance_to(struct span given, struct span name)
{
	size_t distance = is_nested(name, given)      ? PART_DISTANCE
	                  : are_synonyms(given, name) ? SYNONYM_DISTANCE
	                                              : SIZE_MAX;

	/* Leading parts that both have, such as -- or http., do not make the rest any nearer. */
	for (const char *a = given.start, *b = name.start;
	     a < given.end && b < name.end && *a == *b; a++, b++)
		if (*a == '-' || *a == '.') {
			given.start = a + 1;
			name.start = b + 1;
		}

	size_t length = span_length(given), shorter = MIN(length, span_length(name));
	size_t edits = edit_distance(given.start, length, name.start, span_length(name));

	if (shorter >= SHORTEST_PREFIX && strncasecmp(given.start, name.start, shorter) == 0)
		distance = PART_DISTANCE;
	return edits <= MIN(length / LETTERS_PER_EDIT, MOST_EDITS) ? MIN(distance, 2 * edits)
	                                                           : distance;
}

static void
add_to_list(struct nearest *nearest, const char *name, size_t length)
{
	size_t used = strlen(nearest->list), room = sizeof nearest->list - used;

	nearest->too_many |= length + sizeof ", " > room;
	if (!nearest->too_many)
		snprintf(nearest->list + used, room, "%s%.*s", used > 0 ? ", " : "", (int)length,
		         name);
}

void
nearest_offer(struct nearest *nearest, const char *name, size_t length)
{
	add_to_list(nearest, name, length);
	if (length > NEAREST_LONGEST || nearest->length > NEAREST_LONGEST)
		return;

	size_t distance =
	    distance_to((struct span){ nearest->given, nearest->given + nearest->length },
	                (struct span){ name, name + length });

	if (distance < nearest->distance) {
		nearest->distance = distance;
		snprintf(nearest->best, sizeof nearest->best, "%.*s", (int)length, name);
	}
}

const char *
nearest_advice(struct nearest *nearest)
{
	nearest->advice[0] = '\0';
	if (nearest->distance != SIZE_MAX)
		snprintf(nearest->advice, sizeof nearest->advice, "; did you mean '%s'?",
		         nearest->best);
	else if (!nearest->too_many && nearest->list[0] != '\0')
		snprintf(nearest->advice, sizeof nearest->advice, "; there %s %s",
		         strchr(nearest->list, ',') != NULL ? "are" : "is only", nearest->list);
	return nearest->advice;
}
