/* match.c: an interpreter for the notation of stamp/spellings.h. It never backs up. */
#include "value/time/stamp/match.h"

#include <assert.h>

#include "base/array.h"
#include "value/time/names.h"
#include "value/time/stamp/spellings.h"
#include "value/time/stamp/tail.h"

enum { UNIX_DIGITS = 10, TAI64N_DIGITS = 24, LONGEST_NAME = 12 };

/* What the notation has learnt beside the parts, for the steps that follow. */
struct spelling_reader {
	struct stamp_cursor cursor;
	unsigned flags;
	char joint; /* the last byte before the clock */
};

/* Numbers */

static bool
read_digits(struct stamp_cursor *cursor, enum stamp_part part, size_t least, size_t most)
{
	size_t count = 0;

	while (count < most && ascii_is_digit(cursor_peek(cursor, count)))
		count++;
	return count >= least && cursor_take(cursor, part, count);
}

/* A comma may also part the columns of a table: 1,2025/03/01 12:00:00,0123456,AUTH. */
static bool
comma_starts_fraction(const struct spelling_reader *reader, size_t digits)
{
	const struct stamp_cursor *cursor = &reader->cursor;

	if (cursor->setting >= STAMP_IN_FIELD)
		return true;
	if (cursor_peek(cursor, 1 + digits) == '.' && cursor_digits(cursor, 2 + digits) > 0)
		return false;
	return digits <= 9 && reader->joint != ',' && (cursor->before != ',' || digits == 3);
}

static void
read_fraction(struct spelling_reader *reader)
{
	struct stamp_cursor *cursor = &reader->cursor;
	char mark = cursor_peek(cursor, 0);
	size_t digits = cursor_digits(cursor, 1);
	char next = cursor_peek(cursor, 1 + digits);
	bool precedes_half_day =
	    ascii_is_among(next, "AP") && cursor_peek(cursor, 2 + digits) == 'M';

	if (digits == 0 || digits > UINT16_MAX)
		return;
	if (mark == '.' || (mark == ',' && comma_starts_fraction(reader, digits)) ||
	    (mark == ':' && digits == 3 && cursor_has(cursor, STAMP_SECOND) &&
	     (!ascii_is_letter(next) || precedes_half_day) && next != ':' && next != '.')) {
		cursor->at++;
		cursor_take(cursor, STAMP_FRACTION, digits);
	}
}

static bool
read_seconds(struct spelling_reader *reader, size_t least)
{
	struct stamp_cursor *cursor = &reader->cursor;

	if (!read_digits(cursor, STAMP_SECOND, least, 2) || cursor_digits(cursor, 0) > 0)
		return false;
	read_fraction(reader);
	return !(reader->flags & SPELLING_WHOLE_SECONDS) || !cursor_has(cursor, STAMP_FRACTION);
}

/* A clock that lacks its seconds or its zeros may be one that was damaged, unless it ends well. */
static bool
ends_short_clock(const struct stamp_cursor *cursor)
{
	char next = cursor_peek(cursor, 0);

	return cursor->at == cursor->end || ascii_is_among(next, " \t])|,;\"'+-ZzAaPpUG") ||
	       (next == ':' && cursor_peek(cursor, 1) == ' ');
}

static bool
read_clock(struct spelling_reader *reader)
{
	struct stamp_cursor *cursor = &reader->cursor;
	bool is_expected = cursor->setting >= STAMP_EXPECTED;
	size_t least = is_expected ? 1 : 2;

	reader->joint = (char)(cursor->at > cursor->start ? cursor->at[-1] : ' ');
	if (cursor_digits(cursor, 1) == 1)
		cursor_skip(cursor, " ");
	if (!read_digits(cursor, STAMP_HOUR, 1, 2) || !cursor_skip(cursor, ":") ||
	    !read_digits(cursor, STAMP_MINUTE, least, 2))
		return false;
	if (cursor_digits(cursor, 1) > 0 && cursor_skip(cursor, ":"))
		return read_seconds(reader, least) &&
		       (cursor->layout->parts[STAMP_SECOND].length == 2 ||
		        ends_short_clock(cursor));
	/* Without seconds, 2025-03-01-05:00 ends in an offset, and 03/14-12:00:00 has no year. */
	if (reader->joint == '-' ||
	    (reader->joint == ':' && cursor_has(cursor, STAMP_SHORT_YEAR)) ||
	    (reader->joint == ':' && cursor->setting < STAMP_IN_VALUE))
		return false;
	return is_expected && cursor->layout->parts[STAMP_MINUTE].length == 2 &&
	       ends_short_clock(cursor);
}

