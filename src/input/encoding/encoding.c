/* encoding.c: --encoding decides, else a BOM, else what wide.c makes of the first bytes. */
#include "input/encoding/encoding.h"

#include "base/array.h"
#include "input/encoding/wide.h"
#include "input/file/filters.h"

/* UTF-32LE's BOM is also that of UTF-16LE before a NUL. The first character tells them apart. */
static enum verdict
match_utf32le(struct head head)
{
	enum verdict verdict = detect_prefix(head, "\xFF\xFE\0\0", 4);

	if (verdict != VERDICT_YES)
		return verdict;
	if (head.length < 8)
		return head.complete ? VERDICT_YES : VERDICT_UNDECIDED;

	const uint8_t *unit = (const uint8_t *)head.bytes + 4;
	bool is_character = unit[3] == 0 && unit[2] <= 0x10 && (unit[0] | unit[1] | unit[2]) != 0;

	return is_character ? VERDICT_YES : VERDICT_NO;
}

/* Sets *encoding to an iconv name with a byte order, such as UTF-16LE. */
static enum verdict
detect_wide_bom(struct head head, const char **encoding)
{
	const struct {
		const char *encoding;
		enum verdict verdict;
	} marks[] = {
		{ "UTF-32LE", match_utf32le(head) },
		{ "UTF-32BE", detect_prefix(head, "\0\0\xFE\xFF", 4) },
		{ "UTF-16LE", detect_prefix(head, "\xFF\xFE", 2) },
		{ "UTF-16BE", detect_prefix(head, "\xFE\xFF", 2) },
	};

	for (size_t i = 0; i < COUNT_OF(marks); i++) {
		if (marks[i].verdict == VERDICT_YES)
			*encoding = marks[i].encoding;
		if (marks[i].verdict != VERDICT_NO)
			return marks[i].verdict;
	}
	return VERDICT_NO;
}

/* Reading takes the best guess, but a file is edited only in an encoding that is beyond doubt. */
static enum verdict
detect_without_bom(const struct input_options *options, struct head head, const char **encoding)
{
	struct wide_guess guess = { 0 };
	bool nul_ends_lines = options->terminator == '\0';

	if (!options->lossless) {
		enum verdict verdict = nul_ends_lines ? VERDICT_NO : wide_detect(head, &guess);

		if (verdict == VERDICT_YES)
			*encoding = guess.form->name;
		return verdict;
	}
	if (!head.complete)
		return VERDICT_UNDECIDED;

	bool found = wide_detect(head, &guess) == VERDICT_YES;

	if (found && guess.certain && !nul_ends_lines) {
		*encoding = guess.form->name;
		return VERDICT_YES;
	}
	if (nul_ends_lines) /* "a\0b\0c\0d\0" is four lines, unless there is a wide LF too */
		found = found && guess.certain && memchr(head.bytes, '\n', head.length) != NULL;
	else if (!found && !(options->skip_binary && memchr(head.bytes, '\0', head.length) != NULL))
		found = wide_is_possible(head);
	if (found)
		*encoding = encoding_in_doubt;
	return found ? VERDICT_YES : VERDICT_NO;
}

/*
 * Adds the byte order to a name such as UTF-16. iconv would read the order from a BOM too, but
 * would write the machine's own order back. Without a BOM, wide_detect decides; failing that, the
 * text is big-endian if its first unit starts with zero bytes.
 */
static enum verdict
complete_encoding(struct head head, const char **encoding)
{
	size_t unit = encoding_unordered_unit(*encoding);
	struct wide_guess guess = { 0 };

	if (unit != 2 && unit != 4)
		return VERDICT_YES;
	if (head.length < unit && !head.complete)
		return VERDICT_UNDECIDED;

	bool big = detect_prefix(head, "\xFE\xFF", 2) == VERDICT_YES ||
	           detect_prefix(head, "\0\0", unit / 2) == VERDICT_YES;

	if (unit == 2 && detect_prefix(head, "\xFE\xFF", 2) == VERDICT_NO &&
	    detect_prefix(head, "\xFF\xFE", 2) == VERDICT_NO) {
		enum verdict verdict = wide_detect(head, &guess);

		if (verdict == VERDICT_UNDECIDED)
			return verdict;
		if (verdict == VERDICT_YES)
			big = guess.form->big_endian;
	}
	*encoding = wide_form_of(unit, big)->name;
	return VERDICT_YES;
}

enum verdict
encoding_detect(const struct input_options *options, struct head head, const char **encoding)
{
	*encoding = options->encoding;
	if (*encoding != NULL)
		return complete_encoding(head, encoding);

	enum verdict verdict = detect_wide_bom(head, encoding);

	return verdict == VERDICT_NO ? detect_without_bom(options, head, encoding) : verdict;
}
