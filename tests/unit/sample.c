#include "sample.h"

#include <stdlib.h>

#include "base/array.h"
#include "unit.h"

#define PICK(sampler, choices) ((choices)[random_below(&(sampler)->seed, COUNT_OF(choices))])

/* One such pattern takes as long to try as a hundred short ones, so they are kept rare. */
enum { LONG_PATTERN = 40 };

struct pattern_writer {
	struct sampler *sampler;
	struct buffer text;
	bool has_priorities;
	unsigned groups;        /* at least so many have opened */
	unsigned looks, resets; /* how many lookarounds and (?| are open */
};

size_t
sample_rounds(size_t usual)
{
	const char *factor = getenv("TEST_ROUNDS");

	return factor != NULL ? (size_t)((double)usual * strtod(factor, NULL)) : usual;
}

bool
sample_one_in(struct sampler *sampler, size_t odds)
{
	return random_below(&sampler->seed, odds) == 0;
}

static bool
wants(struct sampler *sampler, enum sample_feature feature, size_t odds)
{
	return (sampler->features & feature) != 0 && sample_one_in(sampler, odds);
}

struct rx_pattern
sample_keep(struct sampler *sampler, struct buffer *text)
{
	struct rx_pattern kept = { must(arena_copy(&sampler->arena, text->data, text->length)),
		                   text->length };

	buffer_free(text);
	return kept;
}

void
sample_settings(struct sampler *sampler, struct trial *trial)
{
	struct rx_options *options = &trial->options;

	options->policy = RX_GREEDY + random_below(&sampler->seed, 3);
	options->ignore_case = wants(sampler, WITH_UNICODE, 3);
	options->bytes = wants(sampler, WITH_UNICODE, 6);
	options->whole_words = wants(sampler, WITH_ASSERTIONS, 8);
	options->whole_lines = wants(sampler, WITH_ASSERTIONS, 10);
	options->one_subject = wants(sampler, WITH_LINES, 3);
	options->terminator = wants(sampler, WITH_LINES, 5) ? '\0' : '\n';
	trial->cr = options->terminator == '\0' ? CR_IS_TEXT : random_below(&sampler->seed, 3);
	trial->skips_boms = (sampler->features & WITH_BOMS) != 0;
	trial->first_only = sample_one_in(sampler, 8);

	trial->tracked =
	    sample_one_in(sampler, 2) ? ~0U : random_below(&sampler->seed, 1U << 30) | 1;
	trial->tracked &= sample_one_in(sampler, 6) ? 0 : (1U << TRIAL_FIELDS) - 1;
	trial->histories = random_below(&sampler->seed, 1U << 30) & trial->tracked & ~1U;
	trial->histories &= sample_one_in(sampler, 4) ? ~0U : 0;
	trial->tree = trial->tracked != 0 && sample_one_in(sampler, 10);
}

/* Patterns */

static void write_sequence(struct pattern_writer *, unsigned depth);
static void write_choice(struct pattern_writer *, unsigned depth);

static const char *
simple_atom(struct sampler *sampler)
{
	static const char *const plain[] = { "a", "a",    "a",    "b", "b",  "c",
		                             ".", "[ab]", "[^a]", " ", "\\w" };
	static const char *const foreign[] = { "é",   "É",    "\xE9",    "€", "k",
		                               "\\W", "[^é]", "\\p{Lu}", "я", "😀" };
	static const char *const line_ends[] = { "\\n", "\\r",    "\\s",    "(?s:.)",
		                                 "\\0", "[^\\n]", "(?m:^)", "(?m:$)" };
	static const char *const literals[] = { "abc", "ab",  "cab",  "x=", "xyzzy",
		                                "\\d", "\\S", "[^=]", "=",  "12" };

	if (wants(sampler, WITH_LITERALS, 2))
		return PICK(sampler, literals);
	if (wants(sampler, WITH_UNICODE, 3))
		return PICK(sampler, foreign);
	return wants(sampler, WITH_LINES, 5) ? PICK(sampler, line_ends) : PICK(sampler, plain);
}

static const char *const look_openers[] = { "(?=", "(?!", "(?<=", "(?<!" };

static const char *
group_opener(struct pattern_writer *writer)
{
	struct sampler *sampler = writer->sampler;

	if (wants(sampler, WITH_LOOKAROUND, 3)) {
		writer->looks++;
		return PICK(sampler, look_openers);
	}
	if (writer->has_priorities && wants(sampler, WITH_BACKTRACKING, 4))
		return "(?>";
	if (wants(sampler, WITH_NAMES, 6)) {
		writer->resets++;
		return "(?|";
	}
	if (sample_one_in(sampler, 4) || (writer->looks > 0 && !sample_one_in(sampler, 6)))
		return "(?:";
	writer->groups += writer->resets == 0;
	return wants(sampler, WITH_NAMES, 2) ? "(?<" TRIAL_NAME ">" : "(";
}

