#include "value/time/stamp/search.h"

#include "base/array.h"
#include "base/inline.h"
#include "value/time/stamp/clue.h"

enum {
	LONGEST_DATE = 48,   /* the most bytes of a stamp that come before its clue */
	LONGEST_PREFIX = 24, /* before a weak stamp */
};

static bool
report(struct stamp_hit *hit, enum stamp_verdict verdict, const struct stamp_match *match)
{
	*hit = (struct stamp_hit){ .verdict = verdict };
	if (verdict == STAMP_NONE)
		return false;
	hit->place = (struct span){ match->start, match->start + match->layout.length };
	if (verdict == STAMP_READ)
		hit->stamp = match->stamp;
	else
		hit->day_order = stamp_day_order(match->start, &match->layout);
	return true;
}

static bool
search_format(struct stamp_reader *reader, struct format_matcher *matcher, struct span text,
              struct stamp_hit *hit)
{
	struct stamp_match match;
	bool found = format_matcher_search(matcher, text, &reader->context, &match);

	report(hit, found ? STAMP_READ : STAMP_NONE, &match);
	hit->by_format = found;
	return found;
}

bool
stamp_search_format(struct stamp_reader *reader, struct span line, struct stamp_hit *hit)
{
	return search_format(reader, &reader->format_line, line, hit);
}

/* For the fast path, which has set the stamp and its place. */
static inline bool
report_shaped(struct stamp_hit *hit)
{
	hit->verdict = STAMP_READ;
	hit->by_format = hit->after_other_clock = false;
	return true;
}

/* Stamps anywhere in a line */

static bool
starts_word_or_number(const char *at, const char *line)
{
	if (ascii_is_digit(*at))
		return at == line || !ascii_is_digit(at[-1]);
	return ascii_is_letter(*at) && (at == line || !ascii_is_letter(at[-1]));
}

/* The stamp that holds the clue, and starts furthest to the left. */
static enum stamp_verdict
match_around(struct stamp_reader *reader, struct span line, const char *clue,
             struct stamp_match *match)
{
	if (*clue == 'd') {
		const char *digits = clue + strlen("dit(");

		if (clue - line.start < 2 || memcmp(clue - 2, "au", 2) != 0)
			return STAMP_NONE;
		return stamp_match_at(match, (struct span){ digits, line.end }, digits, NULL,
		                      STAMP_AT_LINE_START, &reader->context);
	}
	for (const char *at = clue - MIN(clue - line.start, LONGEST_DATE); at < clue - 2; at++) {
		if (!starts_word_or_number(at, line.start))
			continue;

		enum stamp_verdict verdict = stamp_match_at(
		    match, line, at, clue, at == line.start ? STAMP_AT_LINE_START : STAMP_IN_TEXT,
		    &reader->context);

		if (verdict != STAMP_NONE)
			return verdict;
	}
	return STAMP_NONE;
}

/* Rules out most clues in MAC and IPv6 addresses: those that follow another pair of digits. */
static bool
is_inside_address(const char *clue, const char *line)
{
	return *clue == ':' && clue - line >= 6 && clue[-3] == ':' && clue[-6] == ':';
}

static bool
search_clues(struct stamp_reader *reader, struct span line, const char *first, bool learns,
             struct stamp_hit *hit)
{
	struct stamp_match match = { .hung_on_digits = false };

	for (const char *clue = first; clue != NULL;
	     clue = stamp_next_clue(line.start, clue + 1, line.end)) {
		if (is_inside_address(clue, line.start) ||
		    !report(hit, match_around(reader, line, clue, &match), &match))
			continue;
		hit->after_other_clock = clue != first;
		if (learns && clue == first && hit->verdict == STAMP_READ && !match.hung_on_digits)
			stamp_shapes_add_found(&reader->line_shapes, line.start, clue, match.start,
			                       &match.layout);
		return true;
	}
	return report(hit, STAMP_NONE, &match);
}

static OUT_OF_LINE bool
search_by_table(struct stamp_reader *reader, struct span line, struct stamp_hit *hit)
{
	struct stamp_match match = { .hung_on_digits = false };

	if (stamp_starts_with_count(line.start, line.end)) {
		enum stamp_verdict verdict = stamp_match_at(&match, line, line.start, NULL,
		                                            STAMP_AT_LINE_START, &reader->context);

		if (verdict == STAMP_READ && reader->uses_shapes)
			stamp_shapes_add_found(&reader->line_shapes, line.start, line.start,
			                       line.start, &match.layout);
		if (report(hit, verdict, &match))
			return true;
	}
	return search_clues(reader, line, stamp_next_clue(line.start, line.start, line.end),
	                    reader->uses_shapes, hit);
}

bool
stamp_search_known(struct stamp_reader *reader, struct span line, struct stamp_hit *hit)
{
	enum shape_verdict verdict = stamp_shapes_find(&reader->line_shapes, line, &reader->context,
	                                               &hit->stamp, &hit->place);

	if (verdict == SHAPE_NO_CLUE) {
		hit->verdict = STAMP_NONE;
		return false;
	}
	return verdict == SHAPE_READ ? report_shaped(hit) : search_by_table(reader, line, hit);
}

