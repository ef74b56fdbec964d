/* syntax_test.c: what each syntax accepts and means, and what it refuses, where and how. */
#include <stdlib.h>

#include "base/array.h"
#include "parse_one.h"
#include "regex/syntax/syntax.h"
#include "trial.h"
#include "unit.h"

/*
 * A mode is E, G, F or X (Perl under the posix policy) or none, and then any of: s for sed, with
 * p for --posix and its flag M; b for --bytes; and the options i, k, w, x and z.
 */
static struct rx_options
options_for(const char *mode, const struct rx_grok *grok)
{
	struct rx_options options = {
		.ignore_case = strchr(mode, 'i') != NULL,
		.whole_words = strchr(mode, 'w') != NULL,
		.whole_lines = strchr(mode, 'x') != NULL,
		.bytes = strchr(mode, 'b') != NULL,
		.terminator = strchr(mode, 'z') != NULL ? '\0' : '\n',
		.one_subject = true,
		.multiline = strchr(mode, 'M') != NULL,
		.sed = strchr(mode, 's') != NULL,
		.strict_posix = strchr(mode, 'p') != NULL,
		.grok = strchr(mode, 'k') != NULL ? grok : NULL,
	};

	options.syntax = *mode == 'E'   ? RX_EXTENDED
	                 : *mode == 'G' ? RX_BASIC
	                 : *mode == 'F' ? RX_FIXED
	                                : RX_PERL;
	options.policy = options.syntax == RX_PERL && *mode != 'X' ? RX_GREEDY : RX_POSIX;
	return options;
}

static struct rx_pattern
pattern_of(const char *text)
{
	return (struct rx_pattern){ text, strlen(text) };
}

/* What `parsed` points to is gone when this returns. */
static enum rx_status
parse(struct parse_result *parsed, const char *mode, const char *pattern,
      const struct rx_grok *grok, struct error *error)
{
	struct rx_options options = options_for(mode, grok);
	struct arena arena = { 0 };
	enum rx_status status = parse_one(parsed, &arena, pattern_of(pattern), &options, error);

	arena_free(&arena);
	return status;
}

/* Definitions in Oniguruma's dialect, and faulty ones, which harm nobody until they are used. */
static const char grok_file[] = "\xEF\xBB\xBF# a comment\r\n\r\n"
                                "INT one\n  INT\t two \r\n"
                                "EITHER (a)|b\n"
                                "CLASS [[[:digit:]]_[a-z&&[^b]]]+\\h\\u0041\n"
                                "COUNT a{2}?b{1}+(?m).\n"
                                "TWICE (?<[a][b]>.)\\k<[a][b]>\n"
                                "LOOP a%{BACK}\nBACK %{LOOP}\n"
                                "BROKEN (a\nOUTER x%{BROKEN}\n"
                                "NUMBERED (a)\\1\n"
                                "LOST \\k<nobody>";

static struct rx_grok *
grok_with(const char *file)
{
	struct rx_grok *grok = must(rx_grok_new());
	struct error error;

	assert_int_equal(rx_grok_load(grok, file, strlen(file), &error), RX_OK);
	return grok;
}

/* Meanings */

