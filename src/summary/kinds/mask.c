/*
 * mask.c: only a word with a digit, a slash or an @ can be masked, so the loop seeks those bytes,
 * looks at the word around each, and copies all else unread.
 *
 * Where spelling leaves a doubt and the values are few (ssh2, eth0, the blk_ of blk_4711), the text
 * stays. The second step sees all lines, and masks it if it does vary.
 */
#include "summary/kinds/mask.h"

#include <stdint.h>

#include "base/array.h"
#include "base/utf8.h"
#include "base/vector.h"
#include "value/time/names.h"

enum {
	DIGIT = 1 << 0,
	SLASH = 1 << 1, /* / or a backslash */
	AT_SIGN = 1 << 2,
	HEX_LETTER = 1 << 3,
	OTHER_LETTER = 1 << 4,
	DELIMITER = 1 << 5,
	ENDS_PATH = 1 << 6,
	NOT_ASCII = 1 << 7, /* ends a word here, as Chinese and Japanese put no blank by a number */
	SEPARATOR = 1 << 8, /* separates the items of a list, or the fields of a time */
	TRAILER = 1 << 9,   /* is dropped from the end of a word */

	LETTER = HEX_LETTER | OTHER_LETTER,
	SUSPECT = DIGIT | SLASH | AT_SIGN,
	ENDS_WORD = DELIMITER | NOT_ASCII,
	STOP = DELIMITER | ENDS_PATH,
};

/* clang-format off */
static const uint16_t byte_classes[256] = {
	[0 ... 31] = STOP, [' '] = STOP | SEPARATOR,
	['"'] = STOP, ['\''] = STOP, ['`'] = STOP, ['|'] = STOP, ['<'] = STOP, ['>'] = STOP,
	['('] = STOP, [')'] = STOP, ['['] = STOP, [']'] = STOP, ['{'] = STOP, ['}'] = STOP,
	[','] = DELIMITER | SEPARATOR | TRAILER, [':'] = DELIMITER | SEPARATOR | TRAILER,
	[';'] = DELIMITER | TRAILER, ['='] = DELIMITER,
	['.'] = TRAILER, ['!'] = TRAILER, ['?'] = TRAILER, ['-'] = TRAILER,
	['0' ... '9'] = DIGIT, ['/'] = SLASH, ['\\'] = SLASH | TRAILER, ['@'] = AT_SIGN,
	['a' ... 'f'] = HEX_LETTER, ['g' ... 'z'] = OTHER_LETTER,
	['A' ... 'F'] = HEX_LETTER, ['G' ... 'Z'] = OTHER_LETTER,
	[0x80 ... 0xFF] = NOT_ASCII,
};
/* clang-format on */

enum {
	SHORT_RUN = 32,           /* bytes that one move copies */
	LONGEST_FOLDER_REST = 24, /* bytes of a folder's name, from its first blank on */
};

static inline unsigned
class_of(char byte)
{
	return byte_classes[(uint8_t)byte];
}

bool
mask_is_delimiter(char byte)
{
	return class_of(byte) & DELIMITER;
}

/* The first byte that has one of the classes, or `end`. */
static inline const char *
seek_class(const char *at, const char *end, unsigned classes)
{
	while (at < end && !(class_of(*at) & classes))
		at++;
	return at;
}

/* The first byte that has none of them, or `end`. */
static inline const char *
skip_class(const char *at, const char *end, unsigned classes)
{
	while (at < end && class_of(*at) & classes)
		at++;
	return at;
}

/* The start of the run of bytes without those classes that ends at `at`; `floor` at the least. */
static inline const char *
seek_class_back(const char *floor, const char *at, unsigned classes)
{
	while (at > floor && !(class_of(at[-1]) & classes))
		at--;
	return at;
}

/* The start of the run of bytes with those classes that ends at `at`; `floor` at the least. */
static inline const char *
skip_class_back(const char *floor, const char *at, unsigned classes)
{
	while (at > floor && class_of(at[-1]) & classes)
		at--;
	return at;
}

/* As seek_class for SUSPECT. In ASCII the slash comes just before the digits. */
static inline const char *
seek_suspect(const char *at, const char *end)
{
	for (; end - at >= VEC_WIDTH; at += VEC_WIDTH) {
		vec bytes = vec_load(at);
		vec digits = vec_at_most(vec_subtract(bytes, vec_splat('/')), vec_splat('9' - '/'));
		vec others =
		    vec_or(vec_equal(bytes, vec_splat('@')), vec_equal(bytes, vec_splat('\\')));
		uint64_t found = vec_mask(vec_or(digits, others));

		if (found != 0)
			return at + vec_first(found);
	}
	return seek_class(at, end, SUSPECT);
}

