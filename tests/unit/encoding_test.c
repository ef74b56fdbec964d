/* encoding_test.c: which encoding an input is read in, and what becomes of damaged text. */
#include "base/encoder.h"
#include "input_samples.h"

static void
detected_encodings(void **state)
{
	static const struct input_sample samples[] = {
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
	struct input_sample sample = { bytes.data, bytes.length, text, .options.terminator = '\n' };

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
	static const struct input_sample samples[] = {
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
	static const struct input_sample samples[] = {
		{ BYTES("o\0k\0"), REFUSED },
		{ BYTES("-N\n\0"), REFUSED },
		{ BYTES("\x14\4\x38\4\x41\4\x3A\4"), REFUSED },
		{ BYTES("-N\0\0"), REFUSED },
		{ BYTES("-N\x87\x65x\0"), REFUSED },
		{ BYTES("\xE5\x65n0\xED\x30\x9E\x8A,g"), REFUSED },
		{ BYTES(FIVE("\nNwm\n\0")), REFUSED },
		{ BYTES("a line of bytes.\nw\0x\0y\0z\0\n\0"), REFUSED },
		{ BYTES(FIVE(FIVE("\0\0\0\0")) "1\0\n\0002\0\n\0"), REFUSED },
		{ BYTES("w\0x\0y\0z\0\n\0"), REFUSED, .nul_ends_lines = true },
		{ BYTES("w\0x\0y\0z\0"), .options.lossless = true, .nul_ends_lines = true },
		{ BYTES("a\0b\n"), .options.lossless = true },
		{ BYTES(FIVE(FIVE("odd\n\0odd\n\0"))), .options.lossless = true },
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
	static const struct input_sample samples[] = {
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
	for (const struct input_sample *sample = samples; sample < samples + COUNT_OF(samples);
	     sample++)
		if (input_knows_encoding(sample->options.encoding))
			check_samples(sample, 1);
}

static void
named_encodings(void **state)
{
	static const struct input_sample samples[] = {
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

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(detected_encodings),
		cmocka_unit_test(wide_text_without_a_bom),
		cmocka_unit_test(nuls_alone_do_not_make_text_wide),
		cmocka_unit_test(text_that_may_be_wide_is_not_edited),
		cmocka_unit_test(a_bad_character_is_replaced_whole),
		cmocka_unit_test(named_encodings),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