static const struct pattern_meaning {
	const char *mode, *pattern, *subject;
	const char *spans; /* of the first match and of its group 1; "" for no match */
} meanings[] = {
	{ "", "\\t\\n\\r\\f\\v\\a\\e", "\t\n\r\f\v\a\033", "0-7" },
	{ "", "\\x41\\x{20AC}\\101\\07\\cA\\c?", "A€A\a\001\177", "0-8" },
	{ "", "\\Qa.*\\E+\\E", "a.** a.b", "0-4" },
	{ "", "[\\Q]-\\Ea\\b]+", "b]-a\b", "1-5" },
	{ "", "[\\w-.]+", "+a-.", "1-4" },
	{ "", "[]-a]+[^]]", "]^a]b", "0-5" },
	{ "", "[[:^alpha:][:upper:]]+", "a1É", "1-4" },
	{ "", "[[a]]", "[]", "0-2" },
	{ "", "a{,2}b{,}c{x}", "aaab{,}c{x}", "1-11" },
	{ "", "(?x) a\\ b + # comment\n [ ]", "a bb ", "0-5" },
	{ "", "a(?#comment)+", "aa", "0-2" },
	{ "", "(a(?i)b|c)d", "CD Cd", "3-5 3-4" },
	{ "i", "(?^:a)b", "AB aB", "3-5" },
	{ "", "(?|(a)|(b))\\1", "bb", "0-2 0-1" },
	{ "", "(?P<x>a)(?'y'b)\\k<x>(?P=y)\\g{-2}\\g2\\k{x}", "abababa", "0-7 0-1" },
	{ "", "(?:(?<q>a)|(?<q>b))\\k<q>", "abb", "1-3 -" },
	{ "", "(?:\\1b|(a))+", "aab", "0-3 0-1" },
	{ "", "(<)?a(?(1)>)", "<a <a>", "1-2 -" },
	{ "", "(a)?(?(-1)b|c)(?(+1)d|e)(f)", "abef", "0-4 0-1" },
	{ "", "(?<q>a)?(?(q)b)(?(<q>)c)(?('q')d|e)", "abcd", "0-4 0-1" },
	{ "", "(?:(?<q>a)|(?<q>b)|c)(?(q)x|y)", "cx by bx", "6-8 -" },
	{ "", "(a(?(1)b|c))+", "acab", "0-4 2-4" },
	{ "", "(?(?!(a))b|\\1c)", "ac", "0-2 0-1" },
	{ "", "(?(?<=(?i)a)b|c)", "AB Ab", "4-5" },
	{ "", "[[:<:]]a+[[:>:]]", "ba ab aa", "6-8" },
	{ "", "a.b", "a\nb", "" },
	{ "", "(?s)a.b", "a\nb", "0-3" },
	{ "", "a$", "a\n", "" },
	{ "", "a\\Z", "a\na\n", "2-3" },
	{ "", "(?m)^b$", "a\nb\nc", "2-3" },
	{ "", "(?m)\\n^", "a\n", "" },

	{ "", "\\w+", "-я٣_\u0301", "1-8" },
	{ "", "\\d", "٣", "" },
	{ "", "\\h\\s", "\u00A0\u2028", "0-5" },
	{ "", "[[:punct:]]+", "a$+«", "1-5" },
	{ "", "\\pL\\p{ cyrl }\\p{Script=Greek}\\P{^Nd}\\p{L&}", "aяα1b", "0-7" },
	{ "", "\\p{Hiragana}\\P{sc:Hiragana}", "ーー", "0-6" },
	{ "i", "k[r-t]ß", "\u212Aſẞ", "0-8" },
	{ "i", "[^k]|\\P{Lu}", "\u212AkK", "" },
	{ "i", "i", "İı", "" },
	{ "", "café\\x{20AC}", "caf\xE9\x80", "0-5" },
	{ "", "caf\xE9", "café", "0-5" },
	{ "b", "\\w.\\W", "aé", "0-3" },
	{ "bi", "\\xE9|\\pL", "\xC9", "" },
	{ "w", "a|ab", "ab", "0-2" },
	{ "x", "a|b", "a\nb", "" },
	{ "Fi", "a.\\*É", "A.\\*é", "0-6" },

	{ "E", "*a|{1}b", "*a", "1-2" },
	{ "E", "a{1,x){", "a{1,x){", "0-7" },
	{ "E", "a{,2}{2}b?+", "aaaaa", "0-4" },
	{ "E", "x^*a", "xa", "0-2" },
	{ "E", "[\\n]+\\d", "\n\\nd", "1-4" },
	{ "E", "[[.-.]-/[=a=][:digit:]]+", ",-./a1", "1-6" },
	{ "E", "\\<a\\w*\\>\\W\\B\\s\\S\\'", "ba ab- c", "3-8" },
	{ "G", "^*\\(*a\\|\\+\\)\\{2\\}", "**a+", "0-4 3-4" },
	{ "G", "a^$b+?(|){}", "a^$b+?(|){}", "0-11" },
	{ "G", "\\(^a$\\)\\|b", "a", "0-1 0-1" },
	{ "G", "\\{1\\}a\\?", "{1}", "0-3" },
	{ "Gi", "\\(a\\)\\1", "aA", "0-2 0-1" },

	{ "Gs", "\\n[\\t]\\ca\\d065\\o101\\x41\\xg", "\n\t\001AAAxg", "0-8" },
	{ "Gs", "\\xC3\\xA9\\x2A", "éé", "0-4" },
	{ "Es", "[\\x80-\\xFF]+", "a\x80\xFF", "1-3" },
	{ "Es", "[\\\\n]+", "\n\\n", "1-3" },
	{ "Esp", "[\\t]+\\t", "\\t\t", "0-3" },
	{ "Gsp", "\\w\\+\\|\\)", "w+|)", "0-4" },
	{ "Gs", "a.b", "a\nb", "0-3" },
	{ "GsM", "a.b\\|a[^x]b", "a\nb", "" },
	{ "GsM", "^b$", "a\nb\n", "2-3" },
	{ "GsM", "\\`b", "a\nb", "" },
	{ "GsMz", "^b", "a\nb", "" },

	{ "k", "(?x) %{INT}", "one two two", "4-8" },
	{ "k", "x%{EITHER}+(y)", "b xaby", "2-6 5-6" },
	{ "k", "%{CLASS:x}", "b1_cfA", "1-6 1-6" },
	{ "k", "%{COUNT}", "abbb\n", "1-5" },
	{ "ki", "%{TWICE}\\k<x>%{WORD:x}?|%{2}\\%{A}", "%%%{a}", "0-6 -" },
	{ "k", "%{TWICE}", "abb", "1-3 1-2" },
	{ "Gk", "\\(%{IPV4}\\)$", "1.2.3.256 1.2.3.255", "10-19 10-19" },
};

