#include "base/nearest.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"

enum { SHORTEST_PREFIX = 3 };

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

/* The distance in half edits. If one name is a prefix of the other, it is at most 3. */
static size_t
distance_to(const struct nearest *nearest, const char *name, size_t length)
{
	size_t distance = 2 * edit_distance(nearest->given, nearest->length, name, length);
	size_t shorter = MIN(nearest->length, length);

	if (shorter >= SHORTEST_PREFIX && strncasecmp(nearest->given, name, shorter) == 0)
		return MIN(distance, 3);
	return distance;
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

	size_t distance = distance_to(nearest, name, length);

	if (distance < nearest->distance) {
		nearest->distance = distance;
		snprintf(nearest->best, sizeof nearest->best, "%.*s", (int)length, name);
	}
}

const char *
nearest_advice(struct nearest *nearest)
{
	nearest->advice[0] = '\0';
	if (nearest->distance <= nearest->length) /* at most half of the given name needs an edit */
		snprintf(nearest->advice, sizeof nearest->advice, "; did you mean '%s'?",
		         nearest->best);
	else if (!nearest->too_many && nearest->list[0] != '\0')
		snprintf(nearest->advice, sizeof nearest->advice, "; there %s %s",
		         strchr(nearest->list, ',') != NULL ? "are" : "is only", nearest->list);
	return nearest->advice;
}
