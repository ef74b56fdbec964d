#include "value/time/line/line.h"

#include "base/inline.h"
#include "base/utf8.h"
#include "value/time/line/keyed.h"
#include "value/time/line/keys.h"
#include "value/time/line/prose.h"

static bool
set_unreadable(struct line_stamp *result, struct span place)
{
	*result = (struct line_stamp){ .kind = LINE_UNREADABLE, .place = place };
	return false;
}

static bool
set_unstamped(struct line_stamp *result)
{
	result->kind = LINE_UNSTAMPED;
	return false;
}

/* `is_mention` says that the stamp is not the line's time, given the reader's habits. */
static inline bool
set_stamp(const struct stamp_reader *reader, const struct stamp_hit *hit,
          enum stamp_position position, bool is_mention, struct line_stamp *result)
{
	if (hit->verdict == STAMP_READ) {
		result->kind = is_mention ? LINE_MENTIONS : LINE_STAMPED;
		result->place = hit->place;
		result->position = position;
		result->is_certain = hit->by_format;
		stamp_deliver(reader, hit, &result->stamp);
		return !is_mention;
	}
	if (is_mention)
		return set_unstamped(result);
	set_unreadable(result, hit->place);
	result->position = position;
	result->is_undecided = hit->verdict == STAMP_UNDECIDED;
	result->day_order = result->is_undecided ? hit->day_order : DAY_ORDER_UNKNOWN;
	return false;
}

static bool
set_mention(const struct stamp_reader *reader, const struct stamp_hit *hit,
            struct line_stamp *result)
{
	return set_stamp(reader, hit, STAMPS_ANYWHERE, reader->habits.position != STAMPS_ANYWHERE,
	                 result);
}

static struct span
prefix_of(struct span line, const struct stamp_hit *hit)
{
	return (struct span){ line.start, hit->place.start };
}

static bool
follows_prose(struct stamp_reader *reader, struct span line, const struct stamp_hit *hit)
{
	return prefix_is_prose_cached(&reader->prefixes, prefix_of(line, hit), &reader->habits);
}

/* Keys */

static bool
set_keyed(const struct stamp_reader *reader, struct span line, const struct member_walk *walk,
          const struct keyed_stamp *keyed, struct line_stamp *result)
{
	struct span prefix = { line.start, walk->start };

	if (keyed->rank >= RANK_NEVER || prefix_is_prose(prefix, &reader->habits))
		return set_mention(reader, &keyed->hit, result);
	if (keyed->rank < RANK_CREATED || (keyed->is_first && keyed->rank < RANK_START)) {
		set_stamp(reader, &keyed->hit, STAMPS_UNDER_KEYS, false, result);
		result->is_certain = keyed->rank < RANK_CREATED;
		return result->kind == LINE_STAMPED;
	}

	/*
	 * Among entries of text, an object with no more than a likely key is a message's payload.
	 */
	return set_stamp(reader, &keyed->hit, STAMPS_ANYWHERE,
	                 reader->habits.position == STAMPS_IN_FRONT, result);
}

/* Whether a stamp stands by itself between the pairs, as in "pid=7 2025-03-01 12:00:00 a=b". */
static bool
stands_between_pairs(struct stamp_reader *reader, struct span line, const struct stamp_hit *hit)
{
	bool is_quoted = false;

	if (!ascii_is_among(hit->place.start[-1], " \t["))
		return false;
	for (const char *at = line.start; at < hit->place.start; at++)
		is_quoted ^= *at == '"';
	return !is_quoted && !follows_prose(reader, line, hit);
}

/* Whether the time key gives way to the stamp that a search of the text found. */
static bool
text_beats_key(struct stamp_reader *reader, struct span line, const struct member_walk *walk,
               const struct stamp_hit *text, const struct keyed_stamp *keyed)
{
	if (text->verdict != STAMP_READ)
		return false;
	if (text->by_format)
		return !keyed->hit.by_format;
	if (walk->is_json)
		return false;
	/* auditd's stamp is inside the value of msg. */
	if (text->place.start[-1] == '(' && text->place.start < keyed->hit.place.start)
		return true;
	return (text->place.start < keyed->hit.place.start || keyed->rank > RANK_OF_EVENT) &&
	       stands_between_pairs(reader, line, text);
}

/* Text */

