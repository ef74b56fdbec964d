/* output_test.c: the template loop and the vector scan beside their plain twins. */
#include "unit.h"

#include "base/utf8.h"
#include "expr/expr.h"
#include "output/template/template.h"
#include "value/escape.h"

enum { LONGEST_TEXT = 100, FIELDS = 4 };

static void
vector_scan_stops_at_every_special_byte(void **state)
{
	char from[LONGEST_TEXT + TEXT_PADDING], to[sizeof from];

	(void)state;
	for (enum escape escape = ESCAPE_JSON; escape <= ESCAPE_SHELL; escape++) {
		for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
			for (size_t place = 0; place < 40; place++) {
				memset(from, 'x', sizeof from);
				from[place] = (char)byte;
				for (size_t size = 0; size < 40; size++) {
					bool stops = place < size &&
					             escape_is_special(escape, (uint8_t)byte);
					size_t plain = escape_copy_plain(escape, to, from, size);

					assert_true(plain == (stops ? place : size) &&
					            memcmp(to, from, plain) == 0);
				}
			}
		}
	}
}

static void
json_plainly(struct buffer *out, const char *at, const char *end)
{
	buffer_add_byte(out, '"');
	while (at < end) {
		struct character character = utf8_decode(at, end);
		char bytes[UTF8_LONGEST];

		if (*at == '"')
			buffer_add_string(out, "\\\"");
		else if (character.code < ' ')
			buffer_printf(out, "\\u%04x", character.code);
		else
			buffer_add(out, bytes, utf8_encode(character.code, bytes));
		at += character.width;
	}
	buffer_add_byte(out, '"');
}

static void
json_takes_only_valid_utf8_as_it_is(void **state)
{
	static const char *const valid[] = { "a", "я", "€", "क", "힣", "\xEF\xBF\xBF", "😀" };
	static const char odd[] = "\x01\"\x80\x9F\xA0\xBF\xC1\xC2\xDF\xE0\xE1\xED\xEF\xF0\xFF";
	struct buffer text = { 0 }, fast = { 0 }, plain = { 0 };
	uint64_t seed = 1;

	(void)state;
	for (int round = 0; round < 20000; round++) {
		size_t size = random_below(&seed, round % 500 == 0 ? 10000 : 50);

		for (text.length = fast.length = plain.length = 0; text.length <= size;) {
			if (random_below(&seed, 2 + (size_t)round % 16) > 0)
				buffer_add_string(&text,
				                  valid[random_below(&seed, COUNT_OF(valid))]);
			else
				for (size_t left = 1 + random_below(&seed, 3); left > 0; left--)
					buffer_add_byte(&text,
					                odd[random_below(&seed, sizeof odd)]);
		}
		escape_json(&fast, text.data, text.data + size);
		json_plainly(&plain, text.data, text.data + size);
		assert_int_equal(fast.length, plain.length);
		assert_memory_equal(fast.data, plain.data, plain.length);
	}
	buffer_free(&text);
	buffer_free(&fast);
	buffer_free(&plain);
}

static void
add_random_bytes(struct buffer *out, uint64_t *seed, size_t count)
{
	static const char rare[] = "\"\\,\n\t=-'\xC3\xA9\x01";

	for (size_t i = 0; i < count; i++)
		buffer_add_byte(out, (char)(random_below(seed, 25) > 0
		                                ? '0' + (char)(i % 11)
		                                : rare[random_below(seed, sizeof rare)]));
}

static struct template *
random_template(uint64_t *seed)
{
	static const enum modification escapes[] = { MODIFY_JSON, MODIFY_JSON_NUMBER, MODIFY_CSV,
		                                     MODIFY_RAW_CSV, MODIFY_TSV };
	struct template *template = template_new(NULL, false);

	for (size_t left = random_below(seed, 8); left > 0; left--) {
		size_t escape = random_below(seed, COUNT_OF(escapes) + 2);

		template_add_value(template, PIECE_FIELD,
		                   (struct field){ FIELD_IN_SLOT, random_below(seed, FIELDS) });
		if (escape < COUNT_OF(escapes))
			template_add_modifier(template, escapes[escape], NULL, 0);
		add_random_bytes(&template->literals, seed,
		                 (size_t)random_below(seed, 3) * random_below(seed, 40));
	}
	return template;
}

static void
expand_plainly(const struct template *template, struct expansion *expansion, struct buffer *out)
{
	const struct buffer *literals = &template->literals;

	for (size_t i = 0; i < template->pieces.count; i++) {
		const struct piece *piece = &template->pieces.at[i];

		buffer_add(out, literals->data + piece->literal.offset, piece->literal.length);
		piece_expand(template, piece, expansion, out);
	}
	buffer_add(out, literals->data + template->tail, literals->length - template->tail);
}

static void
shortcuts_agree_with_the_general_path(void **state)
{
	struct span spans[FIELDS] = { 0 }; /* the last stays unset */
	struct match match = { .values = &(struct rx_match){ .spans = spans } };
	struct expansion expansion = { .match = &match };
	uint64_t seed = 1;

	(void)state;
	for (int round = 0; round < 20000; round++) {
		struct template *template = random_template(&seed);
		struct buffer text = { 0 }, fast = { 0 }, plain = { 0 };

		add_random_bytes(&text, &seed, LONGEST_TEXT);
		if (round % 20 == 0)
			memset(text.data, '"', LONGEST_TEXT);
		for (size_t i = 0; i + 1 < FIELDS; i++) {
			size_t start = random_below(&seed, LONGEST_TEXT + 1);

			spans[i].start = text.data + start;
			spans[i].end =
			    spans[i].start + random_below(&seed, LONGEST_TEXT + 1 - start);
		}
		for (int i = 0; i < 3; i++) {
			template_expand(template, &expansion, &fast);
			expand_plainly(template, &expansion, &plain);
		}
		assert_int_equal(fast.length, plain.length);
		assert_true(fast.length < fast.capacity);
		assert_memory_equal(fast.data, plain.data, plain.length);
		template_free(template);
		buffer_free(&text);
		buffer_free(&fast);
		buffer_free(&plain);
	}
	expansion_free(&expansion);
}

int
main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(vector_scan_stops_at_every_special_byte),
		cmocka_unit_test(json_takes_only_valid_utf8_as_it_is),
		cmocka_unit_test(shortcuts_agree_with_the_general_path),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
