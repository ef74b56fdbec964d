#include "parse/json/members.h"

#include <stdlib.h>

#include "parse/json/reader.h"
#include "parse/json/token.h"

/* The open object at this depth, which is known to be a member. It is the last one there. */
static struct json_member *
open_member(struct json_members *members, size_t depth)
{
	struct json_member *member = &members->list.at[members->list.count - 1];

	while (member->depth != depth)
		member--;
	return member;
}

/* Drops the member that the open object already has for this key, if any, with those inside it. */
static void
drop_duplicate(struct json_members *members, const struct key_node *node, size_t depth)
{
	struct json_member *list = members->list.at;
	size_t count = members->list.count, next_sibling = count;

	for (size_t i = count; i-- > 0 && list[i].depth >= depth;) {
		if (list[i].depth > depth)
			continue;
		if (list[i].node == node) {
			memmove(&list[i], &list[next_sibling],
			        (count - next_sibling) * sizeof *list);
			members->list.count -= next_sibling - i;
			return;
		}
		next_sibling = i;
	}
}

/* Notes the key just read, inside `parent`, if it leads to a wanted one. Returns its node. */
static const struct key_node *
add_member(struct json_members *members, const struct json_reader *reader,
           const struct key_node *parent, size_t depth)
{
	members->key.length = 0;

	struct span key = json_reader_key(reader, &members->key);
	const struct key_node *node = keyset_find(parent, key.start, (size_t)(key.end - key.start));

	if (node == NULL)
		return NULL;
	drop_duplicate(members, node, depth);
	ARRAY_ADD(&members->list, (struct json_member){ node, depth, reader->value });
	return node;
}

/* Reads from inside the line's opening brace to its end, and lists its members. */
static bool
read_object(struct json_members *members, const struct key_node *root, struct json_reader *reader)
{
	/* The innermost open object that is the line or a member, and the depth of its keys. */
	const struct key_node *parent = root;
	size_t parent_depth = 1;

	members->list.count = 0;
	while (reader->depth > 0) {
		size_t depth = reader->depth;
		enum json_event event = json_read_past_arrays(reader);

		if (event == JSON_FAILED)
			return false;
		if (depth == parent_depth && event != JSON_CLOSE) {
			const struct key_node *node = add_member(members, reader, parent, depth);

			if (node != NULL && event == JSON_OPEN)
				parent = node, parent_depth++;
		} else if (depth == parent_depth && depth > 1) {
			open_member(members, --parent_depth)->value.end = reader->at;
			parent = depth > 2 ? open_member(members, depth - 2)->node : root;
		}
	}
	return true;
}

/* Reads up to the line's fault, and returns the reason; NULL if there is none. */
static const char *
read_line(struct json_members *members, const struct key_node *root, struct json_reader *reader)
{
	if (json_next_token(&reader->at, reader->end) != '{')
		return "not a JSON object";
	json_read(reader);
	if (read_object(members, root, reader)) {
		json_next_token(&reader->at, reader->end);
		return reader->at != reader->end ? "text after the JSON object" : NULL;
	}
	if (reader->at == reader->end)
		return "the JSON object is cut short";
	if (reader->depth == JSON_DEEPEST && (*reader->at == '{' || *reader->at == '['))
		return json_too_deep;
	return "malformed JSON";
}

struct key_fault
json_members_find(struct json_members *members, const struct key_node *root, struct span line)
{
	struct json_reader reader;

	json_reader_start(&reader, utf8_skip_lead(line.start, line.end), line.end);

	const char *reason = read_line(members, root, &reader);

	return (struct key_fault){ (size_t)(reader.at - line.start), reason };
}

void
json_members_free(struct json_members *members)
{
	free(members->list.at);
	buffer_free(&members->key);
}
