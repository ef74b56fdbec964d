/* input_test.c: what each form of input reads as, at every block size and however it arrives. */
#include "reading.h"
#include "sample.h"
#include "unit.h"

#define BYTES(literal) .bytes = (literal), .size = sizeof(literal) - 1
#define FFFD "\xEF\xBF\xBD"
#define FIVE(text) text text text text text
#define ESC "\033"

struct sample {
	const char *bytes;
	size_t size;
	const char *text; /* NULL: the same bytes */
	struct input_options options;
	const char *fault; /* a part of the message */
	size_t warnings, boms;
	bool lone_cr, nul_ends_lines;
};

static const struct delivery deliveries[] = { { 0, 0 }, { 0, 2 }, { 1, 0 }, { 5, 1 } };

static void
check_outcome(const struct sample *sample, struct outcome got)
{
	const char *text = sample->text != NULL ? sample->text : sample->bytes;

	if (!same_text(&got.text, text, sample->text != NULL ? strlen(text) : sample->size))
		fail_msg("read \"%.*s\" for \"%.200s\" (%s)",
		         (int)MIN(got.text.length, (size_t)200), got.text.data, text,
		         got.fault.message);
	if (sample->fault == NULL || strstr(got.fault.message, sample->fault) == NULL)
		assert_string_equal(got.fault.message, sample->fault != NULL ? sample->fault : "");
	assert_int_equal(got.warnings, sample->warnings);
	assert_int_equal(got.boms, sample->boms);
	assert_int_equal(got.cr == CR_ENDS_LINES, sample->lone_cr);
	buffer_free(&got.text);
}

static void
check_samples(const struct sample *samples, size_t count)
{
	static const size_t block_sizes[] = { 1, 2, 3, 7, 64, 0 };

	for (const struct sample *sample = samples; sample < samples + count; sample++) {
		struct input_options options = sample->options;

		options.terminator = sample->nul_ends_lines ? '\0' : '\n';
		for (size_t i = 0; i < COUNT_OF(block_sizes) * COUNT_OF(deliveries); i++) {
			options.block_size = block_sizes[i / COUNT_OF(deliveries)];
			check_outcome(sample, read_bytes(sample->bytes, sample->size, &options,
			                                 deliveries[i % COUNT_OF(deliveries)]));
		}
	}
}

static void
line_ends(void **state)
{
	static const struct sample samples[] = {
		{ BYTES("") },
		{ BYTES("\n\n\n") },
		{ BYTES("one\r\ntwo\nthree\rfour\r") },
		{ BYTES("one\rtwo\r\rthree"), .lone_cr = true },
		{ BYTES("one\rtwo\r"), .options.cr_is_text = true },
		{ BYTES("one\rtwo\r"), .options.raw = true },
		{ BYTES("a\0b\0c\0d\0\r\0\n\0"), .nul_ends_lines = true },
	};

	(void)state;
	check_samples(samples, COUNT_OF(samples));
}

static void
text_that_starts_like_an_archive(void **state)
{
	static const struct sample samples[] = {
		{ BYTES("BZh9 is how it starts\n") },
		{ BYTES("BZh91AY&SY is the whole magic\n") },
		{ BYTES("BZh91AY&SY éééé\n") },
		{ BYTES("BZh91AY&SY\n") },
		{ BYTES("\x1F\x8B and more\n") },
		{ BYTES("\x1F\x8B\x08 and more\n") },
		{ BYTES("\x1F\x8B\x08\nand more\n") },
		{ BYTES("(\xB5/\xFD and a good deal more\n") },
		{ BYTES("\3757zXZ and more\n") },
		{ BYTES("P*M\x18 and more\n") },
		{ BYTES("\x1F\x8B\x08\0\0\0\0\0\0\3"), .options.raw = true },
	};

	(void)state;
	check_samples(samples, COUNT_OF(samples));
}

