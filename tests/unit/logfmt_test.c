/* logfmt_test.c: the logfmt scanner, on chosen lines, and on random ones against its oracle. */
#include "logfmt_oracle.h"
#include "sample.h"
#include "unit.h"

/* Checks the line's entries, given as "key:value|...", or that it does not fit if that is NULL. */
static void
check_entries(const char *text, size_t size, const char *expected)
{
	struct span line = padded_copy(text, size, "=\"");
	struct key_list list = { 0 };
	struct buffer out = { 0 };

	CHECK_LINE(check_logfmt(line) == (expected != NULL), line);
	if (expected != NULL) {
		logfmt_list(&list, line.start, line.end);
		for (size_t i = 0; i < list.entries.count; i++) {
			struct span key = list.entries.at[i].key, value = list.entries.at[i].value;

			buffer_printf(&out, "%s%.*s:%.*s", i > 0 ? "|" : "",
			              (int)(key.end - key.start), key.start,
			              (int)(value.end - value.start), value.start);
		}
		assert_string_equal(out.data, expected);
	}
	buffer_free(&out);
	key_list_free(&list);
	free((char *)line.start);
}

static void
chosen_lines(void **state)
{
	static const char *const cases[][2] = {
		{ "a=1 msg=\"slow \\\"query\\\" a=2\" b=1.2s",
		  "a:1|msg:slow \"query\" a=2|b:1.2s" },
		{ " a= b c=\"\"\td=", "a:|b:|c:|d:" },
		{ "a=1 b=2 a=3", "a:3|b:2" },
		{ "\xEF\xBB\xBFpath=/a?b=1 %é=it's", "path:/a?b=1|%é:it's" },
		{ "a=C:\\new b=\"C:\\dir\\x4\\u12\"", "a:C:\\new|b:C:\\dir\\x4\\u12" },
		{ "a=\"\\x1b\\a\\v\\'\\t\\u00e9\\ud83d\\ude00\\U0001F600\"", "a:\x1b\a\v'\té😀😀" },
		{ "a=\"\\U00110000\\U0000d800\"", "a:\\U00110000\\U0000d800" },
		{ "a=\"two\nlines\"\nb=1", "a:two\nlines|b:1" },
		{ "\"a\\tb\"=1 c='x \"y\"' d='it e='s'", "a\tb:1|c:x \"y\"|d:'it|e:'s'" },
		{ "", NULL },
		{ "panic: just words", NULL },
		{ "a=1 b=\"cut", NULL },
		{ "a=\"cut\\\"", NULL },
		{ "a=\"say \"hi\" twice\"", NULL },
		{ "a=[\"x y\"]", NULL },
		{ "a = 1", NULL },
		{ "{\"a\":\"b=1\"}", NULL },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(cases); i++)
		check_entries(cases[i][0], strlen(cases[i][0]), cases[i][1]);
}

static void
guessing_takes_only_pairs(void **state)
{
	static const char *const lines[] = { "a=1 b=\"x y\"", "a=1", "a=1 b=2 c", "a=1 b=2 c=\"" };

	(void)state;
	for (size_t i = 0; i < COUNT_OF(lines); i++) {
		struct span line = padded_copy(lines[i], strlen(lines[i]), " x=1");

		assert_int_equal(logfmt_is_likely(line.start, line.end), i == 0);
		free((char *)line.start);
	}
}

static void
quoted_values_come_back(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (size_t round = sample_rounds(3000) + 1; round > 0; round--) {
		struct buffer line = { 0 }, expected = { 0 };

		buffer_add_string(&line, "a=\"");
		buffer_add_string(&expected, "a:");
		for (size_t left = random_below(&seed, 100); left > 0; left--) {
			uint32_t byte = 1 + random_below(&seed, 255),
			         form = random_below(&seed, 12);

			buffer_add_byte(&expected, (char)byte);
			if (form == 0)
				buffer_printf(&line, "\\x%02x", byte);
			else if (form == 1 && byte < 0x80)
				buffer_printf(&line, "\\u%04X", byte);
			else
				buffer_printf(&line, "%s%c",
				              byte == '"' || byte == '\\' ? "\\" : "", (int)byte);
		}
		buffer_add_byte(&line, '"');
		buffer_add_byte(&expected, '\0');
		check_entries(line.data, line.length, expected.data);
		buffer_free(&line);
		buffer_free(&expected);
	}
}

static void
a_long_value_does_not_move_an_earlier_one(void **state)
{
	struct buffer line = { 0 };

	(void)state;
	buffer_printf(&line, "a=\"\\t1\" b=\"\\t%*d\"", 1 << 20, 2);
	assert_true(check_logfmt((struct span){ line.data, line.data + line.length }));
	buffer_free(&line);
}

static void
random_lines_agree_with_the_oracle(void **state)
{
	static const char *const pieces[] = {
		" a=",          " b=", " a.b=", " c",      " c.c=",
		" a='",         "' ",  "'",     " \"b\"=", " a=\"\\n x\" ",
		" b=\"\\\\\" ", " ",   "\t",    "=",       "\"",
		"\\",           "1",   "é",     "\x7F",    "0123456789abcde",
		" a=\"",        "\" ",
	};
	static const char *const fillers[] = { "\"", "=", "x", " ", "\\" };
	uint64_t seed = 1;
	size_t rounds = sample_rounds(30000) + 100, fitting = 0;
	struct buffer text = { 0 };

	(void)state;
	for (size_t round = 0; round < rounds; round++) {
		text.length = 0;
		for (size_t left = random_below(&seed, 12); left > 0; left--)
			buffer_add_string(&text, pieces[random_below(&seed, COUNT_OF(pieces))]);

		struct span line = padded_copy(text.data, text.length,
		                               fillers[random_below(&seed, COUNT_OF(fillers))]);

		fitting += check_logfmt(line);
		free((char *)line.start);
	}
	assert_in_range(fitting, rounds / 8, rounds * 7 / 8);
	buffer_free(&text);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(chosen_lines),
		cmocka_unit_test(guessing_takes_only_pairs),
		cmocka_unit_test(quoted_values_come_back),
		cmocka_unit_test(a_long_value_does_not_move_an_earlier_one),
		cmocka_unit_test(random_lines_agree_with_the_oracle),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