bool
stamp_search_after(struct stamp_reader *reader, struct span line, const char *from,
                   struct stamp_hit *hit)
{
	return search_clues(reader, line, stamp_next_clue(line.start, from, line.end), false, hit);
}

/* Stamps where one is expected */

bool
stamp_search_start(struct stamp_reader *reader, struct span text, enum stamp_setting setting,
                   struct stamp_hit *hit)
{
	struct stamp_match match = { .hung_on_digits = false };

	return report(
	    hit, stamp_match_at(&match, text, text.start, NULL, setting, &reader->context), &match);
}

/* Whether the text has digits early enough to be a stamp, as "Sat, March 1 12:00" has. */
static bool
may_be_stamp(const char *at, const char *end)
{
	if (end - at < (ptrdiff_t)strlen("3/4 1:00") || !ascii_is_alphanumeric(*at))
		return false;
	for (const char *limit = at + MIN(end - at, LONGEST_PREFIX); at < limit; at++) {
		if (ascii_is_digit(*at))
			return true;
		if (*at == '.' && at + 1 < end && ascii_is_letter(at[1]))
			return false;
	}
	return false;
}

/* A bare count of seconds is too like any other number, unless it is of a likely year. */
static bool
search_weak(struct stamp_reader *reader, const char *at, const char *end, struct stamp_hit *hit)
{
	return may_be_stamp(at, end) &&
	       stamp_search_start(reader, (struct span){ at, end }, STAMP_EXPECTED, hit) &&
	       (hit->verdict != STAMP_READ ||
	        stamp_year_is_likely(&reader->context, calendar_date_of(hit->stamp.clock).year));
}

static const char *
skip_digits(const char *at, const char *end)
{
	while (at < end && ascii_is_digit(*at))
		at++;
	return at;
}

/*
 * After a process's number, a stamp must be more than digits, or have brackets around it:
 * "71 1740830400.000561" (strace), "71:20250301:120000" (Zabbix), "7:handler (1740830400)" (Redis).
 */
static bool
search_after_number(struct stamp_reader *reader, const char *at, const char *end,
                    struct stamp_hit *hit)
{
	const char *limit = at + MIN(end - at, LONGEST_PREFIX), *next = skip_digits(at, limit);

	if (next == at || next == limit || !ascii_is_among(*next, " :]"))
		return false;
	for (at = next + 1; at < limit && *at == ' ';)
		at++;
	if (search_weak(reader, at, end, hit) && skip_digits(at, end) < hit->place.end)
		return true;
	while (next < limit && *next != ' ')
		next++;
	return end - next > 2 && ascii_is_among(next[1], "[(") &&
	       search_weak(reader, next + 2, end, hit) && hit->place.end < end &&
	       ascii_is_among(*hit->place.end, "])");
}

bool
stamp_search_expected(struct stamp_reader *reader, struct span line, struct stamp_hit *hit)
{
	/* syslog's priority is taken apart. The others are of MySQL and of shells' histories. */
	static const char *const prefixes[] = { "[", "(", "\"", "#+", "# Time: ", "#", ": ", "" };
	const char *at = line.start, *end = line.end;

	if (*at == '<') {
		const char *close = skip_digits(at + 1, end);

		at = close < end && *close == '>' ? close + 1 : at;
	}
	for (size_t i = 0; at < end && *at != '\t' && i < COUNT_OF(prefixes); i++) {
		size_t length = strlen(prefixes[i]);

		if ((size_t)(end - at) <= length || memcmp(at, prefixes[i], length) != 0)
			continue;
		at += length;
		if (search_weak(reader, at, end, hit))
			return true;
		while (at < end && *at == ' ')
			at++;
		if (search_after_number(reader, at, end, hit))
			return true;
		break;
	}
	hit->verdict = STAMP_NONE;
	return false;
}

/* Whole texts */

static OUT_OF_LINE bool
search_whole_by_table(struct stamp_reader *reader, struct span text, struct stamp_hit *hit)
{
	struct stamp_match match = { .hung_on_digits = false };
	enum stamp_verdict verdict =
	    stamp_match_at(&match, text, text.start, NULL, STAMP_IN_FIELD, &reader->context);

	if (verdict == STAMP_READ && reader->uses_shapes && !match.hung_on_digits)
		stamp_shapes_add_whole(&reader->whole_shapes, text.start, &match.layout);
	return report(hit, verdict, &match);
}

bool
stamp_search_whole(struct stamp_reader *reader, struct span text, struct stamp_hit *hit)
{
	if (text.start == text.end) {
		hit->verdict = STAMP_NONE;
		return false;
	}
	if (reader->format_whole.pattern != NULL &&
	    search_format(reader, &reader->format_whole, text, hit))
		return true;
	hit->place = text;
	return stamp_shapes_match(&reader->whole_shapes, text, &reader->context, &hit->stamp)
	           ? report_shaped(hit)
	           : search_whole_by_table(reader, text, hit);
}
