/* json_test.c: the JSON parser on chosen lines. */
#include "json_lines.h"
#include "sample.h"
#include "unit.h"

static void
values_by_name(void **state)
{
	static const struct {
		const char *line, *name, *value;
		enum value_type type;
	} cases[] = {
		{ "{\"a\":\"caf\\u00e9 \\\"x\\\"\\n\"}", "a", "café \"x\"\n", TYPE_STRING },
		{ "{\"a\":\"\\ud83d\\uDE00\"}", "a", "😀", TYPE_STRING },
		{ "{\"a\":\"\\ud83dx\\ude00\\ud83d\\u0041\"}", "a", "\uFFFDx\uFFFD\uFFFDA",
		  TYPE_STRING },
		{ "{\"a\":\"caf\xE9\"}", "a", "caf\xE9", TYPE_STRING },
		{ "{\"a\":\"\"}", "a", "", TYPE_STRING },
		{ "\xEF\xBB\xBF { \"\\u0061\" : -1.50E+3 } ", "a", "-1.50E+3", TYPE_NUMBER },
		{ "{\"a\":false}", "a", "false", TYPE_BOOLEAN },
		{ "{\"a\":null}", "a", NULL, TYPE_NULL },
		{ "{\"b\":{\"a\":1},\"c\":\"\\\"a\\\":1\"}", "a", NULL, TYPE_ABSENT },
		{ "{\"a\":[1, {\"b\":2}]}", "a", "[1, {\"b\":2}]", TYPE_ARRAY },
		{ "{\"a\":[1, {\"b\":2}]}", "a.b", NULL, TYPE_ABSENT },
		{ "{\"a\":{ \"b\":1 },\"c\":2}", "a", "{ \"b\":1 }", TYPE_OBJECT },
		{ "{\"a\":{\"b.c\":1}}", "a.b.c", "1", TYPE_NUMBER },
		{ "{\"a.b\":{\"c\":1}}", "a.b.c", "1", TYPE_NUMBER },
		{ "{\"a\":-Infinity}", "a", "-Infinity", TYPE_STRING },
		{ "{\"a\":1,\"a\":2}", "a", "2", TYPE_NUMBER },
		{ "{\"a\":{\"b\":1},\"a.b\":2}", "a.b", "2", TYPE_NUMBER },
		{ "{\"a\":{\"b\":1},\"a\":{\"c\":2}}", "a.b", NULL, TYPE_ABSENT },
		{ "{\"a.b\":1,\"a\":{\"b\":2},\"a\":3}", "a.b", "1", TYPE_NUMBER },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct span line = padded_copy(cases[i].line, strlen(cases[i].line), "\"}"), value;
		struct span expected =
		    cases[i].value ? span_of(cases[i].value) : (struct span){ 0 };
		struct keyset keys = { 0 };
		struct value_detail detail;

		keyset_add(&keys, cases[i].name, strlen(cases[i].name), 0);

		struct key_values values = { &keys, &value, &detail,
			                     .text_size = 2 * span_length(line) };
		struct json_parser *parser = json_parser_new(&values);

		for (int turn = 0; turn < 2; turn++) {
			CHECK_LINE(parse_one(parser, line) >= JSON_NEW_NAMES, line);
			CHECK_LINE(same_text(value, expected) && detail.type == cases[i].type,
			           line);
		}
		buffer_free(&values.unescaped);
		json_parser_free(parser);
		keyset_free(&keys);
		free((char *)line.start);
	}
}

static void
faults_have_a_place(void **state)
{
	static const struct {
		const char *line;
		size_t offset;
		const char *reason;
	} cases[] = {
		{ "", 0, "not a JSON object" },        { " [1]", 1, "not a JSON object" },
		{ "{\"a\":1", 6, "cut short" },        { "{\"a\":\"x\\u00", 11, "cut short" },
		{ "{\"a\":1} x", 8, "text after" },    { "{\"a\":1}{}", 7, "text after" },
		{ "{\"a\":1,}", 7, "malformed" },      { "{\"a\":01}", 6, "malformed" },
		{ "{\"a\":1.}", 7, "malformed" },      { "{\"a\":Nan}", 7, "malformed" },
		{ "{\"a\":nul}", 8, "malformed" },     { "{\"a\":\"\t\"}", 6, "malformed" },
		{ "{\"a\":\"\\x\"}", 7, "malformed" }, { "{\"a\":[1}", 7, "malformed" },
	};
	struct json_parser *parser = parser_without_keys();
	struct span good = padded_copy("{\"a\":1}", 7, " ");

	(void)state;
	assert_int_equal(parse_one(parser, good), JSON_NEW_NAMES);
	assert_int_equal(parse_one(parser, good), JSON_KNOWN_NAMES);
	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct span line = padded_copy(cases[i].line, strlen(cases[i].line), "}");

		assert_int_equal(parse_one(parser, line), JSON_REFUSED);
		assert_int_equal(json_fault(parser, line).offset, cases[i].offset);
		assert_non_null(strstr(json_fault(parser, line).reason, cases[i].reason));
		free((char *)line.start);
	}
	json_parser_free(parser);
	free((char *)good.start);
}

static void
the_limit_on_depth(void **state)
{
	static const size_t objects[] = { 1, 70, JSON_DEEPEST - 1 };
	struct keyset keys = { 0 };
	struct span no_span;
	struct value_detail no_detail;
	struct key_values values = { &keys, &no_span, &no_detail, .text_size = 0 };
	struct json_parser *parser = json_parser_new(&values);
	struct buffer line = { 0 };

	(void)state;
	for (size_t i = 0; i < COUNT_OF(objects); i++) {
		for (size_t depth = JSON_DEEPEST; depth <= JSON_DEEPEST + 1; depth++) {
			line.length = 0;
			add_repeated(&line, "{\"a\":", objects[i]);
			add_repeated(&line, "[", depth - objects[i]);
			add_repeated(&line, "]", depth - objects[i]);
			add_repeated(&line, "}", objects[i]);
			assert_int_equal(parse_one(parser, buffer_span(&line)),
			                 depth == JSON_DEEPEST ? JSON_NEW_NAMES : JSON_TOO_DEEP);
		}
	}
	json_parser_free(parser);
	buffer_free(&line);
}

static void
add_name(void *names, const char *name, size_t size)
{
	buffer_add(names, name, size);
	buffer_add_byte(names, ' ');
}

static void
names_and_compact_text(void **state)
{
	static const char text[] = " {\"a\" : {\"b\\u0063\": {\"d\": [ {\"x\": 1} ]}, \"e\": "
	                           "{}},\n\"f\": \" \\\" \xE9\\\\\" } ";
	struct span line = padded_copy(text, sizeof text - 1, " ");
	struct buffer out = { 0 };

	(void)state;
	json_visit_names(line.start, line.end, add_name, &out);
	assert_true(json_compact(&out, line.start, line.end));
	buffer_add_byte(&out, '\0');
	assert_string_equal(
	    out.data, "a a.bc a.bc.d a.e f "
	              "{\"a\":{\"b\\u0063\":{\"d\":[{\"x\":1}]},\"e\":{}},\"f\":\" \\\" é\\\\\"}");
	buffer_free(&out);
	free((char *)line.start);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(values_by_name),
		cmocka_unit_test(faults_have_a_place),
		cmocka_unit_test(the_limit_on_depth),
		cmocka_unit_test(names_and_compact_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
