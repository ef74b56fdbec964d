/*
 * wide.c: recognises UTF-16 and UTF-32 without a BOM. The first bytes are read as code units of
 * each of the four forms, and counted, until one form is proved or all are refuted:
 *
 *	45 00 52 00 52 00 21 00 0A 00	proves UTF-16LE: a line end after four Latin-1 units
 *	6C 6F 67 20 6C 69 6E 65 0A 61	refutes all: a line of ordinary text with no NUL after it
 *
 * Both depend on a prefix alone, so not on how the bytes arrive. If the head ends with neither, as
 * that of a short file or of one without Latin letters does, the counts are weighed.
 *
 * On a pipe, an LF byte may be the end of a line that must not wait, or half of a code unit. If all
 * so far is ordinary text (UTF-8 without odd controls), or has no NUL and would be rare characters
 * as UTF-16, it is a line end at once. Else the counts are weighed once the pipe is idle. So one
 * case depends on timing: a writer that stops inside the first line end, after rare characters or
 * ideographs whose bytes are all ordinary text too ("-N" is U+4E2D).
 */
#include "input/encoding/wide.h"

#include <assert.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/utf8.h"

enum {
	PLAIN_LINE = 8,  /* one line of this many ordinary bytes refutes a form */
	PLAIN_TEXT = 32, /* and so do this many in shorter lines */
	LONG_LINE = 256,
};

static const struct wide_form forms[] = {
	{ "UTF-16LE", 2, false },
	{ "UTF-16BE", 2, true },
	{ "UTF-32LE", 4, false },
	{ "UTF-32BE", 4, true },
};

/* How many of the first code units, read in one form, are of each kind. */
struct unit_counts {
	size_t units;
	size_t line_ends; /* LF and CR */
	size_t crlfs;
	size_t latin; /* printable Latin-1, and tabs */
	/* Latin-1 units whose NUL could not be one that follows a line of bytes. */
	size_t clear_latin;
	size_t alphabetic; /* letters of the same small script as the letter before */
	size_t stray_lfs;  /* units that hold an LF byte but are not an LF */
	size_t invalid;    /* units that no text has */
	size_t rare;       /* see is_rare */
	size_t kana;
	uint32_t last, last_letter;
};

const struct wide_form *
wide_form_named(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(forms); i++)
		if (strcasecmp(name, forms[i].name) == 0)
			return &forms[i];
	return NULL;
}

const struct wide_form *
wide_form_of(size_t unit, bool big_endian)
{
	assert(unit == 2 || unit == 4);
	return &forms[unit - 2 + big_endian];
}

/* The head as bytes */

static bool
is_odd_control(uint32_t code)
{
	return code < ' ' && (code < '\a' || code > '\r') && code != '\033';
}

static bool
is_kana(uint32_t code)
{
	return code >= 0x3041 && code <= 0x30FF;
}

/* Kana in UTF-16 can be all ASCII, as "B0D0" is, but no text in ASCII starts a line so. */
static bool
starts_with_kana(struct head head)
{
	for (size_t i = 0; i < 2 && head.length >= 4; i++)
		if (is_kana(wide_unit_at(&forms[i], head.bytes)) &&
		    is_kana(wide_unit_at(&forms[i], head.bytes + 2)))
			return true;
	return false;
}

/* Whether the first `length` bytes are UTF-8 without odd controls, NULs aside. */
static bool
is_ordinary(struct head head, size_t length)
{
	const char *at = head.bytes, *end = at + length;

	while (at < end) {
		struct character character = utf8_decode(at, end);

		if (character.width == 1 &&
		    character.code >= 0x80) /* the head may end inside one */
			return length == head.length && end - at < UTF8_LONGEST &&
			       memchr(at, '\n', (size_t)(end - at)) == NULL &&
			       memchr(at, '\0', (size_t)(end - at)) == NULL;
		if (character.code != 0 && is_odd_control(character.code))
			return false;
		at += character.width;
	}
	return true;
}

static bool
is_plain(struct head head, size_t length)
{
	return memchr(head.bytes, '\0', length) == NULL && is_ordinary(head, length);
}

static bool
is_line_end(uint32_t code)
{
	return code == '\n' || code == '\r';
}