static bool
is_month_or_day(const char *three)
{
	struct span name = { three, three + 3 };

	return three[1] >= 'a' && three[2] >= 'a' &&
	       (month_from_name(name, MONTHS_IN_ENGLISH) > 0 || weekday_is_name(name));
}

/* Steps back from a number over the names in "Sat Mar  1" or "Sat, 1". */
static inline const char *
before_date_names(const char *floor, const char *number)
{
	for (;;) {
		const char *end = skip_class_back(floor, number, SEPARATOR);

		if (end - floor < 3 || end[-3] < 'A' || end[-3] > 'W' ||
		    (end - floor > 3 && !(class_of(end[-4]) & DELIMITER)) ||
		    !is_month_or_day(end - 3))
			return number;
		number = end - 3;
	}
}

/* Steps over the rest of a MAC or IPv6 address, some of whose groups may have no digit. */
static inline const char *
after_hex_groups(const char *at, const char *end)
{
	while (at < end && *at == ':') {
		const char *next = skip_class(at + 1, end, DIGIT | HEX_LETTER);

		if ((next - at != 3 && next - at != 5) ||
		    (next < end && !(class_of(*next) & DELIMITER)))
			break;
		at = next;
	}
	return at;
}

/* Whether a word with a slash is a path or URL, and not such as "I/O" or "read/write". */
static bool
is_path(struct span word)
{
	const char *slash = seek_class(word.start, word.end, SLASH);

	return slash == word.start || *slash == '\\' || !(class_of(slash[-1]) & (LETTER | DIGIT)) ||
	       seek_class(slash + 1, word.end, SLASH) < word.end;
}

/* The end of a path that runs on over commas, colons and paired parentheses, as a URL may. */
static const char *
after_url(const char *at, const char *end)
{
	for (;;) {
		at = seek_class(at, end, ENDS_PATH);
		if (at == end || *at != '(')
			return at;

		const char *close = seek_class(at + 1, end, ENDS_PATH);

		if (close == end || *close != ')')
			return at;
		at = close + 1;
	}
}

/* The end of a Windows path that runs on over the blanks in "C:\Program Files (x86)\a". */
static const char *
after_folders(const char *at, const char *end)
{
	while (at < end && *at == ' ') {
		const char *next = at, *limit = at + MIN(end - at, LONGEST_FOLDER_REST);

		while (next < limit && (class_of(*next) & (LETTER | DIGIT) || *next == ' ' ||
		                        *next == '(' || *next == ')'))
			next++;
		if (next == limit || *next != '\\' || next[-1] == ' ')
			break;
		at = seek_class(next, end, DELIMITER);
	}
	return at;
}

/* The path that has this word in it, with any "https:" or "C:" before it. */
static struct span
whole_path(struct span word, const char *floor, const char *end)
{
	const char *start = word.start, *stop = seek_class(word.end, end, DELIMITER);

	if (start - floor >= 2 && start[-1] == ':' &&
	    (start[0] == '\\' || (start[0] == '/' && start[1] == '/')))
		start = seek_class_back(floor, start - 1, ENDS_WORD);
	/* But in "home=/a,shell=/b" the comma ends the path. */
	if (start < word.start || (*start == '/' && start > floor && start[-1] == ' '))
		stop = after_url(stop, end);
	if (start < word.start && *word.start == '\\')
		stop = after_folders(stop, end);
	return (struct span){ start, skip_class_back(word.end, stop, TRAILER) };
}

/* Whether a word's first slash starts \n, \r or \t, as in JSON, and not the path of C:\temp. */
static bool
is_escape(const char *floor, const char *slash, const char *end)
{
	if (end - slash < 2 || *slash != '\\' ||
	    (slash[1] != 'n' && slash[1] != 'r' && slash[1] != 't'))
		return false;
	return slash - floor < 2 || slash[-1] != ':' ||
	       seek_class_back(floor, slash - 1, ENDS_WORD) != slash - 2;
}

/* Whether a word with its first digit there reads as a name: ssh2, log4j, api.v2.Server. */
static bool
is_name_with_digit(struct span word, const char *digit)
{
	const char *after = skip_class(digit, word.end, DIGIT);
	ptrdiff_t capitals = 0;

	if (after - digit > 2 || !(class_of(digit[-1]) & LETTER) ||
	    seek_class(after, word.end, DIGIT) < word.end ||
	    seek_class(word.start, word.end, OTHER_LETTER) == word.end)
		return false;
	for (const char *at = word.start; at < word.end; at++)
		capitals += *at >= 'A' && *at <= 'Z';
	return word.end - word.start <= 8 || capitals * 4 <= word.end - word.start;
}