static void
patterns_mean_what_they_should(void **state)
{
	struct rx_grok *grok = grok_with(grok_file);

	(void)state;
	for (const struct pattern_meaning *row = meanings; row < meanings + COUNT_OF(meanings);
	     row++) {
		struct rx_pattern pattern = pattern_of(row->pattern);
		struct trial trial = { &pattern,
			               1,
			               options_for(row->mode, grok),
			               .texts = { pattern_of(row->subject) },
			               .text_count = 1,
			               .tracked = 3,
			               .first_only = true };
		struct buffer expected = { 0 }, actual = { 0 };

		if (*row->spans != '\0')
			buffer_printf(&expected, " line 0-%zu #0 %s", strlen(row->subject),
			              row->spans);
		buffer_add_byte(&expected, ';');
		if (!trial_ask_oracle(&trial, &actual))
			buffer_add_string(&actual, " no answer");
		assert_true(trial_compare(&trial, &expected, &actual));
		assert_int_equal(trial_check(&trial, &expected), AGREES);
		buffer_free(&expected);
		buffer_free(&actual);
	}
	rx_grok_free(grok);
}

/* Refusals */

static const struct pattern_refusal {
	const char *mode, *pattern;
	size_t offset;
	const char *words;
} refusals[] = {
	{ "", "ab(c[d", 4, "unmatched [" },
	{ "", "a(b(c)", 1, "unmatched (" },
	{ "", "a(?i", 1, "unmatched (" },
	{ "", "é)", 2, "unmatched )" },
	{ "", "a(?#b", 1, "comment" },
	{ "", "a|*", 2, "nothing to repeat" },
	{ "", "a(?i)+", 5, "nothing to repeat" },
	{ "", "a+*", 2, "another quantifier" },
	{ "", "a{3,2}", 1, "minimum" },
	{ "", "a{32768}", 1, "limit of 32767" },
	{ "", "a{1,99999999999999999999}", 1, "limit of 32767" },
	{ "", "a\\", 1, "trailing backslash" },
	{ "", "a\\y", 1, "escape \\y" },
	{ "", "[\\B]", 1, "escape \\B" },
	{ "", "\\x{12", 0, "hexadecimal" },
	{ "", "\\x{D800}", 0, "no such character" },
	{ "", "\\x{110000}", 0, "no such character" },
	{ "b", "\\x{100}", 0, "--bytes" },
	{ "", "\\cé", 0, "ASCII" },
	{ "", "a\\p{Klingon}", 1, "property Klingon" },
	{ "", "\\p{L", 0, "needs a property" },
	{ "", "[az-a]", 2, "range" },
	{ "", "[[:vowel:]]", 1, "[:vowel:]" },
	{ "", "[[.a.]]", 1, "collating" },
	{ "", "[:alpha:]", 0, "[[:space:]]" },
	{ "", "(a)(?1)", 3, "recursion" },
	{ "", "(?R)", 0, "recursion" },
	{ "", "(?&a)", 0, "recursion" },
	{ "", "\\g<1>", 0, "recursion" },
	{ "", "(?(1)a|b)", 2, "does not exist" },
	{ "", "(a)(?(-2)b)", 5, "does not exist" },
	{ "", "(?(x)a)", 2, "name x" },
	{ "", "()(?(1)a|b|c)", 10, "two branches" },
	{ "", "()(?(1)a", 2, "unmatched (" },
	{ "", "()(?(1x)a)", 6, "expected )" },
	{ "", "(?(?:a)b)", 2, "group or a lookaround" },
	{ "", "(?(R1)a)", 2, "recursion" },
	{ "", "(?(DEFINE)a)", 2, "recursion" },
	{ "", "a(*FAIL)", 1, "verb" },
	{ "", "(?iU)", 3, "flag U" },
	{ "", "(?<1>a)", 3, "name" },
	{ "", "(?<a b>c)", 4, "expected >" },
	{ "", "(?|(?<a>x)|(?<b>y))", 11, "already has the name a" },
	{ "", "(a)\\2", 3, "does not exist" },
	{ "", "(a)\\g{-2}", 3, "does not exist" },
	{ "", "(?<a>x)\\k<b>", 7, "name b" },
	{ "", "(?=a\\K)", 4, "lookaround" },
	{ "X", "a*?", 1, "lazy" },
	{ "X", "a++", 1, "possessive" },
	{ "X", "b(?>a)", 1, "atomic" },

	{ "E", "a(b", 1, "unmatched (" },
	{ "E", "a{}", 1, "repeat count" },
	{ "E", "a{1,2,3}", 1, "repeat count" },
	{ "E", "(a)|\\1", 4, "backreference" },
	{ "E", "(a\\1)", 2, "backreference" },
	{ "E", "[a-c-e]", 4, "range" },
	{ "E", "[[:alpha:]-z]", 1, "range" },
	{ "E", "[[:word:]]", 1, "[:word:]" },
	{ "E", "[[.ab.]]", 1, "one character" },
	{ "E", "[[=a", 1, "unmatched [=" },
	{ "E", "[^:space:]", 0, "[[:space:]]" },
	{ "G", "a\\)", 1, "unmatched \\)" },
	{ "G", "a\\{1", 1, "unmatched \\{" },
	{ "Es", "a|*", 2, "nothing to repeat" },
	{ "Es", "\\t\\x41)", 6, "unmatched )" },
	{ "Es", "a{b", 1, "repeat count" },
	{ "Gs", "a**", 2, "cannot follow" },
	{ "Gs", "a\\c\\d", 1, "another escape" },

	{ "k", "a%{NOSUCH}", 1, "unknown grok name NOSUCH" },
	{ "k", "a%{INT", 1, "unmatched %{" },
	{ "k", "%{INT:}", 6, "needs a name" },
	{ "k", "%{INT:n:huge}", 8, "int, float" },
	{ "k", "ab%{LOOP}", 2, "circular use of %{LOOP}, in the grok definition of BACK" },
	{ "k", "%{INT} %{OUTER:x}", 7, "unmatched (, in the grok definition of BROKEN" },
	{ "k", "%{NUMBERED}", 0, "must name its group" },
	{ "k", "a%{LOST}", 1, "nobody, in the grok definition of LOST" },
	{ "Ek", "a%{DATA}", 1, "posix" },
};

