#include "value/time/line/prose.h"

#include <assert.h>
#include <stdint.h>

#include "base/array.h"
#include "value/ascii.h"
#include "value/time/line/keys.h"

enum { LONGEST_SENTENCE = 120, LONGEST_HEADER = 80, LONGEST_DATE = 40 };

/* Words of English and of SQL that no header has. */
static const char *const function_words[] = {
	"after", "and", "are",   "at",     "before", "between", "but",   "by",    "expected", "for",
	"from",  "has", "in",    "is",     "not",    "of",      "on",    "since", "than",     "the",
	"till",  "to",  "until", "values", "was",    "were",    "where", "with",
};

static bool
is_function_word(struct span word)
{
	char lower[sizeof "expected"] = "";

	if (span_length(word) >= sizeof lower)
		return false;
	for (size_t i = 0; i < span_length(word); i++)
		lower[i] = ascii_lower(word.start[i]);
	for (size_t i = 0; i < COUNT_OF(function_words); i++)
		if (*lower == *function_words[i] && strcmp(lower, function_words[i]) == 0)
			return true;
	return false;
}

/* A byte past ASCII is taken for part of a small letter. */
static bool
is_letter(char byte)
{
	return ascii_is_letter(byte) || (uint8_t)byte >= 0x80;
}

static bool
is_word(struct span text)
{
	for (const char *at = text.start; at < text.end; at++)
		if (!is_letter(*at))
			return false;
	return text.start < text.end;
}

static bool
has_lower_case(struct span text)
{
	for (const char *at = text.start; at < text.end; at++)
		if (is_letter(*at) && !ascii_is_upper(*at))
			return true;
	return false;
}

static bool
ends_with(struct span text, const char *ending)
{
	return span_length(text) >= strlen(ending) &&
	       memcmp(text.end - strlen(ending), ending, strlen(ending)) == 0;
}

/* Takes the last run of bytes other than blanks off the text. */
static struct span
take_last_token(struct span *text)
{
	struct span token;

	while (text->end > text->start && text->end[-1] == ' ')
		text->end--;
	for (token.end = text->end; text->end > text->start && text->end[-1] != ' ';)
		text->end--;
	token.start = text->end;
	return token;
}

/* "Error:" alone may be a level. */
static bool
names_exception(struct span token)
{
	static const char *const endings[] = { "Exception:", "Error:", "Fault:", "Failure:",
		                               "Throwable:" };

	for (size_t i = 0; i < COUNT_OF(endings); i++)
		if (ends_with(token, endings[i]))
			return !span_is(token, "Error:");
	return false;
}

/* A level in capitals or a number may be aligned to the right, and then is not indented. */
static bool
may_be_aligned(struct span token)
{
	bool has_capital = false, is_number = token.start < token.end;

	for (const char *at = token.start; at < token.end; at++) {
		has_capital |= ascii_is_upper(*at);
		is_number &= ascii_is_digit(*at) || ascii_is_among(*at, ".]");
	}
	return is_number || (has_capital && !has_lower_case(token));
}

/* Whether the line goes on from the one above: it is indented, or names an exception. */
static bool
continues_entry(struct span prefix)
{
	struct span first = { prefix.start, prefix.start };

	assert(prefix.start != NULL);
	while (first.start < prefix.end && (*first.start == ' ' || *first.start == '\t'))
		first.start++;
	for (first.end = first.start; first.end < prefix.end && *first.end != ' ';)
		first.end++;
	if (span_is(first, "Caused") || span_is(first, "DETAIL:") || names_exception(first))
		return true;
	if (first.start - prefix.start == 1 && *prefix.start == ' ')
		return span_is(first, "at") || span_is(first, "--->");
	return first.start > prefix.start && !may_be_aligned(first);
}

/* Whether the date is a string among arguments or in SQL, and not a quoted column of a table. */
static bool
ends_in_literal(struct span prefix)
{
	return ends_with(prefix, " '") || ends_with(prefix, "('") || ends_with(prefix, ", \"") ||
	       ends_with(prefix, "(\"") || ends_with(prefix, "=(") || ends_with(prefix, "=>\"") ||
	       ends_with(prefix, "=> \"");
}

/* Whether the date is part of a URL or a path. grep puts a colon or a dash after a file's name. */
static bool
ends_in_path(struct span prefix)
{
	if (!ascii_is_among(prefix.end[-1], "/=_."))
		return false;

	struct span token = take_last_token(&prefix);

	return *token.start == '/' || memmem(token.start, span_length(token), "://", 3) != NULL;
}

