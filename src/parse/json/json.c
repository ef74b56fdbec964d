/*
 * json.c: the parser. It indexes up to 256 lines (index.h), and reads those of a known shape
 * (shapes.h). The rest go to the walker (walk.h), and teach their shapes. What the walker does not
 * accept is judged by the reader (members.h).
 */
#include "parse/json/json.h"

#include <stdlib.h>

#include "parse/json/loops.h"
#include "parse/json/members.h"
#include "parse/json/token.h"

/*
 * Shapes have to pay for themselves, which they do not if keys come in any order. Their *credit* is
 * the work that they have saved, less what they have cost (see shapes.h). When it runs out they are
 * forgotten, and loose shapes are tried. When it runs out again, none is learnt for a while.
 */
enum {
	MOST_CREDIT = 32768,
	PAUSE = 65536, /* in lines */
};

struct json_parser {
	struct key_values *values;
	const struct json_loops *loops;

	struct json_shapes shapes;
	bool learns_every_shape;
	ptrdiff_t credit;
	size_t pause; /* how many more lines are read before a shape is learnt */

	struct json_members members;
	struct json_walker walker;
	struct json_names *names; /* made when they are first watched */

	/* These two are large, and are left unset until they are filled. */
	struct json_index index;
	struct json_match match;
};

struct json_parser *
json_parser_new(struct key_values *values)
{
	struct json_parser *parser = must(malloc(sizeof *parser));

	memset(parser, 0, offsetof(struct json_parser, index));
	parser->values = values;
	parser->loops = json_loops_fastest();
	parser->credit = MOST_CREDIT;
	parser->walker.values =
	    must(calloc(values->keys->node_count + 1, sizeof *parser->walker.values));
	return parser;
}

void
json_parser_free(struct json_parser *parser)
{
	if (parser == NULL)
		return;
	json_shapes_free(&parser->shapes);
	json_members_free(&parser->members);
	buffer_free(&parser->walker.key);
	free(parser->walker.values);
	free(parser->names);
	free(parser);
}

void
json_watch_names(struct json_parser *parser, bool watches)
{
	if (watches && parser->names == NULL)
		parser->names = must(calloc(1, sizeof *parser->names));
	if (watches && parser->shapes.spelled != NULL) /* loose shapes pass over names unseen */
		json_shapes_free(&parser->shapes);
	parser->walker.names = watches ? parser->names : NULL;
}

void
json_forget_names(struct json_parser *parser)
{
	json_shapes_free(&parser->shapes);
	if (parser->names != NULL)
		json_names_forget(parser->names);
}

void
json_parser_forgo(struct json_parser *parser, enum json_fast_path path)
{
	if (path == JSON_WIDE_VECTORS) {
		parser->loops = &json_loops_base;
		return;
	}
	json_shapes_free(&parser->shapes);
	if (path == JSON_EXACT_SHAPES) {
		parser->index.count = 0;
		json_shapes_loosen(&parser->shapes, &parser->index, parser->values->keys);
	} else {
		parser->pause = SIZE_MAX;
	}
}

void
json_learn_every_shape(struct json_parser *parser)
{
	parser->learns_every_shape = true;
}

struct key_fault
json_fault(struct json_parser *parser, struct span text)
{
	return json_members_find(&parser->members, &parser->values->keys->root, text);
}

/* Where the results for the lines of the index go. */
struct json_rows {
	struct span *spans;
	struct value_detail *details;
	size_t stride;
	uint8_t *verdicts;
};

/* One line at a time */

static void
read_alone(struct json_parser *parser, struct json_rows rows, size_t line, struct span text)
{
	const char *reason = json_fault(parser, text).reason;
	struct span *spans = &rows.spans[line * rows.stride];
	struct value_detail *details = &rows.details[line * rows.stride];

	if (reason != NULL) {
		rows.verdicts[line] = reason == json_too_deep ? JSON_TOO_DEEP : JSON_REFUSED;
		return;
	}
	rows.verdicts[line] = JSON_NEW_NAMES;
	keyset_clear_values(parser->values->keys, spans, details);
	for (size_t i = 0; i < parser->members.list.count; i++) {
		const struct json_member *member = &parser->members.list.at[i];
		size_t index = member->node->index;

		if (index != KEY_NOT_WANTED)
			spans[index] = json_decode(member->value, &details[index],
			                           json_has_backslash(member->value)
			                               ? key_values_room(parser->values)
			                               : NULL);
	}
}

