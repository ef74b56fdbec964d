/* transliteration.c: a table where bytes map to bytes, and a list for characters past ASCII. */
#include "sed/transliteration.h"

#include "base/utf8.h"

struct y_character {
	char bytes[UTF8_LONGEST];
	uint32_t width;
};

struct y_pair {
	struct y_character from, to;
};

struct transliteration {
	bool listed[256]; /* by first byte: the character must be looked up in `pairs` */
	char table[256];  /* what each other byte becomes */
	struct y_pair *pairs;
	size_t count;
};

static struct y_character
take_character(const char **at, const char *end, bool bytes)
{
	struct y_character character = { .width = bytes ? 1 : utf8_decode(*at, end).width };

	for (uint32_t i = 0; i < character.width; i++)
		character.bytes[i] = (*at)[i];
	*at += character.width;
	return character;
}

/* Of two entries for one character, GNU sed takes the first in UTF-8 and the last otherwise. */
static void
fill_table(struct transliteration *map, bool bytes)
{
	for (size_t i = 0; i < sizeof map->table; i++)
		map->table[i] = (char)i;
	for (size_t i = 0; i < map->count; i++) {
		const struct y_pair *pair = &map->pairs[bytes ? i : map->count - 1 - i];
		uint8_t from = (uint8_t)pair->from.bytes[0];

		map->table[from] = pair->to.bytes[0];
		map->listed[from] = pair->to.width > 1;
		if (!bytes && from >= 0x80) /* then characters must be told from stray bytes */
			memset(map->listed + 0x80, true, 0x80);
	}
}

struct transliteration *
transliteration_new(struct arena *arena, const struct buffer *from, const struct buffer *to,
                    bool bytes)
{
	struct transliteration *map = must(arena_alloc(arena, 1, sizeof *map));
	const char *source = from->data, *source_end = source + from->length;
	const char *target = to->data, *target_end = target + to->length;

	map->pairs = must(arena_alloc(arena, from->length + 1, sizeof *map->pairs));
	for (; source < source_end && target < target_end; map->count++) {
		map->pairs[map->count].from = take_character(&source, source_end, bytes);
		map->pairs[map->count].to = take_character(&target, target_end, bytes);
	}
	fill_table(map, bytes);
	return source == source_end && target == target_end ? map : NULL;
}

static struct y_character
look_up(const struct transliteration *map, struct y_character character)
{
	for (size_t i = 0; i < map->count; i++)
		if (memcmp(&map->pairs[i].from, &character, sizeof character) == 0)
			return map->pairs[i].to;
	return character;
}

void
transliterate(const struct transliteration *map, const char *at, const char *end,
              struct buffer *out)
{
	while (at < end) {
		char *to = buffer_reserve(out, (size_t)(end - at));

		while (at < end && !map->listed[(uint8_t)*at])
			*to++ = map->table[(uint8_t)*at++];
		out->length = (size_t)(to - out->data);
		if (at == end)
			break;

		struct y_character mapped = look_up(map, take_character(&at, end, false));

		buffer_add(out, mapped.bytes, mapped.width);
	}
}