/* Whether an object is being printed, as in "Order{" or "Order(". */
static bool
opens_object(struct span prefix)
{
	struct span name = { prefix.start, prefix.end - 1 };

	if (!ascii_is_among(*name.end, "{(") || ends_with(name, " "))
		return false;
	name = take_last_token(&name);
	return is_word(name) && ascii_is_upper(*name.start) && has_lower_case(name);
}

/* As in "Expected" or "Started". */
static bool
is_opening_verb(struct span word)
{
	return is_word(word) && ascii_is_upper(*word.start) && ends_with(word, "ed");
}

/* Whether the name before a colon or an equals sign says that the date is of something else. */
static bool
is_other_label(struct span label, char sign)
{
	while (label.start < label.end && ascii_is_among(*label.start, "\"'"))
		label.start++;

	int rank = time_key_rank(label);

	/* apt starts a line with End-Date, and a program may put its own name before its stamp. */
	return sign == '=' ? rank > RANK_OF_EVENT : rank >= RANK_LATER_NO_TIME;
}

/* A sentence does not reach across a bar, such as those of CEF's header. */
static struct span
last_column(struct span text)
{
	const char *floor = text.end - MIN(span_length(text), (size_t)LONGEST_SENTENCE);

	for (text.start = text.end; text.start > floor && text.start[-1] != '|';)
		text.start--;
	return text;
}

bool
prefix_is_prose(struct span prefix, const struct stamp_habits *habits)
{
	if (prefix.start == prefix.end || ends_with(prefix, "- ["))
		return false;
	if (continues_entry(prefix) || ends_in_literal(prefix) || ends_in_path(prefix) ||
	    opens_object(prefix))
		return true;

	bool is_bracketed = prefix.end[-1] == '[',
	     starts_with_word = ascii_is_letter(*prefix.start);
	char sign = '\0';

	prefix = last_column(prefix);
	for (; prefix.end > prefix.start && ascii_is_among(prefix.end[-1], " \"'([:=<>");
	     prefix.end--)
		if (prefix.end[-1] == ':' || prefix.end[-1] == '=')
			sign = prefix.end[-1];

	struct span last = take_last_token(&prefix), token = take_last_token(&prefix);

	if (is_function_word(last) && (starts_with_word || !is_bracketed))
		return true;
	if (is_bracketed)
		return false;
	if (sign != '\0' && has_lower_case(last) && ascii_is_letter(last.end[-1]) &&
	    is_other_label(last, sign))
		return true;
	if (sign == '\0' && is_opening_verb(last))
		return true;
	token.end -= token.end > token.start && ascii_is_among(token.end[-1], ":,");
	if (!habits->has_wordy_headers && is_word(token) && is_word(last) && has_lower_case(last))
		return true;
	for (; starts_with_word && token.start < token.end; token = take_last_token(&prefix))
		if (is_function_word(token))
			return true;
	return false;
}

bool
prefix_is_prose_cached(struct prose_cache *cache, struct span prefix,
                       const struct stamp_habits *habits)
{
	const uint64_t golden_ratio = 0x9E3779B97F4A7C15;
	size_t length = span_length(prefix);
	uint64_t hash = 0;

	if (length > CHUNK_BYTES)
		return prefix_is_prose(prefix, habits);
	for (size_t i = 0; i < CHUNK_BYTES; i += sizeof hash)
		hash = (hash + (load_word(prefix.start + i) & load_word(chunk_mask(length) + i))) *
		       golden_ratio;

	struct prose_verdict *known = &cache->at[hash >> (64 - PROSE_CACHE_BITS)];

	if (known->length != length || known->has_wordy_headers != habits->has_wordy_headers ||
	    chunk_difference(known->text, prefix.start, length) != 0) {
		memcpy(known->text, prefix.start, CHUNK_BYTES);
		known->length = (uint8_t)length;
		known->has_wordy_headers = habits->has_wordy_headers;
		known->is_prose = prefix_is_prose(prefix, habits);
	}
	return known->is_prose;
}

bool
prefix_ends_in_word(struct span prefix)
{
	if (span_length(prefix) < 2)
		return false;
	return ascii_is_among(prefix.end[-1], "\"'=") ||
	       (prefix.end[-1] == ' ' && ascii_is_letter(prefix.end[-2]));
}

/* What looks like a stamp */

static size_t
count_digits(const char *at, const char *end)
{
	const char *start = at;

	while (at < end && ascii_is_digit(*at))
		at++;
	return (size_t)(at - start);
}