/* The line without the bracket or the priority that may come before its stamp. */
static struct span
front_of(struct span line)
{
	const char *at = line.start + 1;

	if (*line.start == '<') {
		while (at < line.end && ascii_is_digit(*at))
			at++;
		line.start = at < line.end && *at == '>' ? at + 1 : line.start;
	} else if (*line.start == '[') {
		line.start = at;
	}
	return line;
}

static bool
starts_unreadable(struct span line, struct line_stamp *result)
{
	struct span front = front_of(line);

	if (!looks_like_stamp(front))
		front = stamp_like_after_header(line);
	if (front.start == NULL)
		return false;
	set_unreadable(result, (struct span){ front.start, end_of_stamp_like(front) });
	return true;
}

/* Whether a stamp that follows an unreadable one is in the message, and so cannot stand for it. */
static bool
is_in_message(struct stamp_reader *reader, struct span line, const struct stamp_hit *hit)
{
	return prefix_ends_in_word(prefix_of(line, hit)) || follows_prose(reader, line, hit);
}

/* For a line whose first stamp is missing, or is not plainly its own. */
static OUT_OF_LINE bool
judge_text(struct stamp_reader *reader, struct span line, const struct stamp_hit *hit,
           struct line_stamp *result)
{
	bool is_mention = hit->verdict != STAMP_NONE && follows_prose(reader, line, hit);
	struct stamp_hit other;

	if (hit->verdict == STAMP_UNDECIDED) {
		stamp_search_after(reader, line, hit->place.end, &other);
		if (other.verdict == STAMP_READ && !is_in_message(reader, line, &other))
			return set_stamp(reader, &other, STAMPS_IN_FRONT, false, result);
	}
	if (hit->verdict == STAMP_NONE || is_mention || hit->after_other_clock) {
		bool may_yield = hit->verdict == STAMP_NONE || is_in_message(reader, line, hit);

		if (may_yield && stamp_search_expected(reader, line, &other)) {
			/* Bare digits beat a mentioned date only if stamps are in front. */
			if (hit->verdict == STAMP_NONE ||
			    reader->habits.position == STAMPS_IN_FRONT ||
			    memchr(other.place.start, ':', span_length(other.place)) != NULL)
				return set_stamp(reader, &other, STAMPS_IN_FRONT, false, result);
		} else if (may_yield &&
		           starts_unreadable(
		               hit->verdict == STAMP_NONE ? line : prefix_of(line, hit), result)) {
			return false;
		}
	}
	if (hit->verdict == STAMP_NONE)
		return set_unstamped(result);
	if (is_mention)
		return set_mention(reader, hit, result);
	return set_stamp(reader, hit, STAMPS_IN_FRONT, false, result);
}

static OUT_OF_LINE bool
judge_keyed(struct stamp_reader *reader, struct span line, struct member_walk *walk,
            const struct stamp_hit *text, struct line_stamp *result)
{
	struct keyed_stamp keyed;

	if (keyed_stamp_find(reader, walk, &keyed) &&
	    !text_beats_key(reader, line, walk, text, &keyed)) {
		/*
		 * A stamp in front comes before the pairs of its message, even if it is a weak
		 * one.
		 */
		if (walk->start > line.start && !ascii_is_letter(*line.start)) {
			struct span header = { line.start, walk->start };
			struct stamp_hit weak;

			if (stamp_search_expected(reader, header, &weak) &&
			    (keyed.rank > RANK_OF_EVENT ||
			     reader->habits.position == STAMPS_IN_FRONT))
				return set_stamp(reader, &weak, STAMPS_IN_FRONT, false, result);
		}
		return set_keyed(reader, line, walk, &keyed, result);
	}
	if (text->verdict == STAMP_READ && text->by_format)
		return set_stamp(reader, text, STAMPS_UNDER_KEYS, false, result);
	if (text->verdict != STAMP_NONE && walk->is_json)
		return set_mention(reader, text, result);
	return judge_text(reader, line, text, result);
}

/* The common cases: a stamp that starts the line, and that of an access log. */
static inline bool
is_plainly_in_front(struct span line, const char *start)
{
	return start - line.start <= (*line.start != '\t') ||
	       (start - line.start > 3 && memcmp(start - 3, "- [", 3) == 0 &&
	        ascii_is_digit(*line.start));
}

/* For a line that is not empty, given the first stamp in it. */
static bool
judge_line(struct stamp_reader *reader, struct span line, const struct stamp_hit *hit,
           struct line_stamp *result)
{
	const char *start = hit->verdict != STAMP_NONE ? hit->place.start : line.end;
	struct member_walk walk;