/* A condition on a group may name one that the pattern lacks, which is then no case. */
static void
write_conditional(struct pattern_writer *writer, unsigned depth)
{
	struct sampler *sampler = writer->sampler;

	buffer_add_string(&writer->text, "(?");
	if (writer->groups == 0 || sample_one_in(sampler, 4)) {
		buffer_add_string(&writer->text, PICK(sampler, look_openers));
		writer->looks++;
		write_choice(writer, depth);
		writer->looks--;
	} else if (wants(sampler, WITH_NAMES, 3)) {
		buffer_add_string(&writer->text, "(" TRIAL_NAME);
	} else {
		buffer_printf(&writer->text, "(%u",
		              1 + random_below(&sampler->seed, writer->groups) +
		                  sample_one_in(sampler, 10));
	}
	buffer_add_byte(&writer->text, ')');
	write_sequence(writer, depth);
	if (!sample_one_in(sampler, 3)) {
		buffer_add_byte(&writer->text, '|');
		write_sequence(writer, depth);
	}
	buffer_add_byte(&writer->text, ')');
}

static void
write_atom(struct pattern_writer *writer, unsigned depth)
{
	static const char *const assertions[] = { "^",     "$",       "\\b",    "\\B",
		                                  "(?=a)", "(?!b)",   "(?<=a)", "(?<!b)",
		                                  "\\Z",   "[[:<:]]", "[[:>:]]" };
	struct sampler *sampler = writer->sampler;
	unsigned looks = writer->looks, resets = writer->resets;

	if (depth > 0 && wants(sampler, WITH_CONDITIONALS, writer->groups > 0 ? 2 : 12)) {
		write_conditional(writer, depth - 1);
	} else if (depth > 0 && sample_one_in(sampler, 2)) {
		buffer_add_string(&writer->text, group_opener(writer));
		write_choice(writer, depth - 1);
		buffer_add_byte(&writer->text, ')');
		writer->looks = looks;
		writer->resets = resets;
	} else if (writer->groups > 0 && wants(sampler, WITH_BACKTRACKING, 3)) {
		buffer_printf(&writer->text, "\\g{%u}",
		              1 + random_below(&sampler->seed, writer->groups));
	} else if (looks == 0 && wants(sampler, WITH_ASSERTIONS, 25)) {
		buffer_add_string(&writer->text, "\\K");
	} else {
		buffer_add_string(&writer->text, wants(sampler, WITH_ASSERTIONS, 5)
		                                     ? PICK(sampler, assertions)
		                                     : simple_atom(sampler));
	}
}

static void
write_quantifier(struct pattern_writer *writer)
{
	static const char *const quantifiers[] = {
		"*", "*", "*", "+", "+", "+", "?", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}"
	};

	buffer_add_string(&writer->text, PICK(writer->sampler, quantifiers));
	if (writer->has_priorities && sample_one_in(writer->sampler, 5))
		buffer_add_byte(&writer->text, '?');
	else if (writer->has_priorities && wants(writer->sampler, WITH_BACKTRACKING, 5))
		buffer_add_byte(&writer->text, '+');
}

static void
write_sequence(struct pattern_writer *writer, unsigned depth)
{
	struct sampler *sampler = writer->sampler;
	uint32_t items = sample_one_in(sampler, 12) ? 0 : 1 + random_below(&sampler->seed, 3);

	for (; items > 0; items--) {
		write_atom(writer, depth);
		if (random_below(&sampler->seed, 5) < 2)
			write_quantifier(writer);
	}
}

static void
write_choice(struct pattern_writer *writer, unsigned depth)
{
	write_sequence(writer, depth);
	while (sample_one_in(writer->sampler, 4)) {
		buffer_add_byte(&writer->text, '|');
		write_sequence(writer, depth);
	}
}

struct rx_pattern
sample_pattern(struct sampler *sampler, enum rx_policy policy)
{
	for (;;) {
		struct pattern_writer writer = { sampler, .has_priorities = policy != RX_POSIX };

		write_choice(&writer, 1 + random_below(&sampler->seed, 3));
		if (writer.text.length <= LONG_PATTERN || sample_one_in(sampler, 20))
			return sample_keep(sampler, &writer.text);
		buffer_free(&writer.text);
	}
}

/* Texts */

struct rx_pattern
sample_text(struct sampler *sampler, size_t most)
{
	static const char *const plain[] = { "a", "a", "a", "b", "b", "c", " " };
	static const char *const foreign[] = { "é",    "É",    "\xE9",     "\xC9", "€",
		                               "\x80", "\xC3", "\xE2\x82", "K",    "\xE2\x84\xAA",
		                               "k",    "A",    "я",        "Я",    "😀" };
	static const char *const literals[] = { "abc", "cab", "x=",   "xyzzy", "xyz",
		                                "12",  "=",   "aaaa", "----" };
	static const char line_ends[][3] = { "\n", "\n", "\r\n", "\r", "\0" };
	static const char *const boms[] = { "\uFEFF", "\n\uFEFF", "\r\uFEFF" };
	struct buffer text = { 0 };

	for (size_t count = random_below(&sampler->seed, most + 1); count > 0; count--) {
		const char *piece;

		if (wants(sampler, WITH_BOMS, 4))
			piece = PICK(sampler, boms);
		else if (wants(sampler, WITH_LINES, 5))
			piece = PICK(sampler, line_ends);
		else if (wants(sampler, WITH_LITERALS, 2))
			piece = PICK(sampler, literals);
		else
			piece = wants(sampler, WITH_UNICODE, 3) ? PICK(sampler, foreign)
			                                        : PICK(sampler, plain);
		buffer_add(&text, piece, *piece == '\0' ? 1 : strlen(piece));
	}
	return sample_keep(sampler, &text);
}
