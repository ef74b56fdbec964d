/*
 * walk_loop.h: the parser of walk.h. It is compiled once for each instruction set.
 *
 * A line that fails is simply put in no queue. To save tests, a cursor may pass the end of its line
 * by a few bytes of padding. It never moves back, so the line then fails at the next token.
 */
#ifndef PARSE_JSON_WALK_LOOP_H
#define PARSE_JSON_WALK_LOOP_H

#include "parse/json/index_loop.h"
#include "parse/json/token.h"
#include "parse/json/walk.h"

/* What all the loops use. They are inlined, so that it stays in registers. */
struct json_walk {
	struct json_walker *walker;
	const struct json_index *index;
	const char *text;
};

/* The lines of a queue. A loop may add to the queue that it has taken, one for each it reads. */
struct json_waiting {
	const uint32_t *next, *end;
};

static ALWAYS_INLINE struct json_waiting
take_queue(struct json_walker *walker, enum json_queue queue)
{
	struct json_waiting taken = { walker->queues[queue], walker->tails[queue] };

	walker->tails[queue] = walker->queues[queue];
	return taken;
}

static ALWAYS_INLINE void
enqueue(struct json_walker *walker, size_t queue, size_t line)
{
	*walker->tails[queue]++ = (uint32_t)line;
}

static OUT_OF_LINE size_t
skip_many_blanks(const struct json_index *index, size_t line, size_t at)
{
	const char *token = index->text + at;

	json_next_token(&token, index->text + index->ends[line]);
	return (size_t)(token - index->text);
}

/* Returns the offset of the next token. No blank, or a single one, is the usual case. */
static ALWAYS_INLINE size_t
skip_blanks(struct json_walk walk, size_t line, size_t at)
{
	if (__builtin_expect(walk.text[at] > ' ', 1))
		return at;
	if (__builtin_expect(walk.text[at] == ' ' && walk.text[at + 1] > ' ', 1))
		return at + 1;
	return skip_many_blanks(walk.index, line, at);
}

static OUT_OF_LINE size_t
end_of_unusual_bare(const struct json_index *index, size_t line, size_t start)
{
	const char *at = index->text + start;

	return json_skip_bare(&at, index->text + index->ends[line]) ? (size_t)(at - index->text)
	                                                            : 0;
}

/*
 * The end of the number or the word at `start`, or 0 if there is none. One vector tells the end of
 * a usual number, which may be past that of the line if digits follow there.
 */
static ALWAYS_INLINE VEC_TARGET size_t
end_of_bare(const struct json_index *index, size_t line, size_t start)
{
	const char *text = index->text + start;
	uint64_t others = vec_mask(lanes_of_range(vec_load(text), '9' + 1, 256 - 10));
	size_t size = others != 0 ? vec_first(others) : 0;

	/* A leading zero takes one branch, not two: whether a number is 0 cannot be predicted. */
	if (__builtin_expect(size == 0 || ((uint8_t)(*text - '0') | (size == 1)) == 0, 0))
		return end_of_unusual_bare(index, line, start);
	if (text[size] == '.') {
		size_t fraction = size + 1;

		others &= others - 1;
		if (others == 0 || (size = vec_first(others)) == fraction)
			return end_of_unusual_bare(index, line, start);
	}
	if (__builtin_expect((text[size] | 0x20) == 'e', 0))
		return end_of_unusual_bare(index, line, start);
	return start + size;
}

/* If `ends_run`, the line goes to QUEUE_OPEN whatever its value is: see walk_other_members. */
static ALWAYS_INLINE void
enqueue_value(struct json_walk walk, size_t line, size_t at, bool ends_run)
{
	static const uint8_t past_bare[256] = { ['"'] = QUEUE_STRING - QUEUE_BARE,
		                                ['{'] = QUEUE_OPEN - QUEUE_BARE,
		                                ['['] = QUEUE_OPEN - QUEUE_BARE };

	at = skip_blanks(walk, line, at);
	walk.walker->value_starts[line] = (uint32_t)at;

	size_t queue = QUEUE_BARE + (size_t)past_bare[(uint8_t)walk.text[at]];

	if (__builtin_expect((uint32_t)at < walk.index->ends[line], 1))
		enqueue(walk.walker, ends_run ? QUEUE_OPEN : queue, line);
}

