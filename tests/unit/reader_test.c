/* reader_test.c: files that change while they are read, pipes that stall, and the cost of long
 * lines. */
#include <fcntl.h>
#include <sys/socket.h>

#include "input/encoding/wide.h"
#include "input/file/file.h"
#include "reading.h"
#include "unit.h"

struct reader {
	struct input *input;
	struct block block;
};

static struct reader
start_reading(struct input_options options, void *context)
{
	struct input_fault fault;

	options.terminator = '\n';

	struct reader reader = { .input = input_new(&options, context) };

	assert_true(input_open(reader.input, NULL, &fault));
	return reader;
}

static void
stop_reading(struct reader *reader)
{
	input_close(reader->input);
	input_free(reader->input);
	block_free(&reader->block);
}

static void
expect_block(struct reader *reader, const char *text, bool last)
{
	const struct text *got = &reader->block.text;

	input_read(reader->input, &reader->block);
	assert_int_equal(got->end - got->begin, strlen(text));
	assert_memory_equal(got->begin, text, strlen(text));
	assert_int_equal(reader->block.last, last);
	assert_string_equal(reader->block.fault.message, "");
}

static void
put(int descriptor, const char *text)
{
	assert_int_equal(write(descriptor, text, strlen(text)), strlen(text));
}

static void
a_truncated_file_just_ends(void **state)
{
	(void)state;
	supply_file("aaa\nbbb\nccc\nddd\n", 16);

	struct reader reader =
	    start_reading((struct input_options){ .block_size = 4, .raw = true }, NULL);

	expect_block(&reader, "aaa\n", false);
	assert_int_equal(ftruncate(STDIN_FILENO, 6), 0);
	expect_block(&reader, "bb", true);
	expect_block(&reader, "", true);
	stop_reading(&reader);
}

static void
a_growing_file_is_read_to_its_end(void **state)
{
	(void)state;
	supply_file("aaa\nbb", 6);

	struct reader reader =
	    start_reading((struct input_options){ .block_size = 4, .raw = true }, NULL);

	expect_block(&reader, "aaa\n", false);
	assert_int_equal(pwrite(STDIN_FILENO, "bbb\ncc\n", 7, 6), 7);
	expect_block(&reader, "bbbbb\n", false);
	expect_block(&reader, "cc\n", false);
	expect_block(&reader, "", true);
	stop_reading(&reader);
}

static void
claimed_blocks_load_in_any_order(void **state)
{
	struct block early = { 0 };

	(void)state;
	supply_file("aaa\nbbb\nccc\nddd\n", 16);

	struct reader reader =
	    start_reading((struct input_options){ .block_size = 4, .raw = true }, NULL);

	assert_false(input_claim(reader.input, &early));
	expect_block(&reader, "aaa\n", false);
	assert_true(input_claim(reader.input, &early));
	expect_block(&reader, "ddd\n", false);
	assert_int_equal(reader.block.number, 2);
	block_free(&reader.block);
	reader.block = early;
	expect_block(&reader, "bbb\nccc\n", false);
	assert_int_equal(reader.block.number, 1);
	stop_reading(&reader);
}

static void
standard_input_keeps_its_place(void **state)
{
	(void)state;
	supply_file("seen\n" UTF8_BOM "one\ntwo\n", 16);
	assert_int_equal(lseek(STDIN_FILENO, 5, SEEK_SET), 5);

	struct reader reader = start_reading((struct input_options){ 0 }, NULL);

	expect_block(&reader, "one\ntwo\n", true);
	assert_int_equal(reader.block.offset, 0);
	input_leave_at(reader.input, 4);
	stop_reading(&reader);
	assert_int_equal(lseek(STDIN_FILENO, 0, SEEK_CUR), 12);
}

static void
a_file_of_size_zero_may_have_text(void **state)
{
	struct input_options options = { .block_size = 16, .terminator = '\n' };

	(void)state;
	if (access("/proc/self/limits", R_OK) != 0)
		skip();

	struct outcome got = read_path("/proc/self/limits", &options, 2);

	assert_non_null(memmem(got.text.data, got.text.length, "Max open files", 14));
	buffer_free(&got.text);
}

