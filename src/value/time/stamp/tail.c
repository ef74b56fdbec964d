/*
 * tail.c: a message follows the stamp, so each piece is taken only where it ends as a word does.
 * stamp/shape.c has a quick test for whether a tail may follow: after a change here, read it too.
 */
#include "value/time/stamp/tail.h"

#include "value/time/offset.h"
#include "value/time/zone_names.h"

#define NARROW_BLANK "\xE2\x80\xAF" /* U+202F, which Java and ICU put before AM and PM */

static bool
is_whole_text(const struct stamp_cursor *cursor)
{
	return cursor->setting >= STAMP_IN_FIELD;
}

static bool
lacks_year(const struct stamp_cursor *cursor)
{
	return !cursor_has(cursor, STAMP_YEAR) && !cursor_has(cursor, STAMP_SHORT_YEAR) &&
	       cursor->layout->parts[STAMP_MONTH].length >= 3;
}

/* Whether a word ends so far ahead, and is not the start of a name such as PM_JOB or EST.corp. */
static bool
ends_word(const struct stamp_cursor *cursor, size_t ahead)
{
	char next = cursor_peek(cursor, ahead);

	return !ascii_is_alphanumeric(next) && next != '_' && next != '=' &&
	       !(ascii_is_among(next, "-./") && ascii_is_letter(cursor_peek(cursor, ahead + 1)));
}

static void
read_half_day(struct stamp_cursor *cursor)
{
	struct stamp_cursor word = *cursor;

	if (!cursor_skip(&word, " "))
		cursor_skip(&word, NARROW_BLANK);

	char first = cursor_peek(&word, 0);
	bool dotted = cursor_peek(&word, 1) == '.';
	size_t second = !dotted ? 1 : cursor_peek(&word, 2) == ' ' ? 3 : 2; /* pm, p. m. or p.m. */
	size_t length = second + 1 + dotted;

	if (!ascii_is_among(first, "AaPp") || ascii_lower(cursor_peek(&word, second)) != 'm' ||
	    (dotted && cursor_peek(&word, second + 1) != '.') || !ends_word(&word, length))
		return;
	/* After syslog's stamp, a word in lower case is the host. */
	if (!ascii_is_upper(first) && lacks_year(cursor) && !is_whole_text(cursor))
		return;
	cursor_take(&word, STAMP_HALF_DAY, length);
	*cursor = word;
}

/* Zones */

/* The length of the offset so far ahead, or 0. A `short_hour` may be one digit alone, as in GMT+1.
 */
static size_t
offset_length(const struct stamp_cursor *cursor, size_t ahead, bool short_hour)
{
	size_t digits = cursor_digits(cursor, ahead + 1), length = 1 + digits;
	int32_t offset;

	if (!ascii_is_among(cursor_peek(cursor, ahead), "+-") ||
	    (digits != 4 && digits != 2 && digits != 1))
		return 0;
	if (digits <= 2 && cursor_peek(cursor, ahead + length) == ':' &&
	    cursor_digits(cursor, ahead + length + 1) == 2)
		length += strlen(":00");
	else if (digits == 1 && !short_hour)
		return 0;

	char next = cursor_peek(cursor, ahead + length);
	bool is_other_number = next == '%' || next == '_' ||
	                       (ascii_is_among(next, "-./:") &&
	                        ascii_is_alphanumeric(cursor_peek(cursor, ahead + length + 1)));
	struct span text = { cursor->at + ahead, cursor->at + ahead + length };

	if (ascii_is_alphanumeric(next) || (length <= strlen("+01") && is_other_number))
		return 0;
	return offset_decode(text, &offset) ? length : 0;
}

/* The length of the offset after UTC or GMT. After a blank, hours alone may be any number. */
static size_t
offset_after_utc(const struct stamp_cursor *cursor, size_t ahead)
{
	if (cursor_peek(cursor, ahead) != ' ')
		return offset_length(cursor, ahead, true);

	size_t length = offset_length(cursor, ahead + 1, true);

	return length > (is_whole_text(cursor) ? 0 : strlen("+01")) ? 1 + length : 0;
}

/* Whether a blank and syslog's tag come so far ahead, as in " sshd[7]:". */
static bool
precedes_tag(const struct stamp_cursor *cursor, size_t ahead)
{
	if (cursor_peek(cursor, ahead) != ' ' || !ascii_is_letter(cursor_peek(cursor, ahead + 1)))
		return false;
	for (ahead++; !ascii_is_among(cursor_peek(cursor, ahead), ":["); ahead++)
		if ((uint8_t)cursor_peek(cursor, ahead) <= ' ')
			return false;
	return true;
}

/* A name that is not known is still taken where nothing else can stand, and is then reported. */
static bool
is_unknown_name(const struct stamp_cursor *cursor, size_t length)
{
	if (cursor->setting == STAMP_TYPED || length < 2 || length > ZONE_NAME_LONGEST)
		return false;
	for (size_t i = 0; i < length; i++)
		if (!ascii_is_upper(cursor->at[i]))
			return false;
	if (lacks_year(cursor) && cursor_peek(cursor, length) == ' ' &&
	    cursor_digits(cursor, length + 1) == 4)
		return is_whole_text(cursor) || cursor_has(cursor, STAMP_WEEKDAY);
	return is_whole_text(cursor) && cursor->at[length - 1] == 'T';
}

