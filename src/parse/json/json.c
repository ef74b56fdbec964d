/*
 * json.c: the parser. A line of a known shape is read by shapes.h. Any other is parsed in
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

struct json_parser {
	struct key_values *values;
	struct key_fault fault;

	json_matcher *matcher;
	struct json_shapes shapes;
	bool learns;

	struct json_match match;

	/* For a full parse. */
	ARRAY(struct json_member) members; /* in the line's order, less those that were replaced */
	struct buffer key;                 /* an unescaped key */
	size_t leaf_count;                 /* may be more than `leaves` holds */
	struct json_leaf leaves[JSON_MOST_LEAVES];
};

struct json_parser *
json_parser_new(struct key_values *values)
{
	struct json_parser *parser = must(calloc(1, sizeof *parser));

	parser->values = values;
	parser->matcher = json_shapes_matcher(true);
	parser->learns = true;
	return parser;
}

void
json_parser_free(struct json_parser *parser)
{
	if (parser == NULL)
		return;
	json_shapes_free(&parser->shapes);
	buffer_free(&parser->key);
	free(parser->members.at);
	free(parser);
}

void
json_parser_forgo(struct json_parser *parser, enum json_fast_path path)
{
	if (path == JSON_WIDE_VECTORS) {
		parser->matcher = json_shapes_matcher(false);
	} else {
		parser->learns = false;
		json_shapes_free(&parser->shapes);
	}
}

void
json_forget_shapes(struct json_parser *parser)
{
	json_shapes_free(&parser->shapes);
}

struct key_fault
json_fault(const struct json_parser *parser)
{
	return parser->fault;
}

/* The full parse. */

/* The last member at this depth, which is the open object there; NULL for the line itself. */
static struct json_member *
open_member(struct json_parser *parser, size_t depth)
{
	for (size_t i = parser->members.count; depth > 0 && i-- > 0;)
		if (parser->members.at[i].depth == depth)
			return &parser->members.at[i];
	return NULL;
}

/* Drops the member that the open object already has for this key, if any, with those inside it. */
static void
drop_duplicate(struct json_parser *parser, const struct key_node *node, size_t depth)
{
	struct json_member *members = parser->members.at;
	size_t count = parser->members.count, next_sibling = count;

	for (size_t i = count; i-- > 0 && members[i].depth >= depth;) {
		if (members[i].depth > depth)
			continue;
		if (members[i].node == node) {
			memmove(&members[i], &members[next_sibling],
			        (count - next_sibling) * sizeof *members);
			parser->members.count -= next_sibling - i;
			return;
		}
		next_sibling = i;
	}
}

/* Notes the key just read, inside `parent`, if it leads to a wanted one. Returns its node. */
static const struct key_node *
add_member(struct json_parser *parser, const struct json_reader *reader,
           const struct key_node *parent, size_t depth)
{
	parser->key.length = 0;

	struct span key = json_reader_key(reader, &parser->key);
	const struct key_node *node = keyset_find(parent, key.start, (size_t)(key.end - key.start));

	if (node == NULL)
		return NULL;
	drop_duplicate(parser, node, depth);
	ARRAY_ADD(&parser->members,
	          (struct json_member){ node, depth, reader->value, parser->leaf_count,
	                                parser->leaf_count + 1 });
	return node;
}

/* Ends the open member at this depth, and returns the node of the object around it. */
static const struct key_node *
close_member(struct json_parser *parser, size_t depth, const char *end)
{
	struct json_member *member = open_member(parser, depth);

	member->value.end = end;
	member->last_step = parser->leaf_count;
	member = open_member(parser, depth - 1);
	return member != NULL ? member->node : &parser->values->keys->root;
}

static void
add_leaf(struct json_parser *parser, const struct json_reader *reader)
{
	if (parser->leaf_count < JSON_MOST_LEAVES)
		parser->leaves[parser->leaf_count] =
		    (struct json_leaf){ reader->value, reader->depth };
	parser->leaf_count++;
}

/* Reads from inside the line's opening brace to its end, and lists its members and leaves. */
static bool
read_object(struct json_parser *parser, struct json_reader *reader)
{
	/* The innermost open object that is the line or a member, and the depth of its keys. */
	const struct key_node *parent = &parser->values->keys->root;
	size_t parent_depth = 1;

	parser->members.count = parser->leaf_count = 0;
	while (reader->depth > 0) {
		size_t depth = reader->depth;
		enum json_event event = json_read(reader);

		if (event == JSON_OPEN && *reader->value.start == '[')
			event = json_read_rest(reader);
		if (event == JSON_FAILED)
			return false;
		if (depth == parent_depth && event != JSON_CLOSE) {
			const struct key_node *node = add_member(parser, reader, parent, depth);

			if (node != NULL && event == JSON_OPEN)
				parent = node, parent_depth++;
		} else if (depth == parent_depth && depth > 1) {
			parent = close_member(parser, --parent_depth, reader->at);
		}
		if (event == JSON_VALUE)
			add_leaf(parser, reader);
	}
	return true;
}

