/* input_test.c: what each form of input reads as, at every block size and however it arrives. */
#include "input_samples.h"

static void
line_ends(void **state)
{
	static const struct input_sample samples[] = {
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
	static const struct input_sample samples[] = {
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
escape_sequences(void **state)
{
	static const struct input_sample samples[] = {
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
	static const struct input_sample samples[] = {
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

	input_list_containers(&formats);
	buffer_printf(&command,
	              "printf 'one\\ntw' | %s; %s </dev/null; printf '\\0\\0\\0\\0'; "
	              "printf 'o\\nthree\\n' | %s",
	              tool, tool, tool);
	add_output(&archive, command.data);

	size_t size = archive.length;

	buffer_add_string(&archive, "a line appended to the archive\n");

	struct input_sample samples[] = {
		{ archive.data, size, .text = text },
		{ archive.data, size - 1, text, .fault = "cut short" },
		{ archive.data, archive.length, text, .fault = "other data" },
	};
	struct input_sample refusal = { archive.data, size, "", .fault = "this build cannot read" };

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
	static const struct input_sample samples[] = {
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
		cmocka_unit_test(escape_sequences),
		cmocka_unit_test(limits),
		cmocka_unit_test(the_first_32_kib_decide),
		cmocka_unit_test(random_lines_and_records),
		cmocka_unit_test(archives),
		cmocka_unit_test(odd_gzip_members),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