	if (hit->verdict == STAMP_READ && is_plainly_in_front(line, start))
		return set_stamp(reader, hit, STAMPS_IN_FRONT, false, result);
	if (hit->verdict == STAMP_READ && keyed_stamp_is_plain(reader, line, hit->place)) {
		set_stamp(reader, hit, STAMPS_UNDER_KEYS, false, result);
		result->is_certain = true;
		return true;
	}
	if (member_walk_start(&walk, line, start))
		return judge_keyed(reader, line, &walk, hit, result);
	return judge_text(reader, line, hit, result);
}

/* Some spellings count only at a line's start, where `cat a b` can leave a BOM. */
static inline bool
starts_with_bom(struct span line)
{
	return span_length(line) >= strlen(UTF8_BOM) &&
	       memcmp(line.start, UTF8_BOM, strlen(UTF8_BOM)) == 0;
}

bool
line_stamp_find(struct stamp_reader *reader, struct span line, struct line_stamp *result)
{
	struct stamp_hit hit;

	if (starts_with_bom(line))
		line.start += strlen(UTF8_BOM);
	if (line.start == line.end)
		return set_unstamped(result);
	if (reader->format_line.pattern == NULL || !stamp_search_format(reader, line, &hit))
		stamp_search_known(reader, line, &hit);
	return judge_line(reader, line, &hit, result);
}

bool
line_stamp_read_field(struct stamp_reader *reader, struct span value, struct line_stamp *result)
{
	struct stamp_hit hit;

	if (value.start == value.end)
		return set_unstamped(result);
	if (stamp_search_whole(reader, value, &hit) || stamp_search_format(reader, value, &hit) ||
	    stamp_search_known(reader, value, &hit) || stamp_search_expected(reader, value, &hit))
		return set_stamp(reader, &hit, STAMPS_UNDER_KEYS, false, result);
	if (!starts_unreadable(value, result))
		set_unstamped(result);
	return false;
}

/* Many rows */

/* Changes the line's first stamp, which has a known shape, to its own. False if it has none. */
static OUT_OF_LINE bool
judge_shaped(struct stamp_reader *reader, struct span line, struct span place,
             struct timestamp *stamp)
{
	struct line_stamp found;

	if (starts_with_bom(line) ||
	    !judge_line(reader, line, &(struct stamp_hit){ STAMP_READ, *stamp, .place = place },
	                &found))
		return false;
	*stamp = found.stamp;
	return true;
}

static size_t
list_all(struct selection rows, row_index *list)
{
	memcpy(list, rows.rows, rows.count * sizeof *list);
	return rows.count;
}

size_t
line_stamp_find_rows(struct stamp_reader *reader, const struct line *lines, struct selection rows,
                     struct timestamp *stamps, row_index *rest)
{
	struct span places[BATCH_ROWS];
	size_t count = 0;

	if (reader->format_line.pattern != NULL)
		return list_all(rows, rest);
	stamp_shapes_find_rows(&reader->line_shapes, lines, rows, &reader->context, stamps, places);
	for (size_t i = 0; i < rows.count; i++) {
		row_index row = rows.rows[i];
		struct span line = { lines[row].start, lines[row].end };
		bool is_stamped = places[row].start != NULL;

		if (is_stamped && !is_plainly_in_front(line, places[row].start))
			is_stamped = judge_shaped(reader, line, places[row], &stamps[row]);
		else if (is_stamped && reader->has_chosen_zone)
			timestamp_move_to_chosen_zone(&stamps[row]);
		if (!is_stamped || stamps[row].unclear_zone[0] != '\0')
			rest[count++] = row;
	}
	return count;
}

size_t
line_stamp_read_fields(struct stamp_reader *reader, struct span *values, struct selection rows,
                       struct timestamp *stamps, row_index *rest)
{
	size_t count = 0;

	if (reader->format_whole.pattern != NULL)
		return list_all(rows, rest);
	stamp_shapes_match_rows(&reader->whole_shapes, rows, &reader->context, stamps, values);
	for (size_t i = 0; i < rows.count; i++) {
		row_index row = rows.rows[i];

		if (values[row].start == NULL || stamps[row].unclear_zone[0] != '\0')
			rest[count++] = row;
		else if (reader->has_chosen_zone)
			timestamp_move_to_chosen_zone(&stamps[row]);
	}
	return count;
}
