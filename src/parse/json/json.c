/*
 * json.c: the scanner. A line of a known shape is read by shapes.h. Any other is parsed in
 * full, which finds its wanted keys or its fault, and then its shape is learnt.
 */
#include "parse/json/json.h"

#include <stdlib.h>

#include "parse/json/reader.h"
#include "parse/json/shapes.h"
#include "parse/json/token.h"

#define SPELLED(number) #number
#define SPELLED_VALUE(macro) SPELLED(macro)

/* A key of the line that is wanted, or under which a wanted one may be nested. */
struct json_member {
	const struct key_node *node;
	size_t depth; /* 1 for the line's own keys */
	struct span value;
	size_t first_step,
	    last_step; /* the steps of the shape in which the value starts and ends */
};

struct json_scanner {
	const struct keyset *keys;
	struct span *spans;
	struct key_detail *details;
	struct buffer scratch; /* unescaped values */
	struct key_fault fault;

	json_matcher *matcher;
	struct json_shapes shapes;
	bool learns;
	size_t misses;
	struct json_match match;

	/* For a full parse. */
	ARRAY(struct json_member) members; /* in the line's order, less those that were replaced */
	struct buffer key;                 /* an unescaped key */
	size_t leaf_count;                 /* may be more than `leaves` holds */
	struct json_leaf leaves[JSON_MOST_LEAVES];
};

struct json_scanner *
json_scanner_new(const struct keyset *keys, struct span *spans, struct key_detail *details)
{
	struct json_scanner *scanner = must(calloc(1, sizeof *scanner));

	scanner->keys = keys;
	scanner->spans = spans;
	scanner->details = details;
	scanner->matcher = json_shapes_matcher(true);
	scanner->learns = true;
	return scanner;
}

void
json_scanner_free(struct json_scanner *scanner)
{
	if (scanner == NULL)
		return;
	json_shapes_free(&scanner->shapes);
	buffer_free(&scanner->scratch);
	buffer_free(&scanner->key);
	free(scanner->members.at);
	free(scanner);
}

void
json_scanner_forgo(struct json_scanner *scanner, enum json_fast_path path)
{
	if (path == JSON_WIDE_VECTORS) {
		scanner->matcher = json_shapes_matcher(false);
	} else {
		scanner->learns = false;
		json_shapes_free(&scanner->shapes);
	}
}

size_t
json_shape_misses(const struct json_scanner *scanner)
{
	return scanner->misses;
}

struct key_fault
json_fault(const struct json_scanner *scanner)
{
	return scanner->fault;
}

/* Room for the strings of a line, such that none moves the others; NULL if they need none. */
static inline struct buffer *
scratch_for(struct json_scanner *scanner, bool escaped, const char *start, const char *end)
{
	if (!escaped)
		return NULL;
	scanner->scratch.length = 0;
	buffer_reserve(&scanner->scratch, (size_t)(end - start));
	return &scanner->scratch;
}

/* The full parse. */

/* The last member at this depth, which is the open object there; NULL for the line itself. */
static struct json_member *
open_member(struct json_scanner *scanner, size_t depth)
{
	for (size_t i = scanner->members.count; depth > 0 && i-- > 0;)
		if (scanner->members.at[i].depth == depth)
			return &scanner->members.at[i];
	return NULL;
}

/* Drops the member that the open object already has for this key, if any, with those inside it. */
static void
drop_duplicate(struct json_scanner *scanner, const struct key_node *node, size_t depth)
{
	struct json_member *members = scanner->members.at;
	size_t count = scanner->members.count, next_sibling = count;

	for (size_t i = count; i-- > 0 && members[i].depth >= depth;) {
		if (members[i].depth > depth)
			continue;
		if (members[i].node == node) {
			memmove(&members[i], &members[next_sibling],
			        (count - next_sibling) * sizeof *members);
			scanner->members.count -= next_sibling - i;
			return;
		}
		next_sibling = i;
	}
}

