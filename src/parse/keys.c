#include "parse/keys.h"

#include <assert.h>
#include <stdlib.h>

#define SPELLED(number) #number
#define SPELLED_VALUE(macro) SPELLED(macro)

const char json_too_deep[] = "JSON is nested deeper than the limit of " SPELLED_VALUE(JSON_DEEPEST);

static void
add_edge(struct keyset *set, struct key_node *ancestor, const char *key, size_t size,
         struct key_node *node)
{
	struct key_edge **bucket = &ancestor->below[key_bucket(key, size)];
	struct key_edge *edge =
	    must(arena_alloc(&set->arena, 1, sizeof *edge + size + TEXT_PADDING));

	*edge = (struct key_edge){ *bucket, node, size };
	memcpy(edge->key, key, size);
	*bucket = edge;
	ancestor->has_below = true;
}

/* Finds or makes the node of a padded name. Those of its parts before a dot exist. */
static struct key_node *
node_of(struct keyset *set, const char *name, size_t size)
{
	struct key_node *node = keyset_find(&set->root, name, size);

	if (node != NULL)
		return node;
	node = must(arena_alloc(&set->arena, 1, sizeof *node));
	node->index = KEY_NOT_WANTED;
	node->number = set->node_count++;
	add_edge(set, &set->root, name, size, node);
	for (size_t i = 0; i < size; i++)
		if (name[i] == '.')
			add_edge(set, keyset_find(&set->root, name, i), &name[i + 1], size - i - 1,
			         node);
	return node;
}

void
keyset_add(struct keyset *set, const char *name, size_t size, size_t index)
{
	char *padded = must(arena_alloc(&set->arena, 1, size + TEXT_PADDING));

	memcpy(padded, name, size);
	for (size_t i = 0; i < size; i++)
		if (name[i] == '.')
			node_of(set, padded, i);

	struct key_node *node = node_of(set, padded, size);

	assert(node->index == KEY_NOT_WANTED);
	node->index = index;
	ARRAY_ADD(&set->wanted, node);
}

void
keyset_free(struct keyset *set)
{
	free(set->wanted.at);
	arena_free(&set->arena);
	*set = (struct keyset){ 0 };
}

void
key_list_free(struct key_list *list)
{
	free(list->entries.at);
	buffer_free(&list->scratch);
	*list = (struct key_list){ 0 };
}

void
key_list_reset(struct key_list *list, size_t size)
{
	list->entries.count = 0;
	list->scratch.length = 0;
	buffer_reserve(&list->scratch, size);
}

void
key_list_add(struct key_list *list, const struct key_entry *entry)
{
	ARRAY_ADD(&list->entries, *entry);
}

static int
compare_keys(const struct key_entry *a, const struct key_entry *b)
{
	ptrdiff_t size = a->key.end - a->key.start, other = b->key.end - b->key.start;

	if (size != other)
		return size < other ? -1 : 1;
	return memcmp(a->key.start, b->key.start, (size_t)size);
}

/* For qsort, on pointers into one list: by key, then by position. */
static int
compare_entries(const void *one, const void *other)
{
	const struct key_entry *a = *(struct key_entry *const *)one;
	const struct key_entry *b = *(struct key_entry *const *)other;
	int order = compare_keys(a, b);

	return order != 0 ? order : (a > b) - (a < b);
}

/* Whether two keys are alike. For a long list, where trying pairs could be slow, always true. */
static bool
may_have_duplicates(const struct key_list *list)
{
	enum { LONGEST_TRIED = 128 };
	uint64_t seen[64] = { 0 }; /* a row for each length, a bit for each last byte, mod 64 */

	if (list->entries.count > LONGEST_TRIED)
		return true;
	for (size_t i = 0; i < list->entries.count; i++) {
		const struct key_entry *entry = &list->entries.at[i];
		size_t size = (size_t)(entry->key.end - entry->key.start);
		uint64_t bit = UINT64_C(1) << (size > 0 ? entry->key.end[-1] & 63 : 0);

		if (seen[size % 64] & bit)
			for (size_t earlier = 0; earlier < i; earlier++)
				if (compare_keys(&list->entries.at[earlier], entry) == 0)
					return true;
		seen[size % 64] |= bit;
	}
	return false;
}

void
key_list_merge_duplicates(struct key_list *list)
{
	if (!may_have_duplicates(list))
		return;

	size_t count = list->entries.count;
	struct key_entry **sorted = must(calloc(count, sizeof(struct key_entry *)));

	for (size_t i = 0; i < count; i++)
		sorted[i] = &list->entries.at[i];
	qsort(sorted, count, sizeof(struct key_entry *), compare_entries);
	for (size_t first = 0, i = 1; i < count; i++) {
		if (compare_keys(sorted[first], sorted[i]) != 0) {
			first = i;
			continue;
		}
		*sorted[first] = *sorted[i];
		sorted[i]->detail.type = TYPE_ABSENT;
	}
	free(sorted);
	list->entries.count = 0;
	for (size_t i = 0; i < count; i++)
		if (list->entries.at[i].detail.type != TYPE_ABSENT)
			list->entries.at[list->entries.count++] = list->entries.at[i];
}
