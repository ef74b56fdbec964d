/* output_test.c: the template loop and the vector scan beside their plain twins. */
#include "unit.h"

#include "base/utf8.h"

#include "output/template/template.h"
#include "value/escape.h"

enum { LONGEST_TEXT = 100, FIELDS = 4, ROWS = 3 };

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

static void
make_random_template(struct template *template, uint64_t *seed)
{
	static const enum modification escapes[] = { MODIFY_JSON, MODIFY_JSON_NUMBER, MODIFY_CSV,
		                                     MODIFY_RAW_CSV, MODIFY_TSV };

	for (size_t left = random_below(seed, 8); left > 0; left--) {
		size_t escape = random_below(seed, COUNT_OF(escapes) + 2);
		struct expr value = { .column = COLUMN_FIRST_NAMED + random_below(seed, FIELDS) };

		if (escape < COUNT_OF(escapes))
			expr_add_modifier(&value, escapes[escape], (struct span){ 0 });
		template_add(template, value);
		add_random_bytes(&template->literals, seed,
		                 (size_t)random_below(seed, 3) * random_below(seed, 40));
	}
}

static void
expand_plainly(const struct template *template, struct evaluator *evaluator, struct batch *batch,
               size_t row, struct buffer *out)
{
	struct span literals = buffer_span(&template->literals);

	for (size_t i = 0; i < template->pieces.count; i++) {
		const struct piece *piece = &template->pieces.at[i];

		buffer_add(out, literals.start + piece->literal_start, piece->literal_length);
		expr_write(&piece->value, evaluator, batch, row, out);
	}
	buffer_add_span(out, (struct span){ literals.start + template->tail, literals.end });
}

/* Each row has random parts of the text as its fields, but for the last, which is unset. */
static void
fill_batch(struct batch *batch, const struct buffer *text, uint64_t *seed)
{
	batch_clear(batch);
	for (size_t row = 0; row < ROWS; row++) {
		struct span *spans = batch_add_line(batch, (struct line){ 0 });

		for (size_t slot = 1; slot < FIELDS; slot++) {
			size_t start = random_below(seed, LONGEST_TEXT + 1);

			spans[slot].start = text->data + start;
			spans[slot].end =
			    spans[slot].start + random_below(seed, LONGEST_TEXT + 1 - start);
		}
		spans[FIELDS] = (struct span){ NULL, NULL };
	}
	batch_select_all(batch);
}

static void
shortcuts_agree_with_the_general_path(void **state)
{
	struct expansion expansion = { 0 };
	struct notes notes = { 0 };
	struct schema schema;
	struct batch batch;
	uint64_t seed = 1;

	(void)state;
	schema_init(&schema);
	for (size_t i = 0; i < FIELDS; i++) {
		size_t column =
		    schema_add(&schema, span_of_string(&"abcd"[i]), (struct mention){ 0 });

		schema.fields.at[column].slot = 1 + i;
	}
	batch_init(&batch, &schema, 1 + FIELDS, false);
	batch.notes = &notes;
	for (int round = 0; round < 20000; round++) {
		struct template template = { 0 };
		struct buffer text = { 0 }, fast = { 0 }, plain = { 0 };

		make_random_template(&template, &seed);
		add_random_bytes(&text, &seed, LONGEST_TEXT);
		if (round % 20 == 0)
			memset(text.data, '"', LONGEST_TEXT);
		fill_batch(&batch, &text, &seed);
		expansion.limit = random_below(&seed, 200);
		for (struct selection rows = batch.live; rows.count > 0;)
			rows = selection_after(rows,
			                       template_expand(&template, 1, &expansion,
			                                       JOIN_RESULTS, &batch, rows, &fast));
		for (size_t row = 0; row < ROWS; row++)
			expand_plainly(&template, &expansion.evaluator, &batch, row, &plain);
		assert_true(span_equals(buffer_span(&fast), buffer_span(&plain)));
		assert_true(fast.length < fast.capacity);
		template_free(&template);
		buffer_free(&text);
		buffer_free(&fast);
		buffer_free(&plain);
	}
	batch_free(&batch);
	schema_free(&schema);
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