/* Many lines at a time */

/*
 * Where each line has a key's value: so many bytes after its offsets in two arrays. If the value
 * would end at 0, the line lacks the key.
 */
struct json_column {
	const uint32_t *starts, *ends;
	uint32_t to_start, to_end;
};

static OUT_OF_LINE void
fill_column(const struct json_parser *parser, struct json_rows rows, struct json_lines lines,
            const struct key_node *node, struct json_column column)
{
	struct buffer *scratch = parser->index.has_escapes ? key_values_room(parser->values) : NULL;
	const char *starts = parser->index.text + column.to_start;
	const char *ends = parser->index.text + column.to_end;
	struct span *spans = &rows.spans[node->index];
	struct value_detail *details = &rows.details[node->index];

	for (const uint8_t *line = lines.numbers; line < lines.numbers + lines.count; line++) {
		size_t cell = *line * rows.stride;

		if (column.ends[*line] + column.to_end == 0)
			key_clear_value(&spans[cell], &details[cell]);
		else
			spans[cell] = json_decode((struct span){ starts + column.starts[*line],
			                                         ends + column.ends[*line] },
			                          &details[cell], scratch);
	}
}

static void
give_verdict(struct json_rows rows, struct json_lines lines, enum json_verdict verdict)
{
	for (size_t i = 0; i < lines.count; i++)
		rows.verdicts[lines.numbers[i]] = (uint8_t)verdict;
}

static void
read_by_shape(struct json_parser *parser, struct json_rows rows, const struct json_group *group)
{
	static const uint32_t nowhere[JSON_INDEX_LINES];
	const struct keyset *keys = parser->values->keys;

	for (size_t i = 0; i < keys->wanted.count; i++) {
		struct json_binding binding = group->step->bindings[i];

		fill_column(parser, rows, group->lines, keys->wanted.at[i],
		            (struct json_column){ parser->match.starts[binding.start.step],
		                                  binding.is_present
		                                      ? parser->match.starts[binding.end.step]
		                                      : nowhere,
		                                  binding.start.offset, binding.end.offset });
	}
	give_verdict(rows, group->lines,
	             parser->shapes.spelled == NULL ? JSON_KNOWN_NAMES : JSON_NEW_NAMES);

	/* A group that has all the lines also spares the walker its three loops for each leaf. */
	size_t saved = group->lines.count * COST_OF_WALKING +
	               (group->lines.count == parser->index.count ? 3 * COST_OF_LOOP : 0);

	parser->credit += (ptrdiff_t)(group->level * saved);
}

/* Learns from lines that the walker has accepted. The first is usually enough, as others share its
 * shape. */
static void
learn_shapes(struct json_parser *parser, struct json_lines lines)
{
	size_t count = parser->learns_every_shape ? lines.count : parser->pause == 0;

	for (size_t i = 0; i < MIN(count, lines.count); i++) {
		parser->credit -= COST_OF_LEARNING;
		json_shapes_add(&parser->shapes, &parser->index, lines.numbers[i],
		                parser->values->keys, &parser->walker);
	}
}

static bool
is_blank_from(const struct json_index *index, size_t line, size_t offset)
{
	const char *at = index->text + offset, *end = index->text + index->ends[line];

	json_next_token(&at, end);
	return at == end;
}

/* Moves the lines that the walker accepts to the front, and returns how many they are. */
static size_t
walk_lines(struct json_parser *parser, struct json_lines lines)
{
	const struct keyset *keys = parser->values->keys;
	const struct json_index *index = &parser->index;
	uint32_t offsets[JSON_INDEX_LINES];
	bool has_failed = false;

	for (size_t node = 0; node < keys->node_count; node++)
		memset(parser->walker.values[node].ends, 0, index->count * sizeof(uint32_t));
	memcpy(offsets, index->starts, index->count * sizeof *offsets);
	parser->loops->walk_values(&parser->walker, index, lines, &keys->root, offsets);
	for (size_t i = 0; i < lines.count; i++) {
		size_t line = lines.numbers[i];

		if (offsets[line] == 0 || !is_blank_from(index, line, offsets[line])) {
			offsets[line] = 0;
			has_failed = true;
		}
	}
	return has_failed ? json_partition(lines, offsets) : lines.count;
}