static bool
read_unix_time(struct spelling_reader *reader)
{
	struct stamp_cursor *cursor = &reader->cursor;
	size_t digits = cursor_digits(cursor, 0);
	const char *whole_end = cursor->at + digits;

	if (digits < UNIX_DIGITS || digits > UNIX_DIGITS + 9 || (digits - UNIX_DIGITS) % 3 != 0 ||
	    *cursor->at == '0')
		return false;
	cursor_take(cursor, STAMP_UNIX, UNIX_DIGITS);
	cursor_take(cursor, STAMP_SUBSECOND, digits - UNIX_DIGITS);
	read_fraction(reader);
	if (ascii_is_letter(cursor_peek(cursor, 0))) {
		cursor_take(cursor, STAMP_FRACTION, 0);
		cursor->at = whole_end;
	}
	return !ascii_is_letter(cursor_peek(cursor, 0));
}

/* 1.7408304e9, 1.740830400123E+12 */
static bool
read_scientific(struct stamp_cursor *cursor)
{
	size_t length = strlen("1.") + cursor_digits(cursor, strlen("1."));

	if (cursor_digits(cursor, 0) != 1 || cursor_peek(cursor, 1) != '.' || length > 32 ||
	    ascii_lower(cursor_peek(cursor, length)) != 'e')
		return false;
	cursor_take(cursor, STAMP_MANTISSA, length);
	cursor->at++;
	cursor_skip(cursor, "+");
	return read_digits(cursor, STAMP_EXPONENT, 1, 3) &&
	       !ascii_is_alphanumeric(cursor_peek(cursor, 0));
}

static bool
read_tai64n(struct stamp_cursor *cursor)
{
	size_t length = 0;

	while (ascii_is_among(cursor_peek(cursor, length), "0123456789abcdef"))
		length++;
	return length == TAI64N_DIGITS && cursor_take(cursor, STAMP_TAI64N, length);
}

/* Words */

/* The word that comes next, which may have letters past ASCII. */
static struct span
next_word(const struct stamp_cursor *cursor)
{
	size_t length = 0;

	while (length <= LONGEST_NAME && (ascii_is_letter(cursor_peek(cursor, length)) ||
	                                  (uint8_t)cursor_peek(cursor, length) >= 0x80))
		length++;
	return (struct span){ cursor->at, cursor->at + length };
}

/* Any word is taken, and stamp_decode looks it up. */
static bool
read_month_name(struct stamp_cursor *cursor)
{
	size_t length = span_length(next_word(cursor));

	if (length < 3 || length > LONGEST_NAME)
		return false;
	cursor_take(cursor, STAMP_MONTH, length);
	cursor_skip(cursor, ".");
	return true;
}

static bool
skip_blanks(struct stamp_cursor *cursor)
{
	return cursor_skip(cursor, "  ") || cursor_skip(cursor, " ");
}

static bool
skip_any(struct stamp_cursor *cursor, const char *const *strings)
{
	for (; *strings != NULL; strings++)
		if (cursor_skip(cursor, *strings))
			return true;
	return false;
}

static void
read_weekday(struct stamp_cursor *cursor)
{
	struct stamp_cursor after = *cursor;
	struct span word = next_word(cursor);

	after.at = word.end;
	cursor_skip(&after, ",");
	if (span_length(word) >= 3 && skip_blanks(&after) && weekday_is_name(word)) {
		cursor_take(cursor, STAMP_WEEKDAY, span_length(word));
		cursor->at = after.at;
	}
}

/* The notation */