/* The cursor stays on the comma after a value, or on what QUEUE_CLOSE has to check. */
static ALWAYS_INLINE void
enqueue_after_value(struct json_walk walk, size_t line, size_t at)
{
	at = skip_blanks(walk, line, at);
	walk.walker->cursors[line] = (uint32_t)at;
	enqueue(walk.walker,
	        select_without_branch(walk.text[at] == ',',
	                              QUEUE_ELEMENT + (walk.walker->nestings[line] & 1),
	                              QUEUE_CLOSE),
	        line);
}

/* Reads the key after the line's cursor, and returns the end of its colon; 0 if it fails. */
static ALWAYS_INLINE VEC_TARGET size_t
walk_key(struct json_walk walk, size_t line, struct span *key)
{
	const char *text = walk.text;
	size_t start = (size_t)walk.walker->cursors[line] + 2;

	if (__builtin_expect(text[start - 1] != '"', 0) &&
	    text[(start = skip_blanks(walk, line, start - 1) + 1) - 1] != '"')
		return 0;
	if (__builtin_expect((uint32_t)start > walk.index->ends[line], 0))
		return 0;

	size_t end = json_next_stop(walk.index, start), colon = end + 1;

	if (__builtin_expect(memcmp(&text[end], "\":", 2) != 0, 0) &&
	    (text[end] != '"' || text[colon = skip_blanks(walk, line, colon)] != ':'))
		return 0;
	walk.walker->key_starts[line] = (uint32_t)start;
	walk.walker->key_ends[line] = (uint32_t)end;
	*key = (struct span){ &text[start], &text[end] };
	return colon + 1;
}

static ALWAYS_INLINE VEC_TARGET const uint32_t *
walk_keys_of(struct json_walk walk, bool has_escapes)
{
	struct json_walker *walker = walk.walker;
	uint32_t *candidate = walker->candidates;

	for (struct json_waiting all = take_queue(walker, QUEUE_KEY); all.next < all.end;) {
		struct span key;
		size_t line = *all.next++, after = walk_key(walk, line, &key);

		if (after == 0)
			continue;

		size_t bucket = key_bucket(key.start, padded_length(key));

		*candidate = (uint32_t)line;
		candidate += (walker->parents[line]->below[bucket] != NULL) |
		             (has_escapes && json_has_backslash(key));
		enqueue_value(walk, line, after, false);
	}
	return candidate;
}

/* Reads each key and its colon. Returns the end of the candidates that it has listed. */
static OUT_OF_LINE VEC_TARGET const uint32_t *
walk_keys(struct json_walker *walker, const struct json_index *index)
{
	const struct json_walk walk = { walker, index, index->text };

	return index->has_escapes ? walk_keys_of(walk, true) : walk_keys_of(walk, false);
}

/* Just after walk_keys, the queues of values hold the lines whose key it has read. */
static OUT_OF_LINE void
note_names(const struct json_walker *walker, const char *text)
{
	for (size_t queue = QUEUE_BARE; queue <= QUEUE_OPEN; queue++) {
		for (const uint32_t *line = walker->queues[queue]; line < walker->tails[queue];
		     line++) {
			uint32_t nesting = walker->nestings[*line];

			/* The line itself has no name, and names do not reach into arrays. */
			if (nesting == IN_NOTHING || (nesting & (nesting + 1)) != 0)
				continue;
			json_names_note(walker->names, *line, (size_t)(31 - __builtin_clz(nesting)),
			                (struct span){ text + walker->key_starts[*line],
			                               text + walker->key_ends[*line] });
		}
	}
}

static ALWAYS_INLINE VEC_TARGET void
walk_elements(struct json_walk walk)
{
	for (struct json_waiting all = take_queue(walk.walker, QUEUE_ELEMENT);
	     all.next < all.end;) {
		size_t line = *all.next++;

		enqueue_value(walk, line, (size_t)walk.walker->cursors[line] + 1, false);
	}
}

static OUT_OF_LINE VEC_TARGET void
walk_strings(struct json_walker *walker, const struct json_index *index)
{
	const struct json_walk walk = { walker, index, index->text };

	for (struct json_waiting all = take_queue(walk.walker, QUEUE_STRING); all.next < all.end;) {
		size_t line = *all.next++;
		size_t end = json_next_stop(walk.index, walk.walker->value_starts[line] + 1) + 1;

		walk.walker->value_ends[line] = (uint32_t)end;
		if (__builtin_expect(walk.text[end - 1] == '"', 1))
			enqueue_after_value(walk, line, end);
	}
}