static void
offsets_pass_4_gib(void **state)
{
	enum { BLOCK = 1 << 16 };
	const uint64_t far = (uint64_t)5 << 30;

	(void)state;
	supply_file("a\n", 2);
	assert_int_equal(pwrite(STDIN_FILENO, "\nfar\n", 5, (off_t)far), 5);

	struct reader reader = start_reading((struct input_options){ .block_size = BLOCK }, NULL);

	expect_block(&reader, "a\n", false);
	for (uint64_t i = 0; i < far / BLOCK; i++)
		assert_true(input_claim(reader.input, &reader.block));
	expect_block(&reader, "far\n", true);
	assert_true(reader.block.offset == far + 1);
	stop_reading(&reader);
}

static void
a_pipe_says_so_before_it_waits(void **state)
{
	int writer = supply_pipe();
	struct reader reader = start_reading((struct input_options){ .skip_binary = true }, NULL);

	(void)state;
	expect_block(&reader, "", false);
	assert_true(reader.block.stalled);
	put(writer, "B\npart");
	expect_block(&reader, "B\n", false);
	assert_true(reader.block.stalled);
	put(writer, "ial");
	close(writer);
	expect_block(&reader, "partial", true);
	stop_reading(&reader);
}

static void
blocks_of_one_raw_byte_read_nothing_ahead(void **state)
{
	int writer = supply_pipe();
	struct reader reader =
	    start_reading((struct input_options){ .block_size = 1, .raw = true }, NULL);
	char rest[8];

	(void)state;
	put(writer, "one\ntwo\n");
	expect_block(&reader, "one\n", false);
	assert_int_equal(read(STDIN_FILENO, rest, sizeof rest), 4);
	close(writer);
	stop_reading(&reader);
}

static void *
abandon(void *input)
{
	sched_yield();
	input_abandon(input);
	return NULL;
}

static void
a_wait_can_be_abandoned(void **state)
{
	int writer = supply_pipe();
	struct reader reader = start_reading((struct input_options){ 0 }, NULL);
	pthread_t thread;

	(void)state;
	put(writer, "one\npart");
	expect_block(&reader, "one\n", false);
	assert_int_equal(pthread_create(&thread, NULL, abandon, reader.input), 0);
	expect_block(&reader, "", true);
	pthread_join(thread, NULL);
	close(writer);
	stop_reading(&reader);
}

static void
a_silent_pipe_ends_a_record(void **state)
{
	int writer = supply_pipe();
	struct reader reader = start_reading(
	    (struct input_options){ .starts_record = starts_with_r, .record_timeout = 1 }, NULL);

	(void)state;
	put(writer, "R1\nR2\n a\n b");
	expect_block(&reader, "R1\n", false);
	expect_block(&reader, "R2\n a\n", false);
	assert_true(reader.block.stalled);
	put(writer, "\n c\nR3\n");
	expect_block(&reader, " b\n c\n", false);
	close(writer);
	expect_block(&reader, "R3\n", true);
	stop_reading(&reader);
}

static void
a_line_in_doubt_waits_only_until_the_pipe_is_idle(void **state)
{
	static const char *const lines[] = { "\n", "\x87\x65\n" };

	(void)state;
	for (size_t i = 0; i < COUNT_OF(lines); i++) {
		int writer = supply_pipe();
		struct reader reader = start_reading((struct input_options){ 0 }, NULL);

		expect_block(&reader, "", false);
		put(writer, lines[i]);
		expect_block(&reader, lines[i], false);
		close(writer);
		stop_reading(&reader);
	}
}

static void
a_line_in_a_code_page_does_not_wait(void **state)
{
	static const char *const lines[] = { "caf\xE9\n", "10:02 \x8F\xE1\x8A\x51\n",
		                             "8=FIX\0019=5\001\n" };
	struct wide_guess guess;

	(void)state;
	for (size_t i = 0; i < COUNT_OF(lines); i++) {
		struct head head = { lines[i], strlen(lines[i]), .stalled = true };

		assert_int_equal(wide_detect(head, &guess), VERDICT_NO);
	}

	struct head with_nul = { "cut\0\n", 5, .stalled = true, .idle = true };

	assert_int_equal(wide_detect(with_nul, &guess), VERDICT_NO);
}

