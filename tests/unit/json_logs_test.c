/* json_logs_test.c: the JSON parser against its plain twin, on logs of generated lines. */
#include "base/cpu.h"
#include "base/intern.h"
#include "json_lines.h"
#include "sample.h"
#include "unit.h"

#define PICK(seed, choices) ((choices)[random_below(seed, COUNT_OF(choices))])

/* Random lines. One generator draws the shape and another the leaves, so that shapes can recur. */

static void
add_blanks(struct buffer *out, uint64_t *seed)
{
	static const char *const blanks[] = { " ", " ", " ", "\t", "  ", " ", " ", "\r\n" };

	if (random_below(seed, 12) == 0)
		buffer_add_string(out, PICK(seed, blanks));
}

static void
add_string(struct buffer *out, uint64_t *seed)
{
	static const char *const pieces[] = {
		"\\\"",
		"\\\\",
		"\\n",
		"\\/",
		"\\u00e9",
		"\\uD83D",
		"\\ude00",
		"\\u0000",
		"\\b",
		"\\f",
		"\\r",
		"\\t",
		"\\\\\\\\\\\\",
		"é",
		"\xFF",
		"\x7F",
		" ",
		"}",
		",",
		":",
		"[",
	};

	buffer_add_byte(out, '"');
	for (size_t left = random_below(seed, 6); left > 0; left--) {
		if (random_below(seed, 3) == 0)
			add_repeated(out, "x", random_below(seed, 70));
		else
			buffer_add_string(out, PICK(seed, pieces));
	}
	buffer_add_byte(out, '"');
}

static void add_object(struct buffer *, uint64_t *shape, uint64_t *seed, int depth);

static void
add_leaf(struct buffer *out, uint64_t *seed, int depth)
{
	static const char *const scalars[] = {
		"0",       "-0",        "7",     "200",
		"1234567", "12345678",  "-1.50", "0.000000001",
		"1e10",    "2E-07",     "0e+0",  "1.2e3456",
		"true",    "false",     "null",  "12345678901234567",
		"NaN",     "-Infinity", "0.5",   "1234567890123456789012345678901.23",
	};
	uint32_t kind = random_below(seed, depth < 4 ? 9 : 8);

	if (kind < 4) {
		add_string(out, seed);
	} else if (kind < 8) {
		buffer_add_string(out, PICK(seed, scalars));
	} else {
		buffer_add_byte(out, '[');
		for (size_t left = random_below(seed, 4); left > 0; left--) {
			if (random_below(seed, 4) == 0)
				add_object(out, seed, seed, depth + 1);
			else
				add_leaf(out, seed, depth + 1);
			add_blanks(out, seed);
			add_repeated(out, ",", left > 1);
		}
		buffer_add_byte(out, ']');
	}
}

static void
add_object(struct buffer *out, uint64_t *shape, uint64_t *seed, int depth)
{
	static const char *const keys[] = {
		"a",
		"a",
		"a",
		"b",
		"b",
		"c",
		"a.b",
		"b.c",
		"a.a",
		"a.b.c",
		"\\u0061",
		"",
		"a.",
		"x",
		"x",
		"y",
		"y",
		"z",
		"\\u00e9",
		"é",
		"\xE9",
		"/",
		"\\/",
		"\\n",
		"\\u000a",
		"a key that is longer than two vectors of the widest kind that is in use",
	};

	buffer_add_byte(out, '{');
	for (size_t left = random_below(shape, 5); left > 0; left--) {
		add_blanks(out, shape);
		buffer_printf(out, "\"%s\"", PICK(shape, keys));
		add_blanks(out, shape);
		buffer_add_byte(out, ':');
		add_blanks(out, shape);
		if (depth < 4 && random_below(shape, 3) == 0)
			add_object(out, shape, seed, depth + 1);
		else
			add_leaf(out, seed, depth);
		add_blanks(out, shape);
		add_repeated(out, ",", left > 1);
	}
	buffer_add_byte(out, '}');
}