static ALWAYS_INLINE VEC_TARGET void
walk_bare_values(struct json_walk walk)
{
	for (struct json_waiting all = take_queue(walk.walker, QUEUE_BARE); all.next < all.end;) {
		size_t line = *all.next++;
		size_t end = end_of_bare(walk.index, line, walk.walker->value_starts[line]);

		walk.walker->value_ends[line] = (uint32_t)end;
		if (__builtin_expect(end != 0, 1))
			enqueue_after_value(walk, line, end);
	}
}

/*
 * Looks up the candidates, and notes their values. The scalars among those have been read by now,
 * and the others have not been opened yet.
 */
static ALWAYS_INLINE VEC_TARGET void
walk_candidates(struct json_walk walk, const uint32_t *end, bool has_escapes)
{
	struct json_walker *walker = walk.walker;

	for (const uint32_t *next = walker->candidates; next < end;) {
		size_t line = *next++, size = walker->key_ends[line] - walker->key_starts[line];
		const char *key = walk.text + walker->key_starts[line];

		if (walker->nestings[line] != walker->parent_nestings[line])
			continue;
		if (has_escapes && json_has_backslash((struct span){ key, key + size })) {
			struct span plain =
			    json_unescape((struct span){ key, key + size }, json_read_escape,
			                  buffer_emptied(&walker->key));

			key = plain.start;
			size = span_length(plain);
		}

		const struct key_node *node = keyset_find(walker->parents[line], key, size);

		if (node == NULL)
			continue;

		struct json_values *values = &walker->values[node->number];
		char first = walk.text[walker->value_starts[line]];

		if (__builtin_expect(values->ends[line] != 0, 0) && node->has_below)
			walker->has_repeated_parent[line] = true;
		values->starts[line] = walker->value_starts[line];
		values->ends[line] = walker->value_ends[line];
		if (first == '{' || first == '[') {
			values->outers[line] = walker->parents[line];
			walker->parents[line] = node;
			walker->parent_nestings[line] = 2 * walker->nestings[line] + (first == '{');
		}
	}
}

/* The cursor stays on the bracket, as on a comma, unless a closing one follows. */
static ALWAYS_INLINE VEC_TARGET void
walk_openings(struct json_walk walk)
{
	struct json_walker *walker = walk.walker;

	for (struct json_waiting all = take_queue(walker, QUEUE_OPEN); all.next < all.end;) {
		size_t line = *all.next++, at = walker->value_starts[line];
		size_t after = skip_blanks(walk, line, at + 1);
		uint32_t is_object = walk.text[at] == '{';
		bool is_empty = walk.text[after] == '}' || walk.text[after] == ']';

		if (__builtin_expect(walker->nestings[line] >> 31 != 0, 0))
			continue;
		walker->nestings[line] = 2 * walker->nestings[line] + is_object;
		walker->cursors[line] = (uint32_t)(is_empty ? after : at);
		enqueue(walker, is_empty ? QUEUE_CLOSE : QUEUE_ELEMENT + is_object, line);
	}
}

static ALWAYS_INLINE VEC_TARGET void
walk_closings(struct json_walk walk, uint32_t *ends)
{
	struct json_walker *walker = walk.walker;

	for (struct json_waiting all = take_queue(walker, QUEUE_CLOSE); all.next < all.end;) {
		size_t line = *all.next++;
		uint32_t at = walker->cursors[line], nesting = walker->nestings[line];

		if (__builtin_expect(
		        walk.text[at] != "]}"[nesting & 1] || at >= walk.index->ends[line], 0))
			continue;
		if (nesting / 2 == IN_NOTHING) {
			ends[line] = walker->has_repeated_parent[line] ? 0 : at + 1;
			continue;
		}
		walker->nestings[line] = nesting / 2;
		if (nesting == walker->parent_nestings[line]) {
			struct json_values *values = &walker->values[walker->parents[line]->number];

			values->ends[line] = at + 1;
			walker->parents[line] = values->outers[line];
			walker->parent_nestings[line] = nesting / 2;
		}
		enqueue_after_value(walk, line, at + 1);
	}
}

static ALWAYS_INLINE VEC_TARGET void
walk_members(struct json_walk walk, bool has_escapes)
{
	const uint32_t *candidates_end = walk_keys(walk.walker, walk.index);

	if (walk.walker->names != NULL)
		note_names(walk.walker, walk.text);
	walk_elements(walk);
	walk_strings(walk.walker, walk.index);
	walk_bare_values(walk);
	walk_candidates(walk, candidates_end, has_escapes);
}

