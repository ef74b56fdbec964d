/* input_test.c: what each form of input reads as, at every block size and however it arrives. */
#include "base/encoder.h"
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
		{ BYTES("x\0y\0z\0\n\0"), "xyz\n" },
		{ BYTES("\xFF\xFEx\0\n\0\xFF\xFEy\0"), "x\n" UTF8_BOM "y" },
		{ BYTES("\xFF\xFEx\0\n\0\xFE\xFF\0y\0\n\xFF\xFEz\0"),
		  "x\n" UTF8_BOM "y\n" UTF8_BOM "z" },
		{ BYTES("\xFF\xFE\0\0\n\0\0\0\0\0\xFE\xFF\0\0\0y"), "\n" UTF8_BOM "y" },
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

static struct buffer
encode(const char *encoding, const char *text)
{
	struct encoder encoder;
	struct buffer bytes = { 0 };

	assert_true(encoder_open(&encoder, encoding));
	assert_true(encoder_add(&encoder, text, strlen(text), &bytes));
	assert_true(encoder_finish(&encoder, &bytes));
	encoder_close(&encoder);
	return bytes;
}

/* It is read as its text, and for editing so too or not at all. */
static void
check_wide_text(const char *encoding, const char *text)
{
	struct buffer bytes = encode(encoding, text);
	struct sample sample = { bytes.data, bytes.length, text, .options.terminator = '\n' };

	for (size_t i = 0; i < 3; i++) {
		sample.options.block_size = i % 2;
		check_outcome(&sample, read_bytes(bytes.data, bytes.length, &sample.options,
		                                  (struct delivery){ i, 0 }));
	}
	sample.options.lossless = true;

	struct outcome got = read_bytes(bytes.data, bytes.length, &sample.options, deliveries[0]);

	if (got.text.length == 0) {
		sample.text = "";
		sample.fault = "--encoding";
	}
	check_outcome(&sample, got);
	buffer_free(&bytes);
}

static void
wide_text_without_a_bom(void **state)
{
	static const char *const encodings[] = { "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE" };
	static const char *const first_lines[] = {
		"",     "1",  "ok",       "Запуск службы", "Ошибка",   "Σφάλμα", "שגיאה", "خطأ",
		"त्रुटि", "ભૂલ", "ข้อผิดพลาด", "日本語",        "服务上线", "あい",   "오류",  "😀",
	};
	static const char *const rests[] = { "\nERROR disk\n", "\r\nE\r\n", "\nошибка 7" };

	(void)state;
	for (size_t i = 0; i < COUNT_OF(first_lines) * COUNT_OF(encodings); i++) {
		const char *first = first_lines[i / COUNT_OF(encodings)];
		const char *encoding = encodings[i % COUNT_OF(encodings)];
		char text[200];

		for (size_t j = 0; j < COUNT_OF(rests); j++) {
			snprintf(text, sizeof text, "%s%s", first, rests[j]);
			check_wide_text(encoding, text);
		}
		snprintf(text, sizeof text, "%s\n%s\n", first, first);
		if (*first != '\0')
			check_wide_text(encoding, text);
		check_wide_text(encoding, "Запуск службы");
	}
}

static void
nuls_alone_do_not_make_text_wide(void **state)
{
	static const struct sample samples[] = {
		{ BYTES("even\n\0") },
		{ BYTES("even\n\0lines!\n\0") },
		{ BYTES("odd\n\0\n\0one\n\0two\n\0six\n\0ten\n\0\n\0") },
		{ BYTES("ошибка\n\0диск\n\0") },
		{ BYTES("odd\0\nlines\0\n\0\n") },
		{ BYTES("telnet\r\0\nline\r\0\n") },
		{ BYTES("caf\xE9\n\0odd\n\0") },
		{ BYTES("cut\n\0\0\0\0\0\0\0\0next\n") },
		{ BYTES("a\0b\n") },
		{ BYTES("./a\0./b\0./cd\0./e\0") },
		{ BYTES("a line of bytes\nw\0x\0y\0z\0\n\0") },
		{ BYTES("\177ELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0>\0\1\0\0\0\n\0") },
		{ BYTES("\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\n") },
		{ BYTES("\1\0\2\0\3\0\n\0\4\0") },
	};

	(void)state;
	check_samples(samples, COUNT_OF(samples));
}

#define REFUSED "", .options.lossless = true, .fault = "--encoding"

