#include "value/time/line/keyed.h"

#include <limits.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/utf8.h"
#include "value/time/line/keys.h"
#include "value/time/line/prose.h"
#include "value/time/stamp/clue.h"

/* What is added to a key's rank. */
enum {
	NESTED = 200, /* so that the best nested key comes after an ordinary one at the top */
	EACH_LEVEL = 5,
	WITHOUT_CLOCK = 800,
	BARE_NUMBER = 10, /* so that a full stamp beats it, among keys that are merely likely */
};

/* The rank of ts. Only keys that end in "time" or "timestamp" can beat it. */
enum { LAST_TO_END_IN_TIME = 3 };

enum { SHORTEST_VALUE = 8, LONGEST_VALUE = 80 };

struct keyed_search {
	struct stamp_reader *reader;
	struct keyed_stamp *best;
	const char *end;                   /* of the line */
	struct span parts[KEY_OF_NO_PART]; /* the values of keys such as date and time */
};

/* Writers of JSON may escape a slash, or write the + of an offset as \u002B, as .NET does. */
static void
add_unescaped(struct buffer *out, struct span value)
{
	enum { HEX_DIGITS = 4 };

	for (const char *at = value.start; at < value.end; at++) {
		char hex[HEX_DIGITS + 1] = "";

		if (*at != '\\') {
			buffer_add_byte(out, *at);
		} else if (value.end - at > 1 + HEX_DIGITS && at[1] == 'u') {
			memcpy(hex, at + 2, HEX_DIGITS);
			at += 1 + HEX_DIGITS;

			char *to = buffer_reserve(out, UTF8_LONGEST);

			out->length += utf8_encode((uint16_t)strtoul(hex, NULL, 16), to);
		}
	}
}

static struct span
unescaped(struct span value, struct buffer *copy)
{
	if (span_length(value) > LONGEST_VALUE ||
	    memchr(value.start, '\\', span_length(value)) == NULL)
		return value;
	copy->length = 0;
	buffer_reserve(copy, LONGEST_VALUE);
	add_unescaped(copy, value);
	return (struct span){ copy->data, copy->data + copy->length };
}

static bool
read_value(struct keyed_search *search, const struct walked_member *member, struct stamp_hit *hit)
{
	struct stamp_reader *reader = search->reader;
	struct span value = member->value;
	bool is_whole = stamp_search_whole(reader, unescaped(value, &reader->scratch), hit);

	hit->place = value;
	if (!member->is_open)
		return is_whole;

	/* A stamp may go on past a blank, as CEF's do, or end at a comma or a bar. */
	const char *next = value.end + 1;
	struct stamp_hit longer;

	if (is_whole &&
	    (hit->by_format || next >= search->end ||
	     !(ascii_is_digit(*next) || ascii_is_upper(*next) || ascii_is_among(*next, "+-"))))
		return true;
	if (!stamp_search_start(reader, (struct span){ value.start, search->end }, STAMP_IN_VALUE,
	                        &longer) ||
	    (is_whole && longer.place.end <= value.end) ||
	    (longer.place.end < search->end && !ascii_is_among(*longer.place.end, " \t,;|])}^")))
		return is_whole;
	*hit = longer;
	return true;
}

static bool
is_number(struct span text)
{
	for (const char *at = text.start; at < text.end; at++)
		if (!ascii_is_digit(*at) && *at != '.')
			return false;
	return true;
}

static bool
has_clock(struct span text)
{
	return stamp_next_clue(text.start, text.start, text.end) != NULL;
}

static bool
is_date_alone(const struct stamp_hit *hit)
{
	return hit->verdict == STAMP_READ && calendar_time_of_day(hit->stamp.clock) == 0 &&
	       hit->stamp.zone == TIMESTAMP_LOCAL &&
	       memchr(hit->place.start, ':', span_length(hit->place)) == NULL;
}

/* The rank of a stamp that was read under a key of that rank, or INT_MAX if it does not count. */
static int
rank_of_stamp(const struct keyed_search *search, const struct stamp_hit *hit, int rank)
{
	if (rank < FIRST_TIME_KEYS)
		return rank;
	if (is_date_alone(hit))
		return rank < RANK_CREATED ? rank + WITHOUT_CLOCK : INT_MAX;
	if (hit->verdict != STAMP_READ || has_clock(hit->place))
		return rank;
	if (!stamp_year_is_likely(&search->reader->context,
	                          calendar_date_of(hit->stamp.clock).year))
		return INT_MAX;
	return rank >= RANK_SOME_TIME && is_number(hit->place) ? rank + BARE_NUMBER : rank;
}

/* A quick look, which spares most members all further work. */
static bool
may_be_stamp(const struct walked_member *member)
{
	struct span text = member->value, word = { text.start, text.start };

	if (text.start == text.end || (!member->is_open && (span_length(text) < SHORTEST_VALUE ||
	                                                    span_length(text) > LONGEST_VALUE)))
		return false;
	/* A value without quotes may be just the day of "1 Mar 2025 12:00:00". */
	if (ascii_is_digit(*text.start))
		return span_length(text) >= SHORTEST_VALUE ||
		       (member->is_open && span_length(text) <= 2);
	if (!member->is_open)
		return true;
	while (word.end < text.end && ascii_is_letter(*word.end))
		word.end++;
	return month_from_name(word, MONTHS_IN_ENGLISH) > 0 || weekday_is_name(word);
}