static void
assert_refused(struct pattern_refusal row, const struct rx_grok *grok)
{
	struct parse_result parsed;
	struct error error = { 0 };

	if (parse(&parsed, row.mode, row.pattern, grok, &error) != RX_REFUSED ||
	    error.offset != row.offset || strstr(error.message, row.words) == NULL)
		fail_msg("%.80s: at %zu, \"%s\"", row.pattern, error.offset, error.message);
}

static void
errors_name_the_cause_and_the_place(void **state)
{
	struct rx_grok *grok = grok_with(grok_file);

	(void)state;
	for (size_t i = 0; i < COUNT_OF(refusals); i++)
		assert_refused(refusals[i], grok);
	rx_grok_free(grok);
}

/* `count` times `before`, an a, and as many times `after`. */
static char *
nested(const char *before, const char *after, size_t count)
{
	struct buffer text = { 0 };

	for (size_t i = 0; i <= 2 * count; i++)
		buffer_add_string(&text, i < count ? before : i == count ? "a" : after);
	buffer_add_byte(&text, '\0');
	return text.data;
}

static void
assert_limit(const char *mode, const char *before, const char *after, size_t most, size_t offset)
{
	char *within = nested(before, after, most), *past = nested(before, after, most + 1);
	struct parse_result parsed;
	struct error error;

	assert_int_equal(parse(&parsed, mode, within, NULL, &error), RX_OK);
	assert_refused((struct pattern_refusal){ mode, past, offset, "limit of 1000" }, NULL);
	free(within);
	free(past);
}

