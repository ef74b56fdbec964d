#include "fields/missing_keys.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_REMEMBERED = 4096 }; /* a log may have no end of keys, such as ids */

static const struct missing_key *
find_slot(const struct missing_keys *missing, size_t slot)
{
	for (size_t i = 0; i < missing->keys.count; i++)
		if (missing->keys.at[i].slot == slot)
			return &missing->keys.at[i];
	return NULL;
}

void
missing_keys_add(struct missing_keys *missing, const char *name, size_t slot)
{
	if (find_slot(missing, slot) == NULL &&
	    !ARRAY_PUSH(&missing->keys, (struct missing_key){ name, slot, SIZE_MAX, "" }))
		out_of_memory();
}

static bool
is_absent(const struct field_reader *reader, size_t slot)
{
	return reader->details != NULL ? reader->details[slot].type == KEY_ABSENT
	                               : reader->match->spans[slot].start == NULL;
}

void
missing_keys_drop_found(struct missing_keys *missing, const struct field_reader *reader)
{
	size_t kept = 0;

	for (size_t i = 0; i < missing->keys.count; i++)
		if (is_absent(reader, missing->keys.at[i].slot) && kept++ < i)
			missing->keys.at[kept - 1] = missing->keys.at[i];
	missing->keys.count = kept;
}

static void
keep_nearer(struct missing_key *key, const char *name, size_t distance)
{
	if (distance < key->distance ||
	    (distance == key->distance && strcmp(name, key->nearest) < 0)) {
		key->distance = distance;
		snprintf(key->nearest, sizeof key->nearest, "%s", name);
	}
}

static bool
was_offered(struct missing_keys *missing, const char *name, size_t size)
{
	uint32_t number;

	if (missing->offered.keys.count == MOST_REMEMBERED) {
		intern_free(&missing->offered);
		missing->offered = (struct intern_table){ 0 };
	}

	size_t known = missing->offered.keys.count;

	if (!intern(&missing->offered, name, size, &number))
		out_of_memory();
	return number < known;
}

void
missing_keys_offer(void *context, const char *name, size_t size)
{
	struct missing_keys *missing = context;

	if (size == 0 || size > NEAREST_LONGEST || was_offered(missing, name, size))
		return;
	for (size_t i = 0; i < size; i++)
		if ((uint8_t)name[i] < ' ' || name[i] == 0x7F)
			return; /* it could upset a terminal */
	for (size_t i = 0; i < missing->keys.count; i++) {
		struct missing_key *key = &missing->keys.at[i];
		struct nearest nearest = nearest_to(key->name, strlen(key->name));

		nearest_offer(&nearest, name, size);
		keep_nearer(key, nearest.best, nearest.distance);
	}
}

void
missing_keys_merge(struct missing_keys *into, const struct missing_keys *from)
{
	size_t kept = 0;

	for (size_t i = 0; i < into->keys.count; i++) {
		struct missing_key key = into->keys.at[i];
		const struct missing_key *other = find_slot(from, key.slot);

		if (other != NULL) {
			keep_nearer(&key, other->nearest, other->distance);
			into->keys.at[kept++] = key;
		}
	}
	into->keys.count = kept;
}

void
missing_keys_warn(const struct missing_keys *missing, const char *format_name)
{
	for (size_t i = 0; i < missing->keys.count; i++) {
		const struct missing_key *key = &missing->keys.at[i];

		if (key->distance == SIZE_MAX)
			warnx("warning: no %s line has the key '%s'", format_name, key->name);
		else
			warnx("warning: no %s line has the key '%s'; the nearest is '%s'",
			      format_name, key->name, key->nearest);
	}
}

void
missing_keys_free(struct missing_keys *missing)
{
	free(missing->keys.at);
	intern_free(&missing->offered);
}