/* Notes the key just read, inside `parent`, if it leads to a wanted one. Returns its node. */
static const struct key_node *
add_member(struct json_scanner *scanner, const struct json_reader *reader,
           const struct key_node *parent, size_t depth)
{
	scanner->key.length = 0;

	struct span key = json_reader_key(reader, &scanner->key);
	const struct key_node *node = keyset_find(parent, key.start, (size_t)(key.end - key.start));

	if (node == NULL)
		return NULL;
	drop_duplicate(scanner, node, depth);
	if (!ARRAY_PUSH(&scanner->members,
	                (struct json_member){ node, depth, reader->value, scanner->leaf_count,
	                                      scanner->leaf_count + 1 }))
		out_of_memory();
	return node;
}

/* Ends the open member at this depth, and returns the node of the object around it. */
static const struct key_node *
close_member(struct json_scanner *scanner, size_t depth, const char *end)
{
	struct json_member *member = open_member(scanner, depth);

	member->value.end = end;
	member->last_step = scanner->leaf_count;
	member = open_member(scanner, depth - 1);
	return member != NULL ? member->node : &scanner->keys->root;
}

static void
add_leaf(struct json_scanner *scanner, const struct json_reader *reader)
{
	if (scanner->leaf_count < JSON_MOST_LEAVES)
		scanner->leaves[scanner->leaf_count] =
		    (struct json_leaf){ reader->value, reader->depth };
	scanner->leaf_count++;
}

/* Reads from inside the line's opening brace to its end, and lists its members and leaves. */
static bool
read_object(struct json_scanner *scanner, struct json_reader *reader)
{
	/* The innermost open object that is the line or a member, and the depth of its keys. */
	const struct key_node *parent = &scanner->keys->root;
	size_t parent_depth = 1;

	scanner->members.count = scanner->leaf_count = 0;
	while (reader->depth > 0) {
		size_t depth = reader->depth;
		enum json_event event = json_read(reader);

		if (event == JSON_OPEN && *reader->value.start == '[')
			event = json_read_rest(reader);
		if (event == JSON_FAILED)
			return false;
		if (depth == parent_depth && event != JSON_CLOSE) {
			const struct key_node *node = add_member(scanner, reader, parent, depth);

			if (node != NULL && event == JSON_OPEN)
				parent = node, parent_depth++;
		} else if (depth == parent_depth && depth > 1) {
			parent = close_member(scanner, --parent_depth, reader->at);
		}
		if (event == JSON_VALUE)
			add_leaf(scanner, reader);
	}
	return true;
}

static void
fill_from_members(struct json_scanner *scanner, struct buffer *scratch)
{
	const struct keyset *keys = scanner->keys;

	keyset_clear_values(keys, scanner->spans, scanner->details);
	for (size_t i = 0; i < scanner->members.count; i++) {
		const struct json_member *member = &scanner->members.at[i];

		if (member->node->wanted == KEY_NOT_WANTED)
			continue;

		size_t index = keys->indices.at[member->node->wanted];

		scanner->spans[index] =
		    json_decode(member->value, &scanner->details[index], scratch);
	}
}

static struct json_position
position_of(const struct json_scanner *scanner, const char *line, size_t step, const char *at)
{
	const char *literal = step > 0 ? scanner->leaves[step - 1].text.end : line;

	return (struct json_position){ (uint32_t)step, (uint32_t)(at - literal) };
}

static void
learn_shape(struct json_scanner *scanner, struct span object)
{
	const struct keyset *keys = scanner->keys;
	struct json_binding *bindings = json_shapes_add(&scanner->shapes, object, scanner->leaves,
	                                                scanner->leaf_count, keys->indices.count);

	if (bindings == NULL)
		return;
	for (size_t i = 0; i < keys->indices.count; i++)
		bindings[i].index = keys->indices.at[i];
	for (size_t i = 0; i < scanner->members.count; i++) {
		const struct json_member *member = &scanner->members.at[i];

		if (member->node->wanted == KEY_NOT_WANTED)
			continue;

		struct json_binding *binding = &bindings[member->node->wanted];

		binding->present = true;
		binding->start =
		    position_of(scanner, object.start, member->first_step, member->value.start);
		binding->end =
		    position_of(scanner, object.start, member->last_step, member->value.end);
	}
}