static void
text_that_may_be_wide_is_not_edited(void **state)
{
	static const struct sample samples[] = {
		{ BYTES("o\0k\0"), REFUSED },
		{ BYTES("-N\n\0"), REFUSED },
		{ BYTES("\x14\4\x38\4\x41\4\x3A\4"), REFUSED },
		{ BYTES("a line of bytes.\nw\0x\0y\0z\0\n\0"), REFUSED },
		{ BYTES(FIVE(FIVE("\0\0\0\0")) "1\0\n\0002\0\n\0"), REFUSED },
		{ BYTES("w\0x\0y\0z\0\n\0"), REFUSED, .nul_ends_lines = true },
		{ BYTES("w\0x\0y\0z\0"), .options.lossless = true, .nul_ends_lines = true },
		{ BYTES("a\0b\n"), .options.lossless = true },
		{ BYTES("lines of even size\n\0with a NUL\n\0"), .options.lossless = true },
		{ BYTES("cut\n\0\0\0\0\0\0\0\0next\n"), .options.lossless = true },
		{ BYTES("caf\xE9"), .options.lossless = true },
	};

	(void)state;
	check_samples(samples, COUNT_OF(samples));
}

#define DAMAGED(name, bytes, text)                                                                 \
	{                                                                                          \
		BYTES(bytes), text, .options.encoding = (name), .warnings = 1                      \
	}

static void
a_bad_character_is_replaced_whole(void **state)
{
	static const struct sample samples[] = {
		DAMAGED("SHIFT_JIS", "\x87\x90\x8F\xE1\x87@\xFA\x5C!\x93\nx",
		        FFFD "障" FFFD FFFD "!" FFFD "\nx"),
		DAMAGED("CP932", "\x85\x90\x8F\xE1\x85 ", FFFD "障" FFFD " "),
		DAMAGED("EUC-JP", "\xAD\xA1\xBE\xE3\x8F\xA1\xA1\xBE\xE3\xBEx\x8F\xB0\n",
		        FFFD "障" FFFD "障" FFFD "x" FFFD "\n"),
		DAMAGED("EUC-KR", "\xC9\xA1\xB0\xA1\xB0\n", FFFD "가" FFFD "\n"),
		DAMAGED("CP949", "\xA2\xE8\xB0\xA1\xC9\xA1x", FFFD "가" FFFD "x"),
		DAMAGED("GBK", "\xAA\xA1\xB0\xA1\x81\x30\x81\x30x", FFFD "啊" FFFD "x"),
		DAMAGED("GB18030", "\x85\x30\x81\x30\xB0\xA1\x81\x35\n", FFFD "啊" FFFD "5\n"),
		DAMAGED("BIG5", "\x81\xA4\xA4@\xFA@x\xA4\n", FFFD "一" FFFD "x" FFFD "\n"),
		DAMAGED("UTF-8", "\xE4\xB8x\xED\xA0\x80\xF0\x9F\n", FFFD "x" FFFD FFFD "\n"),
		DAMAGED("UCS-2BE", "\xD8\x3D\xDE\0\0x", FFFD "x"),
		DAMAGED("UTF-16BE", "\xD8\x3D\0\n\xD8\x3D\xDE", FFFD "\n" FFFD),
		DAMAGED("UTF-32LE", "\0\0\x11\0x\0\0\0", FFFD "x"),
		DAMAGED("UTF-7", "+2D1OAA-a+-+Tg\nnext \xE9+2D3eAA",
		        FFFD "一a+" FFFD "\nnext " FFFD "😀"),
		DAMAGED("ISO-2022-JP", ESC "$B-!0!" ESC "(B\xE9x\n", FFFD "亜" FFFD "x\n"),
		DAMAGED("ISO-2022-JP", ESC "$B0!0\nnext\n", "亜" FFFD "\nnext\n"),
		DAMAGED("ISO-2022-KR", ESC "$)C\016I!0!\nnext\n", FFFD "가" FFFD "\nnext\n"),
		DAMAGED("ISO-2022-CN", ESC "$)A\016*!0!\017x\n", FFFD "啊x\n"),
		DAMAGED("CP1258",
		        "a\x81\xEC"
		        "b\n",
		        "a" FFFD "\xCC\x81"
		        "b\n"),
		DAMAGED("CP1255", "\xE0\xFF\xE1", "א" FFFD "ב"),
		DAMAGED("IBM930", "\x0E\xFD\xFD\x45\x41\x0F\xC1\x25", FFFD "一A\n"),
	};

	(void)state;
	for (const struct sample *sample = samples; sample < samples + COUNT_OF(samples); sample++)
		if (input_knows_encoding(sample->options.encoding))
			check_samples(sample, 1);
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
		{ BYTES("\4\x14\4\x30\0\n"), "Да\n", .options.encoding = "UTF-16" },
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
		cmocka_unit_test(wide_text_without_a_bom),
		cmocka_unit_test(nuls_alone_do_not_make_text_wide),
		cmocka_unit_test(text_that_may_be_wide_is_not_edited),
		cmocka_unit_test(a_bad_character_is_replaced_whole),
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