static void
nesting_has_a_limit(void **state)
{
	(void)state;
	assert_limit("", "(", ")*", 1000, 1000);
	assert_limit("", "(?(?=a)", ")", 1000, 7002);
	assert_limit("G", "\\(", "\\)", 1000, 2000);
	assert_limit("E", "", "*", 1001, 1002);
	assert_limit("E", "(", ")**", 500, 501 + 500 * 3);
}

static void
grok_expansion_has_a_limit(void **state)
{
	struct buffer file = { 0 };
	struct rx_grok *grok;

	(void)state;
	buffer_add_string(&file, "D0 (?:)\n");
	for (int i = 1; i <= 1001; i++)
		buffer_printf(&file, "D%d %%{D%d}%%{D%d}\n", i, i - 1, i - 1);
	buffer_add_byte(&file, '\0');
	grok = grok_with(file.data);
	assert_refused((struct pattern_refusal){ "k", "%{D60}", 0, "limit of 2 million" }, grok);
	assert_refused((struct pattern_refusal){ "k", "%{D1001}", 0, "limit of 1000" }, grok);
	rx_grok_free(grok);
	buffer_free(&file);
}

/* What the rest of the program asks of a pattern */

static void
a_spelled_cr_is_asked_for(void **state)
{
	static const struct {
		const char *mode, *pattern;
		bool asks;
	} rows[] = {
		{ "", "\\r$", true },        { "", "\\x0d", true },      { "", "\\cM*", true },
		{ "", "[\\r\\n]", true },    { "F", "a\r", true },       { "Gs", "\\r", true },
		{ "", "\\r|\\r?", true },    { "", "\\r?$", false },     { "", "[^\\r\\n]", false },
		{ "", "\\s[\\0- ]", false }, { "E", "[^\r]\r?", false }, { "G", "\\r", false },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(rows); i++) {
		struct parse_result parsed;
		struct error error;

		assert_int_equal(parse(&parsed, rows[i].mode, rows[i].pattern, NULL, &error),
		                 RX_OK);
		if (parsed.asks_for_cr != rows[i].asks)
			fail_msg("%s", rows[i].pattern);
	}
}