static void
messages_are_read_whole(void **state)
{
	static const int types[] = { SOCK_SEQPACKET, SOCK_DGRAM };
	static char text[9000];
	struct input_options options = { .block_size = 64, .terminator = '\n' };

	(void)state;
	memset(text, 'x', sizeof text);
	text[sizeof text - 1] = '\n';
	for (size_t i = 0; i < COUNT_OF(types); i++) {
		int ends[2];

		if (socketpair(AF_UNIX, types[i], 0, ends) != 0 ||
		    write(ends[1], text, sizeof text) != sizeof text)
			skip();
		put(ends[1], "end\n");
		put(ends[1], "");
		make_standard_input(ends[0]);

		struct outcome got = read_path(NULL, &options, 0);

		assert_int_equal(got.text.length, sizeof text + 4);
		buffer_free(&got.text);
		close(ends[0]);
		close(ends[1]);
	}
}

/* No read of this file blocks, but nothing tells it from one whose next read would. */
static void
a_file_of_size_zero_says_that_it_may_wait(void **state)
{
	struct reader reader = { .input = input_new(&(struct input_options){ .terminator = '\n' },
		                                    NULL) };

	(void)state;
	if (!input_open(reader.input, "/proc/self/limits", &reader.block.fault)) {
		input_free(reader.input);
		skip();
	}
	input_read(reader.input, &reader.block);
	assert_true(reader.block.text.end > reader.block.text.begin);
	assert_true(reader.block.stalled);
	stop_reading(&reader);
}

static void
a_pipe_is_large_only_while_it_is_busy(void **state)
{
	(void)state;
#if HAVE_DECL_F_SETPIPE_SZ
	static const char burst[48 << 10];
	int writer = supply_pipe(), usual = fcntl(writer, F_GETPIPE_SZ);
	struct report report = { 0 };
	struct buffer bytes = { 0 };
	struct file file;

	if (usual != 64 << 10)
		skip();
	assert_true(file_open(&file, NULL, &report));
	put(writer, "slow\n");
	assert_int_equal(file.stream.pull(&file.stream, &bytes, sizeof burst), FLOW_DATA);
	assert_int_equal(fcntl(writer, F_GETPIPE_SZ), usual);
	for (int round = 0; round < 2; round++) {
		assert_int_equal(write(writer, burst, sizeof burst), sizeof burst);
		assert_int_equal(file.stream.pull(&file.stream, &bytes, sizeof burst), FLOW_DATA);
		assert_true(fcntl(writer, F_GETPIPE_SZ) > usual);
		file.last_busy -= 2;
		if (round == 0)
			assert_false(file_wait_for(&file, 1));
		else
			file_close(&file);
		assert_int_equal(fcntl(writer, F_GETPIPE_SZ), usual);
	}
	close(writer);
	buffer_free(&bytes);
#else
	skip();
#endif
}

static bool
count_tests(void *count, const struct text *line)
{
	++*(size_t *)count;
	return starts_with_r(NULL, line);
}

static void
each_line_of_a_huge_record_is_tested_once(void **state)
{
	static char lines[20000];
	size_t tests = 0;

	(void)state;
	memset(lines, '\n', sizeof lines);
	supply_file(lines, sizeof lines);

	struct reader reader = start_reading(
	    (struct input_options){ .block_size = 7, .starts_record = count_tests }, &tests);

	input_read(reader.input, &reader.block);
	assert_int_equal(reader.block.text.end - reader.block.text.begin, sizeof lines);
	assert_in_range(tests, 1, sizeof lines);
	stop_reading(&reader);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_truncated_file_just_ends),
		cmocka_unit_test(a_growing_file_is_read_to_its_end),
		cmocka_unit_test(claimed_blocks_load_in_any_order),
		cmocka_unit_test(standard_input_keeps_its_place),
		cmocka_unit_test(a_file_of_size_zero_may_have_text),
		cmocka_unit_test(offsets_pass_4_gib),
		cmocka_unit_test(a_pipe_says_so_before_it_waits),
		cmocka_unit_test(blocks_of_one_raw_byte_read_nothing_ahead),
		cmocka_unit_test(a_wait_can_be_abandoned),
		cmocka_unit_test(a_silent_pipe_ends_a_record),
		cmocka_unit_test(a_line_in_doubt_waits_only_until_the_pipe_is_idle),
		cmocka_unit_test(a_line_in_a_code_page_does_not_wait),
		cmocka_unit_test(messages_are_read_whole),
		cmocka_unit_test(a_file_of_size_zero_says_that_it_may_wait),
		cmocka_unit_test(a_pipe_is_large_only_while_it_is_busy),
		cmocka_unit_test(each_line_of_a_huge_record_is_tested_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