/* Whether three numbers come next, parted twice by the same mark. Gives their lengths. */
static bool
starts_with_three_numbers(struct span text, const char *marks, size_t lengths[3])
{
	const char *at = text.start;
	char mark = '\0';

	for (int i = 0; i < 3; i++) {
		lengths[i] = count_digits(at, text.end);
		at += lengths[i];
		if (lengths[i] == 0)
			return false;
		if (i == 0 && at < text.end && ascii_is_among(*at, marks))
			mark = *at;

		bool goes_on = text.end - at >= 2 && mark != '\0' && *at == mark &&
		               ascii_is_alphanumeric(at[1]);

		if (i == 2)
			return !goes_on || (mark == ':' && count_digits(at + 1, text.end) >= 3) ||
			       (mark == '-' && lengths[0] == 4 &&
			        count_digits(at + 1, text.end) == 2);
		if (!goes_on)
			return false;
		at++;
	}
	return false;
}

static bool
starts_with_clock(struct span text)
{
	size_t lengths[3];

	return starts_with_three_numbers(text, ":", lengths) && lengths[0] <= 2 &&
	       lengths[1] == 2 && lengths[2] == 2;
}

static bool
starts_with_date(struct span text)
{
	size_t lengths[3];

	return starts_with_three_numbers(text, "-/.", lengths) && lengths[1] <= 2 &&
	       MAX(lengths[0], lengths[2]) == 4 && MIN(lengths[0], lengths[2]) <= 2;
}

/* 14/Foo/25 */
static bool
starts_with_named_date(struct span text)
{
	size_t day = count_digits(text.start, text.end);
	const char *mark = text.start + day;

	return day >= 1 && day <= 2 && text.end - mark >= (ptrdiff_t)strlen("/Foo/25") &&
	       ascii_is_among(*mark, "-/") && is_word((struct span){ mark + 1, mark + 4 }) &&
	       mark[4] == *mark && count_digits(mark + 5, text.end) >= 2;
}

/* Whether a few short words and numbers lead up to a clock, as in "gru 10 13:40:02". */
static const char *
clock_after_date(struct span text)
{
	const char *limit = text.start + MIN(span_length(text), (size_t)LONGEST_DATE);
	int words = 0, numbers = 0;

	for (const char *at = text.start; at < limit && words <= 2 && numbers <= 3;) {
		const char *start = at;

		if (ascii_is_digit(*at)) {
			if (starts_with_clock((struct span){ at, text.end }))
				return at == text.start || (numbers > 0 && words + numbers >= 2)
				           ? at
				           : NULL;
			at += count_digits(at, text.end);
			if (numbers == 0 && at < limit && *at == ':') /* a MAC address, perhaps */
				break;
			numbers += at - start <= 4 ? 1 : at - start == 6 || at - start == 8 ? 2 : 4;
		} else if (is_letter(*at)) {
			while (at < limit && is_letter(*at))
				at++;
			words += at - start > 1;
		} else if (at > text.start && ascii_is_among(*at, " -/.,:_")) {
			at++;
		} else {
			break;
		}
	}
	return NULL;
}

bool
looks_like_stamp(struct span text)
{
	return starts_with_date(text) || starts_with_named_date(text) ||
	       clock_after_date(text) != NULL;
}

struct span
stamp_like_after_header(struct span line)
{
	const char *at = line.start, *limit = at + MIN(span_length(line), (size_t)LONGEST_HEADER);

	while (at < limit && ascii_is_upper(*at))
		at++;
	if (at > line.start && at < limit && *at == ' ') {
		while (at < limit && ascii_is_among(*at, " ["))
			at++;
	} else if (ascii_is_alphanumeric(*line.start) &&
	           (at = memchr(at, '[', (size_t)(limit - at))) != NULL && at[-1] == ' ') {
		at++;
	} else {
		return (struct span){ 0 };
	}

	struct span rest = { at, line.end };
	const char *clock = at < line.end && ascii_is_digit(*at) ? clock_after_date(rest) : NULL;

	return clock != NULL && clock > at ? rest : (struct span){ 0 };
}

const char *
end_of_stamp_like(struct span text)
{
	const char *clock = clock_after_date(text), *at = clock != NULL ? clock : text.start;

	while (at < text.end && at - text.start < LONGEST_DATE + 20 &&
	       (clock != NULL ? ascii_is_digit(*at) || *at == ':' : (uint8_t)*at > ' '))
		at++;
	return at;
}