/* Gives the better verdict to those of the walked lines that were accepted and have no new name. */
static void
judge_names(struct json_names *names, struct json_rows rows, struct json_lines walked,
            size_t accepted)
{
	/* A line that failed may have hidden a new name from the other lines that have it. */
	for (size_t i = accepted; i < walked.count; i++) {
		if (names->has_new[walked.numbers[i]]) {
			json_names_forget(names);
			accepted = 0;
			break;
		}
	}
	for (size_t i = 0; i < accepted; i++)
		if (!names->has_new[walked.numbers[i]])
			rows.verdicts[walked.numbers[i]] = JSON_KNOWN_NAMES;
	memset(names->has_new, 0, sizeof names->has_new);
}

static void
read_unknown_shapes(struct json_parser *parser, struct json_rows rows, struct json_lines lines)
{
	const struct keyset *keys = parser->values->keys;
	const struct json_index *index = &parser->index;
	struct json_lines accepted = { lines.numbers, walk_lines(parser, lines) };

	for (size_t i = 0; i < keys->wanted.count; i++) {
		const struct json_values *values =
		    &parser->walker.values[keys->wanted.at[i]->number];

		fill_column(parser, rows, accepted, keys->wanted.at[i],
		            (struct json_column){ values->starts, values->ends, 0, 0 });
	}
	give_verdict(rows, accepted, JSON_NEW_NAMES);
	if (parser->walker.names != NULL)
		judge_names(parser->walker.names, rows, lines, accepted.count);
	learn_shapes(parser, accepted);
	for (size_t i = accepted.count; i < lines.count; i++) {
		size_t line = lines.numbers[i];

		read_alone(parser, rows, line,
		           (struct span){ index->text + index->starts[line],
		                          index->text + index->ends[line] });
	}
}

static void
settle_credit(struct json_parser *parser)
{
	parser->credit = MIN(parser->credit - (ptrdiff_t)parser->match.cost, MOST_CREDIT);
	parser->pause -= MIN(parser->pause, parser->index.count);
	if (parser->credit >= 0)
		return;
	parser->credit = MOST_CREDIT;
	if (parser->learns_every_shape)
		return;

	bool can_loosen = parser->shapes.spelled == NULL && parser->walker.names == NULL;

	json_shapes_free(&parser->shapes);
	if (can_loosen)
		json_shapes_loosen(&parser->shapes, &parser->index, parser->values->keys);
	else
		parser->pause = PAUSE;
}

static void
read_index(struct json_parser *parser, struct json_rows rows)
{
	struct json_match *match = &parser->match;
	uint8_t numbers[JSON_INDEX_LINES];
	struct json_lines unknown = { numbers, 0 };

	parser->loops->match_shapes(match, &parser->shapes, &parser->index, &parser->walker);
	for (size_t i = 0; i < match->group_count; i++) {
		const struct json_group *group = &match->groups[i];

		if (group->step != NULL) {
			read_by_shape(parser, rows, group);
		} else {
			memcpy(&numbers[unknown.count], group->lines.numbers, group->lines.count);
			unknown.count += group->lines.count;
		}
	}
	if (unknown.count > 0)
		read_unknown_shapes(parser, rows, unknown);
	settle_credit(parser);
}

void
json_parse(struct json_parser *parser, const struct span *texts, size_t stride, size_t count,
           uint8_t *verdicts)
{
	for (size_t done = 0; done < count;) {
		size_t first = done * stride;
		struct json_rows rows = { &parser->values->spans[first],
			                  &parser->values->details[first], stride,
			                  &verdicts[done] };

		if (span_length(texts[first]) > JSON_INDEX_REACH) {
			read_alone(parser, rows, 0, texts[first]);
			done++;
			continue;
		}
		parser->loops->build_index(&parser->index, &texts[first], stride, count - done);
		read_index(parser, rows);
		done += parser->index.count;
	}
}