static bool
has_line_end_at(struct head head, size_t offset)
{
	return offset < head.length && is_line_end((uint8_t)head.bytes[offset]);
}

/* The number of NULs if all follow a line end or all precede one, as in "text\n\0"; else 0. */
static size_t
count_line_marks(struct head head)
{
	size_t nuls = 0, after = 0, before = 0;

	for (size_t i = 0; i < head.length; i++) {
		if (head.bytes[i] == '\0') {
			nuls++;
			after += i > 0 && has_line_end_at(head, i - 1);
			before += has_line_end_at(head, i + 1);
		}
	}
	return after == nuls || before == nuls ? nuls : 0;
}

/* The head as code units */

static bool
is_invalid(const struct wide_form *form, uint32_t code, uint32_t before)
{
	bool is_low = code >> 10 == 0xDC00 >> 10, follows_high = before >> 10 == 0xD800 >> 10;

	if (form->unit == 2 ? is_low != follows_high : code >> 11 == 0xD800 >> 11)
		return true;
	/* U+0A00 is unassigned, and is an LF in the other byte order. */
	return is_odd_control(code) || code == 0x0A00 || code == 0xFFFE || code == 0xFFFF ||
	       code > UNICODE_LAST;
}

/*
 * Whether real text seldom has the code point, though pairs of digits, spaces, capitals and
 * accented letters in an 8-bit encoding read as it.
 */
static bool
is_rare(uint32_t code)
{
	return (code >= 0x2060 && code <= 0x20FF) || (code >= 0x2C00 && code <= 0x2FFF) ||
	       (code >= 0x3200 && code <= 0x4DFF) || (code >= 0xE000 && code <= 0xF8FF);
}

/* Counts one more unit. */
static void
count_unit(struct unit_counts *counts, const struct wide_form *form, struct head head)
{
	size_t offset = counts->units++ * form->unit;
	uint32_t code = wide_unit_at(form, head.bytes + offset);

	assert(offset + form->unit <= head.length);
	if (is_invalid(form, code, counts->last)) {
		counts->invalid++;
	} else if (is_line_end(code)) {
		counts->line_ends++;
		counts->crlfs += code == '\n' && counts->last == '\r';
	} else if (is_latin(code)) {
		counts->latin++;
		counts->clear_latin +=
		    !form->big_endian || offset == 0 || !has_line_end_at(head, offset - 1);
	} else if (code > 0xFF) {
		bool same_script = code >> 8 == counts->last_letter >> 8;

		counts->alphabetic += same_script && (code < 0x2000 || is_kana(code));
		/* Every letter of Gurmukhi and Gujarati has an LF byte. */
		counts->stray_lfs += code >> 8 == '\n' ? !same_script : (code & 0xFF) == '\n';
		counts->rare += is_rare(code);
		counts->kana += is_kana(code);
		counts->last_letter = code;
	}
	counts->last = code;
}

static struct unit_counts
count_all(const struct wide_form *form, struct head head)
{
	struct unit_counts counts = { 0 };

	while (counts.units < head.length / form->unit)
		count_unit(&counts, form, head);
	return counts;
}

/* Whether most units are of the kinds that bytes of another encoding seldom make. */
static bool
is_coherent(const struct unit_counts *counts)
{
	return 2 * (counts->latin + counts->alphabetic) >= counts->units - counts->line_ends &&
	       counts->latin + counts->alphabetic > 0;
}

static bool
is_proved(const struct unit_counts *counts, const struct wide_form *form, struct head head)
{
	size_t length = counts->units * form->unit;

	if (!is_line_end(counts->last) || counts->clear_latin < LATIN_PROOF ||
	    10 * counts->invalid > counts->latin)
		return false;
	/* Ordinary text with a NUL here and there is no proof. */
	return is_coherent(counts) || !is_ordinary(head, length) ||
	       (counts->stray_lfs == 0 && counts->invalid == 0);
}