static bool
read_zone_name(struct stamp_cursor *cursor, bool after_blank)
{
	size_t length = cursor_letters(cursor, 0);
	struct span name = { cursor->at, cursor->at + length };

	if (zone_name_is_utc(name)) {
		if (ascii_is_digit(cursor_peek(cursor, length)) ||
		    (after_blank && *name.start == 'z'))
			return false;
		if (length > 1)
			length += offset_after_utc(cursor, length);
		return cursor_take(cursor, STAMP_ZONE, length);
	}
	if (length < 2 || !ends_word(cursor, length) || cursor_peek(cursor, length) == '-' ||
	    (lacks_year(cursor) && precedes_tag(cursor, length)))
		return false;
	return (zone_name_is_known(name) || (after_blank && is_unknown_name(cursor, length))) &&
	       cursor_take(cursor, STAMP_ZONE_NAME, length);
}

/* (CET) or (UTC+09:00), with nothing else between the parentheses. */
static bool
read_zone_in_parentheses(struct stamp_cursor *cursor)
{
	struct stamp_layout layout = *cursor->layout;
	struct stamp_cursor zone = *cursor;

	zone.layout = &layout;
	if (!cursor_skip(&zone, " (") || cursor_letters(&zone, 0) < 3 ||
	    !read_zone_name(&zone, false) || !cursor_skip(&zone, ")"))
		return false;
	*cursor->layout = layout;
	cursor->at = zone.at;
	return true;
}

static bool
read_zone(struct stamp_cursor *cursor)
{
	struct stamp_cursor zone = *cursor;
	bool after_blank = cursor_skip(&zone, " ");
	size_t length = offset_length(&zone, 0, false);

	if (cursor_peek(&zone, 0) == '(')
		return read_zone_in_parentheses(cursor);
	/* After a date alone, as in 2025-03-01-12, two digits are more likely an hour. */
	if (length == strlen("+01") && !cursor_has(cursor, STAMP_HOUR))
		return false;
	if (length > 0)
		cursor_take(&zone, STAMP_ZONE, length);
	else if (!read_zone_name(&zone, after_blank))
		return false;
	*cursor = zone;
	return true;
}

/* A log may name its zone in any language, but in what a user typed, other words are a mistake. */
static bool
may_name_zone(const struct stamp_cursor *cursor, struct span text)
{
	size_t length = span_length(text), ending = strlen(" Time");

	if (!ascii_is_upper(*text.start))
		return false;
	return cursor->setting != STAMP_TYPED || zone_name_is_known(text) ||
	       memchr(text.start, '/', length) != NULL ||
	       (length > ending && memcmp(text.end - ending, " Time", ending) == 0);
}

/* Steps over the name that Go, JavaScript or Java adds to an offset: CET, (CET), [Europe/Paris]. */
static void
skip_name_of_offset(struct stamp_cursor *cursor)
{
	struct stamp_cursor name = *cursor;

	if (cursor_skip(&name, " (") || cursor_skip(&name, "[")) {
		const char *close =
		    memchr(name.at, name.at[-1] == '(' ? ')' : ']', (size_t)(name.end - name.at));

		if (close != NULL && may_name_zone(cursor, (struct span){ name.at, close }))
			cursor->at = close + 1;
	} else if (cursor_skip(&name, " ")) {
		size_t length = cursor_letters(&name, 0);

		if (length == 0)
			length = offset_length(&name, 0, false);
		else if (!zone_name_is_known((struct span){ name.at, name.at + length }) &&
		         !is_unknown_name(&name, length))
			length = 0;
		if (length > 0)
			cursor->at = name.at + length;
	}
}

/* Without a weekday the stamp may be syslog's, and the number its host or its message. */
static bool
read_year(struct stamp_cursor *cursor)
{
	if (!lacks_year(cursor) || cursor_peek(cursor, 0) != ' ' || cursor_digits(cursor, 1) != 4)
		return false;
	if (!cursor_has(cursor, STAMP_WEEKDAY) && !is_whole_text(cursor)) {
		char next = cursor_peek(cursor, strlen(" 2025"));

		if (!ends_word(cursor, strlen(" 2025")) ||
		    (ascii_is_among(next, "-./:") &&
		     ascii_is_digit(cursor_peek(cursor, strlen(" 2025-")))) ||
		    !stamp_year_is_likely(cursor->context, stamp_number(cursor->at + 1, 4)))
			return false;
		cursor->layout->needs_likely_year = true;
	}
	cursor->at++;
	return cursor_take(cursor, STAMP_YEAR, 4);
}

void
stamp_read_tail(struct stamp_cursor *cursor)
{
	if (cursor_has(cursor, STAMP_HOUR))
		read_half_day(cursor);

	bool has_zone = read_zone(cursor);

	if (read_year(cursor) && !has_zone)
		read_zone(cursor);
	if (is_whole_text(cursor) && cursor_has(cursor, STAMP_ZONE))
		skip_name_of_offset(cursor);
}