/* Cuts the line that starts at `start`, or changes, drops or adds one byte of it. */
static void
damage(struct buffer *out, size_t start, uint64_t *seed)
{
	static const char bytes[] = "\"\\{}[],:0-+.eEu/9 \t\r\n\x1F\x80\xBA";
	size_t at = start + random_below(seed, out->length - start);

	switch (random_below(seed, 4)) {
	case 0:
		out->length = at;
		break;
	case 1:
		out->data[at] = PICK(seed, bytes);
		break;
	case 2:
		memmove(out->data + at, out->data + at + 1, --out->length - at);
		break;
	default:
		buffer_add_byte(out, ' ');
		memmove(out->data + at + 2, out->data + at + 1, out->length - at - 2);
		out->data[at + 1] = PICK(seed, bytes);
	}
}

/* Lines are parsed in their log, as some lines of it, and as copies that lie anywhere. */
static void
random_logs_agree_with_the_oracle(void **state)
{
	enum { LINES = 150 };
	static const char *const fillers[] = { "\"}", "}", "1", "x", "\\", "]}", "0\"}\n", " " };
	static const char *const line_ends[] = { "\n", "\n", "\n", "\r\n", "\r", " \n", "\\", "" };
	uint64_t seed = 1;
	size_t rounds = sample_rounds(150) + 10, fitting = 0, known_shapes = 0, rows_written = 0;

	(void)state;
	for (size_t round = 0; round < rounds; round++) {
		struct json_checker checker;
		struct buffer log = { 0 };
		struct span copies[LINES], some[LINES];
		size_t starts[LINES], chosen = 0;

		for (size_t i = 0; i < LINES; i++) {
			uint64_t shape = (uint64_t)round * 8 + random_below(&seed, 8);

			starts[i] = log.length;
			add_object(&log, &shape, &seed, 0);
			if (random_below(&seed, 3) == 0)
				damage(&log, starts[i], &seed);
			copies[i] = padded_copy(log.data + starts[i], log.length - starts[i],
			                        PICK(&seed, fillers));
			buffer_add_string(&log, PICK(&seed, line_ends));
		}

		struct span all = padded_copy(log.data, log.length - random_below(&seed, 2), "\n");

		for (size_t i = 0; i + 2 < LINES; i += 1 + random_below(&seed, 2), chosen++) {
			some[chosen].start = all.start + starts[i];
			some[chosen].end = some[chosen].start + span_length(copies[i]);
		}
		cpu_cap_vector_level(round % 2 == 0 ? VECTORS_NARROW : VECTORS_AVX2);
		checker_start(&checker);
		fitting += check_json(&checker, copies, LINES);
		known_shapes += checker.known_shapes;
		rows_written += checker.rows_written;
		check_json(&checker, some, chosen);
		check_json_lines(
		    &checker,
		    (struct text){ all.start, all.end, '\n', (enum cr_rule)random_below(&seed, 3) },
		    1 + random_below(&seed, CHECKED_ROWS));
		for (size_t i = 0; i < LINES; i++)
			free((char *)copies[i].start);
		free((char *)all.start);
		buffer_free(&log);
		checker_free(&checker);
	}
	assert_in_range(fitting, rounds * LINES / 2, rounds * LINES * 9 / 10);

	/* Only a line that the walker accepts teaches its shape, so both must be in use. */
	assert_in_range(known_shapes, fitting * 6 / 10, fitting);
	assert_in_range(rows_written, fitting / 3, fitting);
}

static void
check_buffer(struct json_checker *checker, struct buffer *line)
{
	struct span text = buffer_span(line);

	assert_int_equal(check_json(checker, &text, 1), 1);
	line->length = 0;
}