static bool
fail(struct json_scanner *scanner, const char *start, const char *at, const char *reason)
{
	scanner->fault = (struct key_fault){ (size_t)(at - start), reason };
	return false;
}

static const char *
why_malformed(const struct json_reader *reader)
{
	if (reader->at == reader->end)
		return "the JSON object is cut short";
	if (reader->depth == JSON_DEEPEST && (*reader->at == '{' || *reader->at == '['))
		return "JSON nested more than " SPELLED_VALUE(JSON_DEEPEST) " deep";
	return "malformed JSON";
}

static OUT_OF_LINE bool
parse_in_full(struct json_scanner *scanner, const char *start, const char *end)
{
	struct json_reader reader;

	scanner->misses++;
	json_reader_start(&reader, key_skip_bom(start, end), end);
	json_reader_skip_blanks(&reader);
	if (json_peek(reader.at, end) != '{')
		return fail(scanner, start, reader.at, "not a JSON object");
	json_read(&reader);
	if (!read_object(scanner, &reader))
		return fail(scanner, start, reader.at, why_malformed(&reader));

	struct span object = { start, reader.at };

	json_reader_skip_blanks(&reader);
	if (reader.at != end)
		return fail(scanner, start, reader.at, "text after the JSON object");
	fill_from_members(scanner, scratch_for(scanner, reader.escaped, start, end));
	if (scanner->learns && scanner->leaf_count <= JSON_MOST_LEAVES)
		learn_shape(scanner, object);
	return true;
}

/* Lines of a known shape. */

static ALWAYS_INLINE void
fill_from_match(struct json_scanner *scanner, const struct json_binding *binding)
{
	const struct json_match *match = &scanner->match;
	struct buffer *scratch = scratch_for(scanner, match->escaped, match->starts[0], match->end);

	for (size_t left = scanner->keys->indices.count; left > 0; left--, binding++) {
		if (!binding->present) {
			key_clear_value(&scanner->spans[binding->index],
			                &scanner->details[binding->index]);
			continue;
		}

		struct span value = { match->starts[binding->start.step] + binding->start.offset,
			              match->starts[binding->end.step] + binding->end.offset };

		scanner->spans[binding->index] =
		    json_decode(value, &scanner->details[binding->index], scratch);
	}
}

static bool
is_blank(const char *start, const char *end)
{
	struct json_reader reader;

	json_reader_start(&reader, start, end);
	json_reader_skip_blanks(&reader);
	return reader.at == end;
}

/* Ends the scan of [start, end), given what the matcher made of it. */
static ALWAYS_INLINE bool
finish_scan(struct json_scanner *scanner, const struct json_binding *bindings, const char *start,
            const char *end)
{
	if (bindings == NULL || (scanner->match.end != end && !is_blank(scanner->match.end, end)))
		return parse_in_full(scanner, start, end);
	fill_from_match(scanner, bindings);
	return true;
}

bool
json_scan(struct json_scanner *scanner, const char *start, const char *end)
{
	return finish_scan(scanner, scanner->matcher(&scanner->shapes, start, end, &scanner->match),
	                   start, end);
}

bool
json_scan_line(struct json_scanner *scanner, const struct text *text, const char *start,
               struct line *line)
{
	const struct json_binding *bindings =
	    scanner->matcher(&scanner->shapes, start, text->end, &scanner->match);
	const char *end = scanner->match.end;
	size_t width = bindings != NULL && end < text->end ? text_line_end_at(text, end) : 0;

	*line = width > 0 ? (struct line){ start, end, end + width } : text_line_from(text, start);
	return finish_scan(scanner, bindings, start, line->end);
}