static bool
read_conversion(struct spelling_reader *reader, char letter)
{
	static const char *const ordinals[] = { ".", "st", "nd", "rd", "th", NULL };
	static const char *const joints[] = { "T",  " - ", " at ", " um ", " à ", " @ ",
		                              "  ", " ",   "\t",   ", ",   "t",   ":",
		                              "-",  ",",   "_",    "@",    NULL };
	struct stamp_cursor *cursor = &reader->cursor;

	switch (letter) {
	case 'Y':
		return read_digits(cursor, STAMP_YEAR, 4, 4);
	case 'y':
		return read_digits(cursor, STAMP_SHORT_YEAR, 2, 2);
	case '1':
		cursor->layout->needs_day_order = true;
		return read_digits(cursor, STAMP_MONTH, 1, 2);
	case 'm':
	case 'M':
		return read_digits(cursor, STAMP_MONTH, letter == 'M' ? 2 : 1, 2);
	case '2':
	case 'd':
	case 'D':
		return read_digits(cursor, STAMP_DAY, letter == 'D' ? 2 : 1, 2);
	case 'b':
		return read_month_name(cursor);
	case 'o':
		skip_any(cursor, ordinals);
		return true;
	case 'J':
		return skip_any(cursor, joints);
	case 'T':
		return read_clock(reader);
	case 'H':
		return read_digits(cursor, STAMP_HOUR, 2, 2);
	case 'N':
		return read_digits(cursor, STAMP_MINUTE, 2, 2);
	case 'S':
		return read_seconds(reader, 2);
	case 's':
		return read_unix_time(reader);
	case 'e':
		return read_scientific(cursor);
	default:
		assert(letter == 't');
		return read_tai64n(cursor);
	}
}

/* Steps over the next byte if it is among those from `first` to `last`. */
static bool
read_literal(struct stamp_cursor *cursor, const char *first, const char *last)
{
	char next = cursor_peek(cursor, 0);

	for (; first <= last; first++)
		if (*first == next) {
			cursor->at += next == ' ' && cursor_peek(cursor, 1) == ' ' ? 2 : 1;
			return true;
		}
	return false;
}

static bool
read_notation(struct spelling_reader *reader, const char *notation)
{
	for (const char *at = notation; *at != '\0'; at++) {
		const char *first = at;

		if (*at == '%') {
			if (!read_conversion(reader, *++at))
				return false;
			continue;
		}
		if (*at == '[')
			for (first++; *at != ']';)
				at++;

		bool found = read_literal(&reader->cursor, first, *at == ']' ? at - 1 : at);

		if (at[1] == '?')
			at++;
		else if (!found)
			return false;
	}
	return true;
}

/* Rows */

static bool
is_glued(const struct stamp_cursor *cursor)
{
	return ascii_is_alphanumeric(cursor->before) || ascii_is_among(cursor->before, "._-/");
}

static enum spelling_reach
reach_at(const struct stamp_cursor *cursor)
{
	switch (cursor->setting) {
	case STAMP_IN_TEXT:
		return is_glued(cursor) ? SPELLING_GLUED : SPELLING_ANYWHERE;
	case STAMP_AT_LINE_START:
		return SPELLING_LINE_START;
	case STAMP_EXPECTED:
		return SPELLING_WEAK;
	default:
		return SPELLING_FIELD;
	}
}

/*
 * Some short names of other languages are English words, such as "set" and "out". Without a year,
 * they count only where a stamp is likely.
 */
static bool
check_month_name(struct stamp_cursor *cursor)
{
	struct stamp_place place = cursor->layout->parts[STAMP_MONTH];
	const char *start = cursor->start + place.offset;
	struct span name = { start, start + place.length };

	if (place.length < 3)
		return !cursor_has(cursor, STAMP_WEEKDAY) ||
		       (cursor->setting >= STAMP_IN_VALUE && place.length > 0);
	if (month_from_name(name, MONTHS_IN_ENGLISH) > 0)
		return true;
	cursor->layout->languages = MONTHS_IN_ANY_LANGUAGE;
	return (cursor->setting != STAMP_IN_TEXT || ascii_is_among(cursor->before, "[>") ||
	        cursor_has(cursor, STAMP_YEAR) || cursor_has(cursor, STAMP_SHORT_YEAR)) &&
	       month_from_name(name, MONTHS_IN_ANY_LANGUAGE) > 0;
}