static void
offer(struct keyed_search *search, const struct walked_member *member, bool is_first)
{
	int rank = time_key_cached_rank(&search->reader->key_ranks, member->key);
	int nesting = member->depth > 0 ? NESTED + EACH_LEVEL * MIN(member->depth, 10) : 0;
	struct span ahead = { member->value.start,
		              member->is_open ? search->end : member->value.end };
	struct stamp_hit hit;

	ahead.end = ahead.start + MIN(span_length(ahead), (size_t)LONGEST_VALUE);
	if (rank + nesting >= search->best->rank ||
	    ((rank == RANK_NO_TIME || rank >= RANK_LATER_NO_TIME) && !has_clock(ahead)))
		return;
	if (read_value(search, member, &hit)) {
		if ((rank == RANK_NO_TIME || rank >= RANK_LATER_NO_TIME) && !has_clock(hit.place))
			return;
		rank = rank_of_stamp(search, &hit,
		                     rank < FIRST_TIME_KEYS && nesting > 0 ? RANK_LISTED : rank);
	} else if (rank >= RANK_OF_EVENT || nesting > 0) {
		return;
	} else if (member->is_open || !stamp_search_known(search->reader, member->value, &hit)) {
		if (!looks_like_stamp(member->value))
			return;
		hit = (struct stamp_hit){ .verdict = STAMP_NONE, .place = member->value };
	}
	/*
	 * A stamp that cannot be read gives way to another of the entry's own, such as Unix time.
	 */
	if (hit.verdict != STAMP_READ)
		rank = MAX(rank, RANK_CREATED - 1);
	if (rank < search->best->rank - nesting)
		*search->best = (struct keyed_stamp){ hit, rank + nesting, is_first };
}

/* Reads the first so many parts as one stamp. */
static bool
read_parts(struct keyed_search *search, size_t count, struct stamp_hit *hit)
{
	struct buffer *joined = &search->reader->scratch;

	joined->length = 0;
	for (size_t i = 0; i < count; i++) {
		struct span part = search->parts[i];

		if (part.start == NULL || span_length(part) > LONGEST_VALUE)
			return false;
		add_unescaped(joined, part);
		buffer_add_byte(joined, ' ');
	}
	return stamp_search_whole(
	    search->reader, (struct span){ joined->data, joined->data + joined->length - 1 }, hit);
}

static void
offer_date_with_time(struct keyed_search *search)
{
	struct stamp_hit hit;

	if (search->best->rank > RANK_DATE_AND_TIME &&
	    (read_parts(search, KEY_OF_ZONE + 1, &hit) ||
	     read_parts(search, KEY_OF_CLOCK + 1, &hit))) {
		hit.place = search->parts[KEY_OF_DATE];
		*search->best = (struct keyed_stamp){ hit, RANK_DATE_AND_TIME, false };
	}
}

static bool
starts_with_half_day(const char *at, const char *end)
{
	return end - at >= 3 && at[0] == ' ' && ascii_is_among(at[1], "AP") && at[2] == 'M' &&
	       (end - at == 3 || at[3] == ' ');
}

static void
note_part(struct keyed_search *search, const struct walked_member *member)
{
	enum time_key_part part = member->depth == 0 ? time_key_part(member->key) : KEY_OF_NO_PART;
	struct span value = member->value;

	if (part == KEY_OF_NO_PART || search->parts[part].start != NULL)
		return;
	for (const char *at = value.start; member->is_open && at < value.end; at++)
		if (ascii_is_among(*at, ",;|"))
			value.end = at;
	if (member->is_open && part == KEY_OF_CLOCK && starts_with_half_day(value.end, search->end))
		value.end += strlen(" PM");
	search->parts[part] = value;
}

bool
keyed_stamp_find(struct stamp_reader *reader, struct member_walk *walk, struct keyed_stamp *best)
{
	struct keyed_search search = { .reader = reader, .best = best, .end = walk->end };
	struct walked_member member;

	best->rank = INT_MAX;
	for (bool is_first = true; member_walk_next(walk, &member); is_first = false) {
		int before = best->rank;

		if (may_be_stamp(&member))
			offer(&search, &member, is_first);
		if (best->rank < before &&
		    (best->rank == 0 ||
		     (best->rank <= LAST_TO_END_IN_TIME &&
		      !members_may_hold_time((struct span){ walk->at, walk->end }, walk->is_json))))
			return true;
		note_part(&search, &member);
	}
	offer_date_with_time(&search);
	return best->rank != INT_MAX;
}

bool
keyed_stamp_is_plain(struct stamp_reader *reader, struct span line, struct span stamp)
{
	bool is_json = *line.start == '{';
	struct span key = members_plain_key(line, stamp);

	if (key.start == NULL)
		return false;

	int rank = time_key_cached_rank(&reader->key_ranks, key);

	return rank == 0 ||
	       (rank <= LAST_TO_END_IN_TIME &&
	        !members_may_hold_time((struct span){ line.start + 1, key.start }, is_json) &&
	        !members_may_hold_time((struct span){ stamp.end, line.end }, is_json));
}