static void
detected_encodings(void **state)
{
	static const struct sample samples[] = {
		{ BYTES(UTF8_BOM "one\n" UTF8_BOM "two\n"), "one\n" UTF8_BOM "two\n", .boms = 1 },
		{ BYTES(UTF8_BOM), "", .boms = 1 },
		{ BYTES(UTF8_BOM "one\n"), .options.raw = true },
		{ BYTES("\xEF\xBB") },
		{ BYTES("\xFF\xFEx\0\xE9\0\n\0\x3D\xD8\x00\xDE"), "xé\n😀" },
		{ BYTES("\xFE\xFF\0x\0\xE9\0\n\xD8\x3D\xDE\x00"), "xé\n😀" },
		{ BYTES("\xFF\xFE\0\0x\0\0\0\n\0\0\0"), "x\n" },
		{ BYTES("\0\0\xFE\xFF\0\0\0x\0\0\0\n"), "x\n" },
		{ BYTES("w\0x\0y\0z\0\r\0\n\0\x0A\x4E"), "wxyz\r\n上" },
		{ BYTES("\0w\0x\0y\0z\x4E\x0A\0w\0x\0y\0z\0!\0\n"), "wxyz上wxyz!\n" },
		{ BYTES("w\0x\0y\0z\0\r\0"), "wxyz\r", .lone_cr = true },
		{ BYTES("w\0x\0y\0z\0"), "wxyz" },
		{ BYTES("x\0y\0z\0\n\0") },
		{ BYTES("w\0x\0y\0z\0\n") },
		{ BYTES("w\0x\0y\0z\0\1\0\n\0") },
		{ BYTES("\xFF\xFEx\0\x3D\xD8y\0\x00\xDEz\0!"), "x" FFFD "y" FFFD "z" FFFD,
		  .warnings = 1 },
		{ BYTES("\xFF\xFEx\0\x3D\xD8y\0"), "x", .options.lossless = true,
		  .fault = "not valid UTF-16LE at byte 4" },
	};

	(void)state;
	check_samples(samples, COUNT_OF(samples));
}

static void
named_encodings(void **state)
{
	static const struct sample samples[] = {
		{ BYTES("\xE8\xE2\xE0\xED\n"), "иван\n", .options.encoding = "CP1251" },
		{ BYTES("\xFF\xFE\n"), "ÿþ\n", .options.encoding = "LATIN1" },
		{ BYTES("\x93\xFA\xFF\x96\x7B\n\x93"), "日" FFFD "本\n" FFFD,
		  .options.encoding = "SHIFT_JIS", .warnings = 1 },
		{ BYTES(ESC "$BF|K\\" ESC "(B\n"), "日本\n",
		  .options = { .encoding = "ISO-2022-JP", .lossless = true } },
		{ BYTES("xa"), "xa", .options = { .encoding = "CP1258", .lossless = true } },
		{ BYTES("\xFE\xFF\0x"), "x",
		  .options = { .encoding = "UTF-16", .lossless = true } },
		{ BYTES("\0x\0\n"), "x\n", .options.encoding = "utf16" },
		{ BYTES("x\0\0\0"), "x", .options.encoding = "UTF-32" },
		{ BYTES(UTF8_BOM "x\xE9\n"), "x" FFFD "\n", .options.encoding = "UTF-8",
		  .warnings = 1, .boms = 1 },
		{ BYTES("\x87\x90"), "≒", .options = { .encoding = "CP932", .lossless = true },
		  .fault = "would not convert back" },
	};

	(void)state;
	check_samples(samples, COUNT_OF(samples));
	assert_true(input_knows_encoding("latin1"));
	assert_false(input_knows_encoding("klingon"));
	assert_false(input_knows_encoding(""));
}

static void
escape_sequences(void **state)
{
	static const struct sample samples[] = {
		{ BYTES(ESC "[1;31mred" ESC "[m" ESC "(B" ESC "[?25l" ESC "7 é\n"), "red é\n",
		  .options.strip_ansi = true },
		{ BYTES(ESC "]0;title\ax" ESC "]8;;http://é" ESC "\\y\n"), "xy\n",
		  .options.strip_ansi = true },
		{ BYTES("a" ESC "\nb" ESC "[3\nc" ESC "]cut\r\nd" ESC ESC "[0m" ESC),
		  "a\nb\nc\r\nd", .options.strip_ansi = true },
	};

	(void)state;
	check_samples(samples, COUNT_OF(samples));
}

static void
limits(void **state)
{
	static const struct sample samples[] = {
		{ BYTES("1234\n1234\r\n1234"), .options.max_line = 4 },
		{ BYTES("1\n22\n12345\n1\n"), "1\n22\n", .options.max_line = 4,
		  .fault = "a line is longer than the limit of 4 bytes" },
		{ BYTES("1\n1234567890123456789"), "1\n", .options.max_line = 4,
		  .fault = "max-line" },
		{ BYTES("a\nb\nR2\n3\r\nR234\nR\n"),
		  .options = { .max_line = 4, .starts_record = starts_with_r } },
		{ BYTES("R\n1\nR\n1\n2\n3\n4\nR\n"), "R\n1\n",
		  .options = { .max_line = 4, .starts_record = starts_with_r },
		  .fault = "a record" },
	};

	(void)state;
	check_samples(samples, COUNT_OF(samples));
}