/* In "root 12 Mar 19 12:00:00" the number is another column, and the stamp is syslog's. */
static bool
starts_with_own_day(const struct stamp_cursor *cursor)
{
	return cursor_has(cursor, STAMP_WEEKDAY) || cursor->setting >= STAMP_IN_VALUE ||
	       (cursor_digits(cursor, 0) == 2 &&
	        (cursor->before == '\0' || ascii_is_among(cursor->before, "[\"=")));
}

static bool
read_spelling(struct stamp_cursor *cursor, const struct spelling *spelling)
{
	struct spelling_reader reader = { *cursor, spelling->flags, ' ' };

	if ((spelling->flags & SPELLING_OWN_DAY && !starts_with_own_day(cursor)) ||
	    !read_notation(&reader, spelling->date))
		return false;

	struct stamp_cursor after_date = reader.cursor;

	if (!read_notation(&reader, spelling->clock)) {
		if (cursor->setting < STAMP_IN_FIELD || !(spelling->flags & SPELLING_DATE_ALONE))
			return false;
		reader.cursor = after_date;
		for (enum stamp_part part = STAMP_HOUR; part <= STAMP_FRACTION; part++)
			cursor_take(&reader.cursor, part, 0);
	}
	/* In a file's name, as in app.log.2025-03-01_12:00:00, the joint is an unusual one. */
	if (is_glued(cursor) && cursor->setting == STAMP_IN_TEXT &&
	    !ascii_is_among(reader.joint, "Tt :"))
		return false;
	*cursor = reader.cursor;
	if (cursor_has(cursor, STAMP_DAY))
		stamp_read_tail(cursor);
	cursor->layout->length = (size_t)(cursor->at - cursor->start);
	cursor->layout->needs_likely_year |= (spelling->flags & SPELLING_LIKELY_YEAR) != 0;
	return (cursor->setting < STAMP_IN_FIELD || cursor->at == cursor->end) &&
	       check_month_name(cursor);
}

/* A quick look at the first byte, which rules out most rows. */
static bool
may_start(const struct spelling *spelling, char first)
{
	const char *date = spelling->date;

	if (*date == '%')
		return (date[1] == 'b') != ascii_is_digit(first);
	return *date == '[' ? ascii_is_upper(first) : *date == first;
}

enum stamp_verdict
stamp_match_at(struct stamp_match *match, struct span text, const char *at, const char *clue,
               enum stamp_setting setting, struct stamp_context *context)
{
	struct stamp_layout weekday = { 0 };
	struct stamp_cursor first = {
		at, at, text.end, (char)(at > text.start ? at[-1] : 0), setting, context, &weekday
	};
	enum spelling_reach reach = reach_at(&first);

	read_weekday(&first);
	first.layout = &match->layout;
	match->start = at;
	for (size_t i = 0; i < spelling_count; i++) {
		struct stamp_cursor cursor = first;

		if (spellings[i].reach > reach || !may_start(&spellings[i], cursor_peek(&first, 0)))
			continue;
		match->layout = weekday;
		if (!read_spelling(&cursor, &spellings[i]) || (clue != NULL && cursor.at <= clue))
			continue;

		enum stamp_verdict verdict =
		    stamp_decode(&match->stamp, at, &match->layout, context);

		if (verdict != STAMP_NONE)
			return verdict;
		match->hung_on_digits = true;
	}
	return STAMP_NONE;
}

bool
stamp_match_clock(struct stamp_match *match, struct span text, struct stamp_context *context)
{
	struct spelling_reader reader = {
		.cursor = { text.start, text.start, text.end, '\0', STAMP_TYPED, context,
		            &match->layout },
	};

	*match = (struct stamp_match){ .start = text.start };
	if (!read_clock(&reader))
		return false;
	stamp_read_tail(&reader.cursor);
	match->layout.length = span_length(text);
	return reader.cursor.at == text.end &&
	       stamp_decode(&match->stamp, text.start, &match->layout, context) == STAMP_READ;
}