static inline bool
is_waiting(const struct json_walker *walker, enum json_queue queue)
{
	return walker->tails[queue] != walker->queues[queue];
}

static inline void
empty_queues(struct json_walker *walker)
{
	for (size_t queue = 0; queue < JSON_QUEUES; queue++)
		walker->tails[queue] = walker->queues[queue];
}

static VEC_TARGET void
walk_values(struct json_walker *walker, const struct json_index *index, struct json_lines lines,
            const struct key_node *root, uint32_t *offsets)
{
	static const struct key_node no_keys;
	const struct json_walk walk = { walker, index, index->text };

	empty_queues(walker);
	for (size_t i = 0; i < lines.count; i++) {
		size_t line = lines.numbers[i], start = skip_blanks(walk, line, offsets[line]);

		walker->nestings[line] = IN_NOTHING;
		walker->parent_nestings[line] = IN_OUTER_OBJECT;
		walker->parents[line] = root != NULL ? root : &no_keys;
		walker->has_repeated_parent[line] = false;
		walker->value_starts[line] = (uint32_t)start;
		offsets[line] = 0;
		if (walk.text[start] == (root != NULL ? '{' : '['))
			enqueue(walker, QUEUE_OPEN, line);
	}
	do {
		if (index->has_escapes)
			walk_members(walk, true);
		else
			walk_members(walk, false);
		walk_openings(walk);
		walk_closings(walk, offsets);
	} while (is_waiting(walker, QUEUE_KEY) || is_waiting(walker, QUEUE_ELEMENT) ||
	         is_waiting(walker, QUEUE_CLOSE));
}

static OUT_OF_LINE VEC_TARGET void
walk_other_keys(struct json_walker *walker, const struct json_index *index,
                const struct json_key_filter *spelled)
{
	const struct json_walk walk = { walker, index, index->text };
	const bool has_escapes = index->has_escapes;

	for (struct json_waiting all = take_queue(walker, QUEUE_KEY); all.next < all.end;) {
		struct span key;
		size_t line = *all.next++, after = walk_key(walk, line, &key);

		if (after == 0)
			continue;

		bool ends_run = spelled->has[json_filter_slot(key.start, padded_length(key))];

		if (has_escapes)
			ends_run |= json_has_backslash(key);
		enqueue_value(walk, line, after, ends_run);
	}
}

/*
 * Passes over a run of other members (see shapes.h) in each of the lines. offsets[line] is where a
 * key may start. It is replaced with the offset of the key or the closing brace that follows the
 * run, or with 0 if there is no valid run. Nothing is opened here, so QUEUE_OPEN collects the
 * lines whose run ends at a key.
 */
static OUT_OF_LINE VEC_TARGET void
walk_other_members(struct json_walker *walker, const struct json_index *index,
                   struct json_lines lines, const struct json_key_filter *spelled,
                   uint32_t *offsets)
{
	const struct json_walk walk = { walker, index, index->text };

	empty_queues(walker);
	for (size_t i = 0; i < lines.count; i++) {
		size_t line = lines.numbers[i];

		walker->nestings[line] = IN_OUTER_OBJECT;
		walker->cursors[line] = offsets[line] - 1;
		walker->queues[QUEUE_KEY][i] = (uint32_t)line;
		offsets[line] = 0;
	}
	walker->tails[QUEUE_KEY] += lines.count;
	walk_other_keys(walker, index, spelled);
	take_queue(walker, QUEUE_OPEN); /* in these lines, the run is empty */
	while (is_waiting(walker, QUEUE_STRING) || is_waiting(walker, QUEUE_BARE)) {
		walk_strings(walker, index);
		walk_bare_values(walk);
		walk_other_keys(walker, index, spelled);
	}
	for (struct json_waiting all = take_queue(walker, QUEUE_OPEN); all.next < all.end;
	     all.next++)
		offsets[*all.next] = walker->key_starts[*all.next] - 1;
	for (struct json_waiting all = take_queue(walker, QUEUE_CLOSE); all.next < all.end;
	     all.next++)
		if (walk.text[walker->cursors[*all.next]] == '}')
			offsets[*all.next] = walker->cursors[*all.next];
}

#endif