static bool
is_refuted(const struct unit_counts *counts, const struct wide_form *form, struct head head)
{
	size_t length = counts->units * form->unit, start = length - form->unit;

	if (counts->invalid > 8 + counts->latin / 10 ||
	    counts->stray_lfs > 4 + counts->latin + 4 * counts->line_ends)
		return true;
	if (counts->line_ends + counts->latin > 0)
		return false;

	/* A line of plain bytes refutes it, if that is long and its LF is no U+300A, a bracket. */
	const char *lf = memchr(head.bytes + start, '\n', form->unit);

	return lf != NULL && start >= PLAIN_LINE &&
	       (start >= PLAIN_TEXT || memchr(lf - PLAIN_LINE, '\n', PLAIN_LINE) == NULL) &&
	       counts->last != 0x300A && is_plain(head, length) && !starts_with_kana(head);
}

/* Counts until the form is proved or refuted, or the head ends. */
static enum verdict
examine(struct unit_counts *counts, const struct wide_form *form, struct head head)
{
	while (counts->units < head.length / form->unit) {
		count_unit(counts, form, head);
		if (is_proved(counts, form, head))
			return VERDICT_YES;
		if (is_refuted(counts, form, head))
			return VERDICT_NO;
	}
	return VERDICT_UNDECIDED;
}

enum likelihood { UNLIKELY, LIKELY, CERTAIN };

/* Judges a form that the whole head has neither proved nor refuted. */
static enum likelihood
weigh(const struct unit_counts *counts, const struct wide_form *form, struct head head)
{
	bool whole_units = head.length % form->unit == 0;
	bool ordinary = is_ordinary(head, head.length) && !starts_with_kana(head);

	if (counts->line_ends == 0) { /* one line without an end */
		if (!whole_units || counts->units < LATIN_PROOF || counts->latin == 0)
			return UNLIKELY;
		if (10 * counts->latin >= 9 * counts->units)
			return CERTAIN;
		return counts->invalid == 0 && !ordinary && is_coherent(counts) ? LIKELY : UNLIKELY;
	}
	if (10 * counts->invalid > counts->latin + counts->alphabetic)
		return UNLIKELY;
	if (counts->crlfs > 0 || (form->unit == 4 && counts->units > counts->line_ends))
		return whole_units ? CERTAIN : LIKELY;

	/* With NULs only beside line ends, it may as well be bytes with a NUL after each line. */
	size_t marks = count_line_marks(head);

	if (marks > 0 &&
	    (ordinary || marks != counts->line_ends || (counts->stray_lfs > 0 && !whole_units)))
		return UNLIKELY;
	if (is_coherent(counts))
		return whole_units ? CERTAIN : LIKELY;
	if (!whole_units && ordinary)
		return UNLIKELY;
	if (counts->stray_lfs == 0)
		return counts->line_ends >= LATIN_PROOF && marks == 0 ? CERTAIN : LIKELY;
	return !ordinary && (is_line_end(counts->last) || marks == 0 ||
	                     counts->line_ends > counts->stray_lfs)
	           ? LIKELY
	           : UNLIKELY;
}

/*
 * Whether an idle pipe has stopped at a place where only UTF-16 or UTF-32 would. Then no line of
 * bytes is being held up, and the verdict can wait for more.
 */
static bool
must_go_on(const struct unit_counts *counts, const struct wide_form *form, struct head head)
{
	if (counts->invalid > 0 || counts->units == 0)
		return false;
	return counts->units == counts->line_ends ||
	       (head.length % form->unit != 0 && is_coherent(counts) &&
	        (counts->latin + counts->alphabetic > 1 || counts->units == 1));
}

/* For a head with an LF but no NUL: whether its line is to be handed out without a wait. */
static bool
is_line_of_bytes(struct head head)
{
	const char *lf = memchr(head.bytes + 1, '\n', head.length - 1);

	if (lf == NULL) /* an LF alone may be the first half of an empty line, or of a letter */
		return false;
	if (is_ordinary(head, head.length))
		return !starts_with_kana(head);

	/* The byte order in which that LF is the low byte of a unit. */
	return count_all(wide_form_of(2, (lf - head.bytes) % 2 == 1), head).rare > 0;
}