/* The index is made 64 bytes at a time, and an escape may lie across any of those edges. */
static void
escapes_at_every_offset(void **state)
{
	static const char *const endings[] = {
		"\\\"}",      "\\\\\"}",    "\\\\\\\"}",  "\\\\x\"}",   "\\x\"}",
		"\\u00e9\"}", "\\ug0e9\"}", "\\u0ge9\"}", "\\u00g9\"}", "\\u00eg\"}",
	};
	struct json_checker checker;
	struct buffer line = { 0 };

	(void)state;
	checker_start(&checker);
	for (size_t i = 0; i < 130 * COUNT_OF(endings); i++) {
		buffer_add_string(buffer_emptied(&line), "{\"a\":\"");
		add_repeated(&line, "x", i / COUNT_OF(endings));
		buffer_add_string(&line, endings[i % COUNT_OF(endings)]);

		struct span text = buffer_span(&line);

		check_json(&checker, &text, 1);
	}

	/* An escape across one edge does not reach a backslash at the next. */
	buffer_add_string(buffer_emptied(&line), "{\"a\":\"");
	add_repeated(&line, "x", 63 - line.length);
	buffer_add_string(&line, "\\n");
	add_repeated(&line, "x", 128 - line.length);
	buffer_add_string(&line, "\\\"}");

	struct span unclosed = buffer_span(&line);

	assert_int_equal(check_json(&checker, &unclosed, 1), 0);
	checker_free(&checker);
	buffer_free(&line);
}

/* Around the longest line that an index holds, and around the deepest that the walker takes. */
static void
long_and_deep_lines(void **state)
{
	struct json_checker checker;
	struct buffer line = { 0 };

	(void)state;
	checker_start(&checker);
	for (size_t size = (256 << 10) - 1; size <= (256 << 10) + 1; size++) {
		buffer_add_string(&line, "{\"b\":\"");
		add_repeated(&line, "x", size - strlen("{'b':'','a':1}"));
		buffer_add_string(&line, "\",\"a\":1}");
		check_buffer(&checker, &line);
	}
	for (size_t count = 1360; count < 1380; count++) { /* wide text is checked in pieces */
		buffer_add_string(&line, "{\"a\":\"");
		add_repeated(&line, "€", count);
		buffer_add_string(&line, "\xE9\"}");
		check_buffer(&checker, &line);
	}
	for (size_t depth = 28; depth < 36; depth++) {
		add_repeated(&line, "{\"a\":", depth);
		add_repeated(&line, "[]", 1);
		add_repeated(&line, ",\"b\":2}", depth);
		check_buffer(&checker, &line);
	}
	checker_free(&checker);
	buffer_free(&line);
}

static void
lines_with_many_keys(void **state)
{
	struct json_checker checker;
	struct buffer line = { 0 };

	(void)state;
	checker_start(&checker);
	for (int count = 509; count < 515; count++) { /* around the most that a shape can have */
		buffer_add_byte(&line, '{');
		for (int i = 0; i < count; i++)
			buffer_printf(&line, "\"k%d\":%d,", i % 200, i);
		buffer_add_string(&line, "\"a\":{\"b\":\"last\"}}");
		check_buffer(&checker, &line);
	}
	checker_free(&checker);
	buffer_free(&line);
}

/* The parser turns to loose shapes by itself. They must miss no fault and no wanted key. */
static void
optional_keys_anywhere(void **state)
{
	static const char *const usual[] = { "\"t\":\"x\"", "\"a\":{\"u\":1", "\"b\":2}",
		                             "\"v\":3" };
	static const char *const rare[] = { "a", "b", "a.b", "b.c", "\\u0062", "", "t" };
	struct json_checker checker;
	struct buffer log = { 0 };
	uint64_t seed = 1;

	(void)state;
	checker_start(&checker);
	for (size_t i = 0; i < 12000; i++) {
		size_t start = log.length, place = random_below(&seed, COUNT_OF(usual));

		buffer_add_byte(&log, '{');
		for (size_t member = 0; member < COUNT_OF(usual); member++) {
			buffer_printf(&log, member > 0 ? ",%s" : "%s", usual[member]);
			for (size_t left = member == place ? random_below(&seed, 4) : 0; left > 0;
			     left--) {
				if (random_below(&seed, 200) == 0)
					buffer_printf(&log, ",\"%s\":", PICK(&seed, rare));
				else
					buffer_printf(
					    &log, ",\"k%u\":", (unsigned)random_below(&seed, 40));
				add_leaf(&log, &seed, 4);
			}
		}
		buffer_add_byte(&log, '}');
		if (random_below(&seed, 10) == 0)
			damage(&log, start, &seed);
		buffer_add_byte(&log, '\n');
	}
	check_json_lines(&checker,
	                 (struct text){ log.data, log.data + log.length, '\n', CR_BEFORE_LF },
	                 CHECKED_ROWS);
	checker_free(&checker);
	buffer_free(&log);
}