static void
the_first_32_kib_decide(void **state)
{
	static char bytes[INPUT_HEAD + 100];

	(void)state;
	for (size_t i = 0; i < 8; i++) {
		bool inside = i & 1, nul = i & 2;
		struct input_options options = { .block_size = i & 4 ? 1000 : 0,
			                         .terminator = '\n',
			                         .skip_binary = true };

		memset(bytes, nul ? '\n' : '\r', sizeof bytes);
		bytes[INPUT_HEAD - inside] = nul ? '\0' : '\n';

		struct outcome got = read_bytes(bytes, sizeof bytes, &options, deliveries[1]);

		assert_int_equal(got.binary, nul && inside);
		assert_int_equal(got.text.length, got.binary ? 0 : sizeof bytes);
		assert_int_equal(got.cr == CR_ENDS_LINES, !nul && !inside);
		buffer_free(&got.text);
	}
}

static void
random_lines_and_records(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (size_t left = sample_rounds(400); left > 0; left--) {
		char bytes[600];
		size_t size = random_below(&seed, sizeof bytes),
		       rarity = 4 + random_below(&seed, 80);
		struct input_options options = {
			.block_size = 1 + random_below(&seed, 90),
			.terminator = '\n',
			.starts_record = random_below(&seed, 3) == 0 ? starts_with_r : NULL,
		};
		const char *specials = random_below(&seed, 4) == 0 ? "\r\rRR" : "\n\n\rR";

		for (size_t i = 0; i < size; i++) {
			uint32_t pick = random_below(&seed, rarity);

			bytes[i] = (char)(pick < 4 ? specials[pick] : 'a' + (int)(i % 26));
		}

		struct outcome got =
		    read_bytes(bytes, size, &options, deliveries[random_below(&seed, 4)]);

		assert_true(same_text(&got.text, bytes, size));
		buffer_free(&got.text);
	}
}

/* Adds what a shell command prints. */
static void
add_output(struct buffer *output, const char *command)
{
	FILE *pipe = must(popen(command, "r"));

	for (size_t got; (got = fread(buffer_reserve(output, BUFSIZ), 1, BUFSIZ, pipe)) > 0;)
		output->length += got;
	assert_int_equal(pclose(pipe), 0);
}

static void
check_archive(const char *tool)
{
	static const char text[] = "one\ntwo\nthree\n";
	struct buffer formats = { 0 }, command = { 0 }, archive = { 0 };

	input_list_formats(&formats);
	buffer_printf(&command,
	              "printf 'one\\ntw' | %s; %s </dev/null; printf '\\0\\0\\0\\0'; "
	              "printf 'o\\nthree\\n' | %s",
	              tool, tool, tool);
	add_output(&archive, command.data);

	size_t size = archive.length;

	buffer_add_string(&archive, "a line appended to the archive\n");

	struct sample samples[] = {
		{ archive.data, size, .text = text },
		{ archive.data, size - 1, text, .fault = "cut short" },
		{ archive.data, archive.length, text, .fault = "other data" },
	};
	struct sample refusal = { archive.data, size, "", .fault = "this build cannot read" };

	if (strstr(formats.data, tool) != NULL)
		check_samples(samples, COUNT_OF(samples));
	else
		check_samples(&refusal, 1);
	buffer_free(&formats);
	buffer_free(&command);
	buffer_free(&archive);
}

static void
archives(void **state)
{
	(void)state;
	check_archive("gzip");
	check_archive("zstd");
	check_archive("xz");
	check_archive("bzip2");
}

static void
odd_gzip_members(void **state)
{
	static const struct sample samples[] = {
		/* Every optional field of the header. */
		{ BYTES("\x1F\x8B\x08\x1E\0\0\0\0\0\3\6\0xy\2\0..name\0comment\0\xE3\x50"
		        "\xAB\xE0\x02\0\x1F\x08\xEA\x46\2\0\0\0"),
		  .text = "x\n" },
		/* A block that expands well, then one of no known type. */
		{ BYTES("\x1F\x8B\x08\0\0\0\0\0\0\3"
		        "\xCA\xCF\xE6\xCA\x1F\xD6\x08\x00\x00\x00\xFF\xFF"
		        "\7 and more"),
		  FIVE(FIVE("ok\nok\nok\n")), .fault = "damaged" },
	};

	(void)state;
#if !defined(HAVE_ISAL) && !defined(HAVE_ZLIB)
	skip();
#endif
	check_samples(samples, COUNT_OF(samples));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(line_ends),
		cmocka_unit_test(text_that_starts_like_an_archive),
		cmocka_unit_test(detected_encodings),
		cmocka_unit_test(named_encodings),
		cmocka_unit_test(escape_sequences),
		cmocka_unit_test(limits),
		cmocka_unit_test(the_first_32_kib_decide),
		cmocka_unit_test(random_lines_and_records),
		cmocka_unit_test(archives),
		cmocka_unit_test(odd_gzip_members),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