enum verdict
wide_detect(struct head head, struct wide_guess *guess)
{
	bool has_lf = memchr(head.bytes, '\n', head.length) != NULL;

	if (memchr(head.bytes, '\0', head.length) == NULL) {
		if (head.complete || !has_lf)
			return not_yet(head);
		if (head.stalled && is_line_of_bytes(head))
			return VERDICT_NO;
		/* The next read will likely decide, and costs less than counting a long line. */
		if (!head.stalled && memchr(head.bytes, '\n', MIN(head.length, LONG_LINE)) == NULL)
			return VERDICT_UNDECIDED;
	}

	struct unit_counts counts[COUNT_OF(forms)] = { 0 };
	bool open[COUNT_OF(forms)], any_open = false, going_on = false;
	size_t shortest_proof = SIZE_MAX;

	for (size_t i = 0; i < COUNT_OF(forms); i++) {
		enum verdict verdict = examine(&counts[i], &forms[i], head);

		if (verdict == VERDICT_YES && counts[i].units * forms[i].unit < shortest_proof) {
			shortest_proof = counts[i].units * forms[i].unit;
			*guess = (struct wide_guess){ &forms[i], true };
		}
		open[i] = verdict == VERDICT_UNDECIDED;
		any_open |= open[i];
		going_on |= open[i] && must_go_on(&counts[i], &forms[i], head);
	}
	if (shortest_proof != SIZE_MAX)
		return VERDICT_YES;
	if (any_open && !head.complete && (!head.idle || !has_lf || going_on))
		return VERDICT_UNDECIDED;

	size_t best = 0;

	for (size_t i = 0; i < COUNT_OF(forms); i++) {
		enum likelihood likelihood =
		    open[i] ? weigh(&counts[i], &forms[i], head) : UNLIKELY;
		size_t evidence = counts[i].latin + counts[i].alphabetic + counts[i].line_ends;

		if (likelihood != UNLIKELY && evidence > best) {
			best = evidence;
			*guess = (struct wide_guess){ &forms[i], likelihood == CERTAIN };
		}
	}
	return best > 0 ? VERDICT_YES : VERDICT_NO;
}

/* Whether the head could be nothing but text in this form, perhaps damaged. */
static bool
may_be(const struct wide_form *form, struct head head, bool ordinary)
{
	struct unit_counts counts = count_all(form, head);
	size_t with_nul = counts.latin + counts.line_ends;
	bool valid = counts.invalid == 0 && head.length % form->unit == 0;

	if (valid && counts.latin > 0 && with_nul == counts.units)
		return true;
	if (valid && counts.units > 0 && counts.rare == 0 && counts.last >> 8 != '\n') {
		/* Bytes with a NUL after each line have no LF that lacks one. */
		bool mixed_lfs = counts.line_ends > 0 && counts.stray_lfs > 0 &&
		                 count_line_marks(head) <= counts.line_ends;

		if (form->unit == 4 || (ordinary ? mixed_lfs : with_nul > 0 || counts.kana > 1))
			return true;
	}
	if (is_coherent(&counts)) {
		if (!ordinary && (valid || with_nul > 0))
			return true;
		if (counts.line_ends > 0 && (valid || count_line_marks(head) == 0))
			return true;
	}
	/* Ideographs remain. A few in a row may be ordinary text as bytes, but not many. */
	return counts.line_ends > counts.stray_lfs + counts.invalid &&
	       (!ordinary || (valid && counts.units - with_nul < PLAIN_LINE));
}

/* Drops the runs of NULs that a crash, or a rotation by truncating, leaves at either end. */
static struct head
trim_nuls(struct head head)
{
	while (head.length >= 8 && memcmp(head.bytes, "\0\0\0\0", 4) == 0) {
		head.bytes += 4;
		head.length -= 4;
	}
	while (head.length >= 8 && memcmp(head.bytes + head.length - 4, "\0\0\0\0", 4) == 0)
		head.length -= 4;
	return head;
}

bool
wide_is_possible(struct head head)
{
	bool has_nul = memchr(head.bytes, '\0', head.length) != NULL;

	assert(head.complete);
	if (!has_nul && memchr(head.bytes, '\n', head.length) != NULL)
		return false;

	bool ordinary = is_ordinary(head, head.length) && !starts_with_kana(head);

	for (const struct wide_form *form = forms; form < forms + COUNT_OF(forms); form++)
		if (may_be(form, trim_nuls(head), ordinary) ||
		    (has_nul && wide_holds_a_line(form, head)))
			return true;
	return false;
}