/* The end of the name that leads an id, as in blk_-47, worker-3a or port8080; else its start. */
static const char *
after_stem(struct span word, const char *digit)
{
	const char *stem = digit;

	if (skip_class(digit, word.end, DIGIT) < word.end || !(class_of(digit[-1]) & LETTER)) {
		while (stem > word.start && class_of(stem[-1]) & LETTER)
			stem--;
		if (stem - word.start >= 2 && stem[-1] == '-' && !(class_of(stem[-2]) & LETTER))
			stem--; /* a minus sign */
	}
	if (stem - word.start < 3 || seek_class(word.start, stem, OTHER_LETTER) == stem)
		return word.start;
	return stem;
}

/*
 * The part of a word to mask. `suspect` is its first digit, slash or @, and `classes` are those of
 * its bytes from there on. The part may extend back to `floor` and on to `end`. If nothing is to be
 * masked, it is empty, and is where the search goes on.
 */
static OUT_OF_LINE struct span
variable_part(struct span word, const char *suspect, unsigned classes, const char *floor,
              const char *end)
{
	if (classes & SLASH) {
		const char *slash = seek_class(suspect, word.end, SLASH);

		if (slash < word.end && is_escape(floor, slash, end)) {
			if (slash == suspect)
				return (struct span){ slash + 2, slash + 2 };
			return (struct span){ word.start, slash };
		}
		if (slash + 1 < word.end && is_path(word) && !(class_of(*word.start) & DIGIT))
			return whole_path(word, floor, end);
	}

	struct span none = { word.end, word.end };

	if (!(classes & DIGIT)) {
		bool is_address =
		    classes & AT_SIGN && suspect > word.start && suspect + 1 < word.end;

		return is_address ? word : none;
	}
	if (suspect > word.start && !(classes & (SLASH | AT_SIGN))) {
		if (is_name_with_digit(word, suspect))
			return none;
		word.start = after_stem(word, suspect);
	}
	word.end = after_hex_groups(word.end, end);
	return word;
}

/* The first part to mask from `floor` on; an empty one at `end` if there is none. */
static inline struct span
next_part(const char *floor, const char *end)
{
	for (const char *at = floor, *suspect; (suspect = seek_suspect(at, end)) < end;) {
		const char *start = seek_class_back(at, suspect, ENDS_WORD), *stop = suspect;
		unsigned classes = 0;

		for (; stop < end && !(class_of(*stop) & ENDS_WORD); stop++)
			classes |= class_of(*stop);

		struct span part = { start, skip_class_back(suspect + 1, stop, TRAILER) };

		if (class_of(*start) & DIGIT && !(classes & SLASH))
			return (struct span){ before_date_names(floor, start),
				              after_hex_groups(part.end, end) };
		part = variable_part(part, suspect, classes, floor, end);
		if (part.start < part.end)
			return part;
		at = part.end;
	}
	return (struct span){ end, end };
}

void
mask_add_wildcard(struct buffer *out)
{
	size_t kept = 0;

	if (out->length > 0)
		kept = (size_t)(skip_class_back(out->data, out->data + out->length, SEPARATOR) -
		                out->data);
	if (kept >= MASK_WILDCARD_LENGTH && memcmp(out->data + kept - MASK_WILDCARD_LENGTH,
	                                           MASK_WILDCARD, MASK_WILDCARD_LENGTH) == 0)
		out->length = kept;
	else
		buffer_add(out, MASK_WILDCARD, MASK_WILDCARD_LENGTH);
}

/* Most runs are short, and take one move of fixed size if the line has that many bytes left. */
static inline char *
copy_run(char *to, const char *from, size_t size, const char *end)
{
	if (size <= SHORT_RUN && end - from >= SHORT_RUN)
		memcpy(to, from, SHORT_RUN);
	else
		memcpy(to, from, size);
	return to + size;
}

void
mask_line(struct buffer *out, const char *line, size_t length)
{
	if (length == 0)
		return;

	char *to = buffer_reserve(out, MASK_LONGEST + SHORT_RUN);
	const char *full =
	    to + MASK_LONGEST - MASK_WILDCARD_LENGTH; /* room for the last wildcard */
	const char *end = line + length;

	for (const char *done = line; done < end;) {
		struct span part = next_part(done, end);

		if (part.start - done > full - to) {
			const char *cut = utf8_align(done, done + MAX(full - to, 0), end);

			part = (struct span){ cut, end };
		}
		/* Parts with only separators between them share a wildcard. */
		if (done == line || part.start == end ||
		    skip_class_back(done, part.start, SEPARATOR) > done) {
			to = copy_run(to, done, (size_t)(part.start - done), end);
			if (part.start < end) {
				memcpy(to, MASK_WILDCARD, sizeof MASK_WILDCARD);
				to += MASK_WILDCARD_LENGTH;
			}
		}
		done = part.end;
	}
	out->length = (size_t)(to - out->data);
}