static void
a_spelled_bom_is_asked_for(void **state)
{
	static const struct {
		const char *mode, *pattern;
		bool asks;
	} rows[] = {
		{ "", "\\x{FEFF}?a", true },      { "F", "\uFEFF", true },
		{ "E", "[a\uFEFF]", true },       { "", "[^\\x{FEFF}]", true },
		{ "", "[^\\0-\\x7F]", true },     { "", "\\p{Cf}", true },
		{ "b", "\\xEF\\xBB\\xBF", true }, { "b", "[\\x80-\\xFF]", true },
		{ "", ".\\S\\W[^a]", false },     { "", "\\p{Han}", false },
		{ "b", "\uFF0C", false },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(rows); i++) {
		struct parse_result parsed;
		struct error error;

		assert_int_equal(parse(&parsed, rows[i].mode, rows[i].pattern, NULL, &error),
		                 RX_OK);
		if (parsed.asks_for_bom != rows[i].asks)
			fail_msg("%s", rows[i].pattern);
	}
}

static void
plain_strings_are_recognized(void **state)
{
	static const struct {
		const char *mode, *pattern, *strings; /* joined by commas */
	} rows[] = {
		{ "", "10\\.0\\\\", "10.0\\" },
		{ "", "a\\+\\(", "a+(" },
		{ "F", "a.\\", "a.\\" },
		{ "G", "a+(", "a+(" },
		{ "", "", "" },
		{ "E", "a\\||\\.b|", "a|,.b," },
		{ "G", "a|b\\|c", "a|b,c" },
		{ "Gsp", "a\\|b", NULL },
		{ "G", "a\\+", NULL },
		{ "", "a.", NULL },
		{ "", "\\d", NULL },
		{ "E", "\\<a", NULL },
		{ "", "a\\", NULL },
		{ "Gk", "%{IP}", NULL },
	};
	struct arena arena = { 0 };

	(void)state;
	for (size_t i = 0; i < COUNT_OF(rows); i++) {
		struct rx_options options = options_for(rows[i].mode, NULL);
		string_array strings = { 0 };
		struct buffer joined = { 0 };

		assert_int_equal(
		    syntax_plain_strings(&strings, &arena, pattern_of(rows[i].pattern), &options),
		    rows[i].strings != NULL ? RX_OK : RX_NONE);
		for (size_t k = 0; k < strings.count; k++) {
			buffer_add(&joined, strings.at[k].text, strings.at[k].length);
			buffer_add_byte(&joined, k + 1 < strings.count ? ',' : '\0');
		}
		if (rows[i].strings != NULL)
			assert_string_equal(joined.data, rows[i].strings);
		buffer_free(&joined);
		free(strings.at);
	}
	arena_free(&arena);
}

static void
characters_have_cases_and_widths(void **state)
{
	(void)state;
	assert_int_equal(rx_to_upper(U'é'), U'É');
	assert_int_equal(rx_to_upper(U'ß'), U'ß');
	assert_int_equal(rx_to_upper(U'ς'), U'Σ');
	assert_int_equal(rx_to_lower(U'İ'), 'i');
	assert_int_equal(rx_to_lower('['), '[');
	assert_int_equal(rx_width(U'é'), 1);
	assert_int_equal(rx_width(U'語'), 2);
	assert_int_equal(rx_width(U'😀'), 2);
	assert_int_equal(rx_width(0x301), 0);
	assert_int_equal(rx_width('\033'), -1);
	assert_int_equal(rx_width(0x9B), -1);
}

/* The parsers and the strings matcher both rely on this. */
static void
the_cases_of_a_word_character_are_word_characters(void **state)
{
	const struct charset *word = charset_word(false);

	(void)state;
	for (uint32_t code = 0; code < 0x20000; code++)
		assert_int_equal(charset_has(word, code),
		                 charset_has(word, charset_fold(code, false)));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(patterns_mean_what_they_should),
		cmocka_unit_test(errors_name_the_cause_and_the_place),
		cmocka_unit_test(nesting_has_a_limit),
		cmocka_unit_test(grok_expansion_has_a_limit),
		cmocka_unit_test(a_spelled_cr_is_asked_for),
		cmocka_unit_test(a_spelled_bom_is_asked_for),
		cmocka_unit_test(plain_strings_are_recognized),
		cmocka_unit_test(characters_have_cases_and_widths),
		cmocka_unit_test(the_cases_of_a_word_character_are_word_characters),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