static void
fill_from_members(struct json_parser *parser, struct buffer *scratch)
{
	const struct keyset *keys = parser->values->keys;

	key_values_clear(parser->values);
	for (size_t i = 0; i < parser->members.count; i++) {
		const struct json_member *member = &parser->members.at[i];

		if (member->node->wanted == KEY_NOT_WANTED)
			continue;

		size_t index = keys->indices.at[member->node->wanted];

		parser->values->spans[index] =
		    json_decode(member->value, &parser->values->details[index], scratch);
	}
}

static struct json_position
position_of(const struct json_parser *parser, const char *line, size_t step, const char *at)
{
	const char *literal = step > 0 ? parser->leaves[step - 1].text.end : line;

	return (struct json_position){ (uint32_t)step, (uint32_t)(at - literal) };
}

static void
learn_shape(struct json_parser *parser, struct span object)
{
	const struct keyset *keys = parser->values->keys;
	struct json_binding *bindings = json_shapes_add(&parser->shapes, object, parser->leaves,
	                                                parser->leaf_count, keys->indices.count);

	if (bindings == NULL)
		return;
	for (size_t i = 0; i < keys->indices.count; i++)
		bindings[i].index = keys->indices.at[i];
	for (size_t i = 0; i < parser->members.count; i++) {
		const struct json_member *member = &parser->members.at[i];

		if (member->node->wanted == KEY_NOT_WANTED)
			continue;

		struct json_binding *binding = &bindings[member->node->wanted];

		binding->present = true;
		binding->start =
		    position_of(parser, object.start, member->first_step, member->value.start);
		binding->end =
		    position_of(parser, object.start, member->last_step, member->value.end);
	}
}

static bool
fail(struct json_parser *parser, const char *start, const char *at, const char *reason)
{
	parser->fault = (struct key_fault){ (size_t)(at - start), reason };
	return false;
}

const char json_too_deep[] = "JSON is nested deeper than the limit of " SPELLED_VALUE(JSON_DEEPEST);

static const char *
why_malformed(const struct json_reader *reader)
{
	if (reader->at == reader->end)
		return "the JSON object is cut short";
	if (reader->depth == JSON_DEEPEST && (*reader->at == '{' || *reader->at == '['))
		return json_too_deep;
	return "malformed JSON";
}

static OUT_OF_LINE bool
parse_in_full(struct json_parser *parser, const char *start, const char *end)
{
	struct json_reader reader;

	parser->values->is_new_shape = true;
	json_reader_start(&reader, utf8_skip_lead(start, end), end);
	json_reader_skip_blanks(&reader);
	if (json_peek(reader.at, end) != '{')
		return fail(parser, start, reader.at, "not a JSON object");
	json_read(&reader);
	if (!read_object(parser, &reader))
		return fail(parser, start, reader.at, why_malformed(&reader));

	struct span object = { start, reader.at };

	json_reader_skip_blanks(&reader);
	if (reader.at != end)
		return fail(parser, start, reader.at, "text after the JSON object");
	fill_from_members(parser, reader.escaped ? key_values_room(parser->values, start) : NULL);
	if (parser->learns && parser->leaf_count <= JSON_MOST_LEAVES)
		learn_shape(parser, object);
	return true;
}

/* Lines of a known shape. */

static ALWAYS_INLINE void
fill_from_match(struct json_parser *parser, const struct json_binding *binding)
{
	const struct json_match *match = &parser->match;
	struct key_values *values = parser->values;
	struct buffer *scratch = match->escaped ? key_values_room(values, match->starts[0]) : NULL;
	struct span *spans = values->spans;
	struct value_detail *details = values->details;

	values->is_new_shape = false;
	for (size_t left = values->keys->indices.count; left > 0; left--, binding++) {
		if (!binding->present) {
			key_clear_value(&spans[binding->index], &details[binding->index]);
			continue;
		}

		struct span value = { match->starts[binding->start.step] + binding->start.offset,
			              match->starts[binding->end.step] + binding->end.offset };

		spans[binding->index] = json_decode(value, &details[binding->index], scratch);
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

/* Ends the parse of [start, end), given what the matcher made of it. */
static ALWAYS_INLINE bool
finish_parse(struct json_parser *parser, const struct json_binding *bindings, const char *start,
             const char *end)
{
	if (bindings == NULL || (parser->match.end != end && !is_blank(parser->match.end, end)))
		return parse_in_full(parser, start, end);
	fill_from_match(parser, bindings);
	return true;
}

bool
json_parse(struct json_parser *parser, const char *start, const char *end)
{
	return finish_parse(parser, parser->matcher(&parser->shapes, start, end, &parser->match),
	                    start, end);
}

bool
json_parse_line(struct json_parser *parser, const struct text *text, const char *start,
                struct line *line)
{
	const struct json_binding *bindings =
	    parser->matcher(&parser->shapes, start, text->end, &parser->match);
	const char *end = parser->match.end;
	size_t width = bindings != NULL && end < text->end ? text_line_end_at(text, end) : 0;

	*line = width > 0 ? (struct line){ start, end, end + width } : text_line_from(text, start);
	return finish_parse(parser, bindings, start, line->end);
}
