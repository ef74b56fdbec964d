#include "value/time/line/members.h"

#include <assert.h>
#include <stdint.h>

#include "base/vector.h"
#include "value/ascii.h"
#include "value/time/line/keys.h"

/* The first of either byte in [at, end), or else `end`. */
static inline const char *
find_either(const char *at, const char *end, char one, char other)
{
	for (; at < end; at += VEC_WIDTH) {
		vec bytes = vec_load(at);
		uint64_t mask = vec_mask(
		    vec_or(vec_equal(bytes, vec_splat(one)), vec_equal(bytes, vec_splat(other))));

		if (mask != 0)
			return at + vec_first(mask) < end ? at + vec_first(mask) : end;
	}
	return end;
}

static inline void
skip_blanks(struct member_walk *walk)
{
	while (walk->at < walk->end && (uint8_t)*walk->at <= ' ')
		walk->at++;
}

/* From an opening quote to past the closing one. Returns the text between them. */
static inline struct span
take_quoted(struct member_walk *walk)
{
	char quote = *walk->at;
	const char *start = walk->at + 1, *at = find_either(start, walk->end, quote, '\\');

	while (at < walk->end && *at == '\\')
		at = find_either(at + 2, walk->end, quote, '\\');
	walk->at = at + (at < walk->end);
	return (struct span){ start, at };
}

/* JSON */

/* Reads up to the next key and past its colon. False at the end of the outermost object. */
static bool
next_json_key(struct member_walk *walk, struct span *key)
{
	while (walk->at < walk->end) {
		char byte = *walk->at;

		if (byte == '"') {
			*key = take_quoted(walk);
			skip_blanks(walk);
			if (walk->at == walk->end || *walk->at != ':')
				continue;
			walk->at++;
			skip_blanks(walk);
			return walk->at < walk->end;
		}
		walk->at++;
		if (byte == '{' || byte == '[') {
			walk->depth++;
		} else if (byte == '}' || byte == ']') {
			walk->parent.start = NULL;
			if (--walk->depth == 0)
				walk->at = walk->end;
		}
	}
	return false;
}

static bool
next_json_member(struct member_walk *walk, struct walked_member *member)
{
	while (next_json_key(walk, &member->key)) {
		member->depth = walk->depth - 1;
		member->is_open = false;
		if (walk->parent.start != NULL && time_key_is_wrapper(member->key)) {
			member->key = walk->parent;
			member->depth = walk->parent_depth;
		}
		if (*walk->at == '{' || *walk->at == '[') {
			walk->parent = member->key;
			walk->parent_depth = member->depth;
		} else if (*walk->at == '"') {
			member->value = take_quoted(walk);
			return true;
		} else {
			member->value.start = walk->at;
			while (walk->at < walk->end && (uint8_t)*walk->at > ' ' &&
			       *walk->at != ',' && *walk->at != '}')
				walk->at++;
			member->value.end = walk->at;
			return true;
		}
	}
	return false;
}

/* Pairs */

static inline bool
is_key_byte(char byte)
{
	return ascii_is_alphanumeric(byte) || byte == '_' || byte == '.' || byte == '-' ||
	       byte == '@';
}

/* The key before an equals sign, without its quotes. Unset if there is none, as in a URL's query.
 */
static struct span
key_before(const char *sign, const char *floor)
{
	bool is_quoted = sign > floor && sign[-1] == '"';
	struct span key = { sign - is_quoted, sign - is_quoted };

	while (key.start > floor && is_key_byte(key.start[-1]))
		key.start--;
	if (key.start == key.end ||
	    (key.start > floor && !ascii_is_among(key.start[-1], is_quoted ? "\"" : " \t,;|>[({^")))
		return (struct span){ 0 };
	return key;
}

static bool
next_pair(struct member_walk *walk, struct walked_member *member)
{
	do {
		const char *floor = walk->at, *sign = find_either(floor, walk->end, '=', '=');

		if (sign == walk->end)
			return false;
		member->key = key_before(sign, walk->start);
		walk->at = sign + 1;
	} while (member->key.start == NULL);
	member->depth = 0;
	member->is_open = walk->at == walk->end || (*walk->at != '"' && *walk->at != '\'');
	if (member->is_open)
		member->value =
		    (struct span){ walk->at, find_either(walk->at, walk->end, ' ', '\t') };
	else
		member->value = take_quoted(walk);
	return true;
}

/* Either */

bool
member_walk_start(struct member_walk *walk, struct span line, const char *limit)
{
	for (const char *at = line.start; (at = find_either(at, limit, '{', '=')) < limit; at++) {
		*walk =
		    (struct member_walk){ .at = at + 1, .end = line.end, .is_json = *at == '{' };
		if (walk->is_json) {
			skip_blanks(walk);
			walk->start = walk->at < walk->end && *walk->at == '"' ? at : NULL;
		} else {
			walk->start = key_before(at, line.start).start;
		}
		walk->at = walk->start;
		if (walk->start != NULL)
			return true;
	}
	return false;
}

bool
member_walk_next(struct member_walk *walk, struct walked_member *member)
{
	return walk->is_json ? next_json_member(walk, member) : next_pair(walk, member);
}

/* Both words have an m as their last letter but one. */
bool
members_may_hold_time(struct span text, bool is_json)
{
	const vec after_key = vec_splat(is_json ? '"' : '=');

	for (const char *at = text.start; at < text.end; at += VEC_WIDTH) {
		uint64_t mask = vec_mask(vec_and(vec_equal(vec_load(at), vec_splat('m')),
		                                 vec_equal(vec_load(at + 2), after_key)));

		for (; mask != 0; mask &= mask - 1) {
			const char *found = at + vec_first(mask);

			if (found < text.end && (found[-1] == 'i' || found[-1] == 'a'))
				return true;
		}
	}
	return false;
}

static struct span
plain_json_key(struct span line, struct span value)
{
	struct span key = { .end = value.start - strlen("\":\"") };

	if (value.start - line.start < (ptrdiff_t)strlen("{\"t\":\"") || value.start[-1] != '"' ||
	    value.end == line.end || *value.end != '"')
		return (struct span){ 0 };
	key.end -= key.end[1] == ' ';
	for (key.start = key.end; is_key_byte(key.start[-1]);)
		key.start--;
	if (key.end[0] != '"' || key.end[1] != ':' || key.start[-1] != '"' ||
	    find_either(line.start + 1, key.start, '{', '[') < key.start)
		return (struct span){ 0 };
	return key;
}

static struct span
plain_pair_key(struct span line, struct span value)
{
	bool is_quoted = value.start[-1] == '"';
	const char *sign = value.start - 1 - is_quoted;

	if (sign <= line.start || *sign != '=' ||
	    (value.end < line.end && *value.end != (is_quoted ? '"' : ' ')) ||
	    find_either(line.start, sign, '"', '\'') < sign ||
	    *find_either(line.start, sign + 1, ' ', '=') != '=')
		return (struct span){ 0 };
	return key_before(sign, line.start);
}

struct span
members_plain_key(struct span line, struct span value)
{
	assert(value.start > line.start);
	return *line.start == '{' ? plain_json_key(line, value) : plain_pair_key(line, value);
}