/* After more shapes than can be kept, a log that settles on one gets the fast path again. */
static void
shapes_are_learnt_afresh(void **state)
{
	struct json_parser *parser = parser_without_keys();
	struct buffer line = { 0 };
	enum json_verdict verdict = JSON_REFUSED;

	(void)state;
	for (int i = 0; i < 100000; i++) {
		line.length = 0;
		buffer_printf(&line, "{\"k%d\":%d}", MIN(i, 1000), i);
		verdict = parse_one(parser, buffer_span(&line));
		assert_true(verdict >= JSON_NEW_NAMES);
	}
	assert_int_equal(verdict, JSON_KNOWN_NAMES);
	json_parser_free(parser);
	buffer_free(&line);
}

static void
learn_name(void *table, const char *name, size_t size)
{
	uint32_t number;

	assert_true(intern(table, name, size, &number));
}

static void
expect_name(void *table, const char *name, size_t size)
{
	assert_true(intern_has(table, name, size));
}

/* A caller that reads only the lines with new names misses none, and is spared most lines. */
static void
watched_names_are_all_shown(void **state)
{
	enum { LINES = 8, ROUNDS = 1500 };
	struct keyset keys = { 0 };
	struct span no_spans[LINES], lines[LINES];
	struct value_detail no_details[LINES];
	struct key_values values = { &keys, no_spans, no_details, .text_size = 0 };
	struct json_parser *parser = json_parser_new(&values);
	struct intern_table shown = { 0 };
	struct buffer log = { 0 };
	uint64_t seed = 1;
	size_t spared = 0;

	(void)state;
	json_watch_names(parser, true);
	buffer_reserve(&log, 4096); /* so that it does not move */
	for (unsigned round = 0; round < ROUNDS; round++) {
		uint8_t verdicts[LINES];

		log.length = 0;
		for (size_t i = 0; i < LINES; i++) {
			size_t start = log.length;

			buffer_printf(&log, "{\"k%u\":{\"k%u\":1},\"k%u\":[{\"k%u\":2}]}",
			              (unsigned)random_below(&seed, 4), round / 30,
			              (unsigned)random_below(&seed, 40), round / 30 + 1);
			log.length -= random_below(&seed, 20) == 0;
			lines[i] = (struct span){ log.data + start, log.data + log.length };
		}
		json_parse(parser, lines, 1, LINES, verdicts);
		for (size_t i = 0; i < LINES; i++)
			if (verdicts[i] == JSON_NEW_NAMES)
				json_visit_names(lines[i].start, lines[i].end, learn_name, &shown);
		for (size_t i = 0; i < LINES; i++) {
			if (verdicts[i] == JSON_KNOWN_NAMES) {
				json_visit_names(lines[i].start, lines[i].end, expect_name, &shown);
				spared++;
			}
		}
	}
	assert_true(spared > LINES * ROUNDS / 2);
	json_parser_free(parser);
	intern_free(&shown);
	buffer_free(&log);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_logs_agree_with_the_oracle),
		cmocka_unit_test(escapes_at_every_offset),
		cmocka_unit_test(long_and_deep_lines),
		cmocka_unit_test(lines_with_many_keys),
		cmocka_unit_test(optional_keys_anywhere),
		cmocka_unit_test(shapes_are_learnt_afresh),
		cmocka_unit_test(watched_names_are_all_shown),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
