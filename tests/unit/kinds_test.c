/* kinds_test.c: what is masked, what is merged, what stays apart, and the laws of kind_laws.h. */
#include <stdio.h>

#include "kind_laws.h"
#include "sample.h"
#include "unit.h"

enum { MOST_LINES = 64 };

static const char *
string_of(struct buffer *buffer)
{
	*buffer_reserve(buffer, 1) = '\0';
	return buffer->data;
}

static void
expect_masked(const char *line, const char *expected)
{
	struct buffer out = { 0 };

	mask_line(&out, line, strlen(line));
	assert_string_equal(string_of(&out), expected);
	buffer_free(&out);
}

/* A newline ends each line, and each kind. The kinds are in the order of their first lines. */
static void
expect_kinds(const char *log, const char *expected)
{
	struct span lines[MOST_LINES] = { 0 };
	struct buffer out = { 0 };
	size_t count = 0;

	for (; *log != '\0'; log = lines[count++].end + 1)
		lines[count] = (struct span){ log, strchr(log, '\n') };

	struct kinds kinds = kinds_of_lines(lines, count);
	bool shown[MOST_LINES] = { false };

	for (size_t i = 0; i < count; i++) {
		if (!shown[kinds.kind_of[i]])
			buffer_printf(&out, "%s\n", kind_of_line(&kinds, i).start);
		shown[kinds.kind_of[i]] = true;
	}
	assert_string_equal(string_of(&out), expected);
	kinds_free(&kinds);
	buffer_free(&out);
}

/* The lines are `form` with each of the blank-separated words for its %. */
static void
add_lines(struct buffer *log, const char *form, const char *words)
{
	for (size_t length; *words != '\0'; words += length + (words[length] == ' ')) {
		int before = (int)strcspn(form, "%");

		length = strcspn(words, " ");
		buffer_printf(log, "%.*s%.*s%s\n", before, form, (int)length, words,
		              form + before + 1);
	}
}

/* With NULL for `expected`, each line must be a kind of its own. */
static void
expect_kinds_of_form(const char *form, const char *words, const char *expected)
{
	struct buffer log = { 0 };

	add_lines(&log, form, words);
	string_of(&log);
	expect_kinds(log.data, expected != NULL ? expected : log.data);
	buffer_free(&log);
}

static void
the_check_of_fit_can_fail(void **state)
{
	(void)state;
	assert_true(line_fits(span_of_string("a b b c"), span_of_string("a <*> c")));
	assert_true(line_fits(span_of_string(""), span_of_string("")));
	assert_false(line_fits(span_of_string("a  c"), span_of_string("a <*> c")));
	assert_false(line_fits(span_of_string("a b cd"), span_of_string("a <*> c")));
	assert_false(line_fits(span_of_string("a"), span_of_string("a<*>")));
}

static void
masks_numbers_times_and_ids(void **state)
{
	(void)state;
	expect_masked("", "");
	expect_masked("took 12ms, or -0.5%.", "took <*>, or <*>.");
	expect_masked("Sat Mar  1 12:00:00 2025 up", "<*> up");
	expect_masked("on Sat, 1 Mar 2025 Mark left", "on <*> Mark left");
	expect_masked("[2025-03-01T12:00:00+01:00] pid=7", "[<*>] pid=<*>");
	expect_masked("ids 1, 2, 3 and 0x1f", "ids <*> and <*>");
	expect_masked("mac 02:ab:cd:00:ef:ff:up", "mac <*>:up");
	expect_masked("chunk_-471 worker-3a port8080 f47ac10b-58cc",
	              "chunk_<*> worker-<*> port<*>");
	expect_masked("ssh2 on eth0 by log4j", "ssh2 on eth0 by log4j");
	expect_masked("用户42登录 café", "用户<*>登录 café");
}

static void
masks_paths_and_addresses(void **state)
{
	(void)state;
	expect_masked("open /var/données/x: denied", "open <*>: denied");
	expect_masked("home=/home/ann,shell=/bin/sh", "home=<*>,shell=<*>");
	expect_masked("(see https://example.com/a_(b)?c=d,e)", "(see <*>)");
	expect_masked("C:\\temp\\x and ./a or a/b/c.", "<*> and <*> or <*>.");
	expect_masked("ran C:\\Program Files (x86)\\a b\\c.exe twice", "ran <*> twice");
	expect_masked("I/O for ann@example.com @ noon", "I/O for <*> @ noon");
	expect_masked("\"said \\\"hi\\\" and left\\n\"", "\"said \\\"hi\\\" and left\\n\"");
}

/* Blanks before a line move its bytes between the vector loop and the plain one for the tail. */
static void
masks_every_byte_alike_in_any_lane(void **state)
{
	struct buffer plain = { 0 }, shifted = { 0 };

	(void)state;
	for (int byte = 0; byte < 256; byte++)
		for (size_t shift = 0; shift < 40; shift++) {
			char line[80], word[] = { 'a', (char)byte, 'a', (char)byte, 'a' };

			memset(line, ' ', sizeof line);
			memcpy(line + shift, word, sizeof word);
			plain.length = shifted.length = 0;
			mask_line(&plain, word, sizeof word);
			mask_line(&shifted, line, sizeof line);
			assert_int_equal(shifted.length, plain.length + sizeof line - sizeof word);
			assert_memory_equal(shifted.data + shift, plain.data, plain.length);
		}
	buffer_free(&plain);
	buffer_free(&shifted);
}

static void
shortens_long_lines(void **state)
{
	static const char *const units[] = { "é", "a€", "a 1 ", "(1)", "😀1", " " };

	(void)state;
	for (size_t i = 0; i < COUNT_OF(units); i++) {
		struct buffer line = { 0 }, out = { 0 };

		while (line.length < (size_t)3 * MASK_LONGEST) {
			buffer_add_string(&line, units[i]);
			if (line.length < MASK_LONGEST - 20 ||
			    (line.length > MASK_LONGEST + 20 && line.length % 500 > 5))
				continue;
			out.length = 0;
			mask_line(&out, line.data, line.length);

			struct span masked = buffer_span(&out);

			assert_in_range(out.length, MASK_LONGEST - 40, MASK_LONGEST);
			assert_true(line_fits(buffer_span(&line), masked));
			assert_true(is_valid_utf8(masked));
		}
		buffer_free(&line);
		buffer_free(&out);
	}
}

static void
values_are_shown_while_they_agree(void **state)
{
	(void)state;
	expect_kinds("", "");
	expect_kinds("\n1\n2\n", "\n<*>\n");
	expect_kinds("eth0 is up, mode=fast\neth1 is up, mode=fast\n", "<*> is up, mode=fast\n");
	expect_kinds("eth0 is up, mode=fast\neth0 is up, mode=slow\n", "eth0 is up, mode=<*>\n");
	expect_kinds("sent 1 KB to a.example.com\nsent 2 MB to 10.0.0.1:80\n", "sent <*> to <*>\n");
	expect_kinds_of_form("closed for user %", "ann bo", "closed for user <*>\n");
	expect_kinds_of_form("no table '%' here", "cars pets", "no table '<*>' here\n");
	expect_kinds_of_form("crc % is off", "ffffffff 0badf00d", "crc <*> is off\n");
	expect_kinds_of_form("key % is off", "xQzKpTwRvBnM 7xQzKpTwRvBn", "key <*> is off\n");
	expect_kinds_of_form("Mar  1 12:00:00 % cron[7]: hello", "web mail",
	                     "<*> cron[<*>]: hello\n");
}

static void
gaps_may_differ_in_length(void **state)
{
	(void)state;
	expect_kinds("peer 1 (a.example.com) left\npeer 2 () left\n", "peer <*> left\n");
	expect_kinds("got 5 bytes (1 KB) today\ngot 0 bytes today\n", "got <*> today\n");
	expect_kinds("lost disk 1 (slot 2)\nlost disk 1 (slot 2), disk 3 (slot 4)\n",
	             "lost disk <*> (slot <*>)\n");
	expect_kinds("the tags are [red, big]\nthe tags are [hot, wet, far]\n",
	             "the tags are [<*>]\n");
	expect_kinds("the agent \"Big Cat\" came\nthe agent \"Tiny Red Fox\" came\nthe agent \"Elk "
	             "2\" came\n",
	             "the agent \"<*>\" came\n");
}

static void
words_vary_by_vote(void **state)
{
	(void)state;
	expect_kinds_of_form("login of % from home", "ann bo", NULL);
	expect_kinds_of_form("login of % from 1", "ann bo cy", "login of <*> from <*>\n");
	expect_kinds_of_form("login of % from 1", "ann 4711", "login of <*> from <*>\n");
	expect_kinds_of_form("login of % from 1",
	                     "ann bo cy di gus hal ivy jo kim lu max ola ahmed",
	                     "login of <*> from <*>\n");
	expect_kinds_of_form("the % lamp glows", "red green blue pink", NULL);
	expect_kinds_of_form("the % lamp glows", "red green blue pink gray",
	                     "the <*> lamp glows\n");
	expect_kinds("mail from ann went to bo\nmail from 1 went to 2\n",
	             "mail from <*> went to <*>\n");
	expect_kinds(
	    "mail from ann went to bo\nmail from cy went to di\nmail from flo went to gus\n"
	    "mail from hal went to ivy\nmail from jo went to kim\n",
	    "mail from <*> went to <*>\n");
}

static void
events_stay_apart(void **state)
{
	(void)state;
	expect_kinds_of_form("the job % just now", "started paused resumed stopped failed ended",
	                     NULL);
	expect_kinds_of_form("[main] % disk check", "INFO WARN ERROR DEBUG FATAL TRACE", NULL);
	expect_kinds_of_form("screen calls % now", "onCreate onStart onPause onStop onResume",
	                     NULL);
	expect_kinds_of_form("app=shop msg=%", "alpha beta gamma delta omega", NULL);
	expect_kinds_of_form("{\"app\":\"shop\",\"event\":\"%\"}", "sale refund visit", NULL);
	expect_kinds_of_form("app said \"% is cold\"", "tea soup rain", NULL);
	expect_kinds_of_form("audit res=%", "success failed", NULL);
	expect_kinds_of_form("%", "ann bo cy di flo gus hal ivy jo kim lu max ola", NULL);
	expect_kinds_of_form("a.b.% = true", "size depth", NULL);
	expect_kinds("link went to 1\nlink went to backup 1\n",
	             "link went to <*>\nlink went to backup <*>\n");
	expect_kinds("fan speed....1\nfan load....2\n", "fan speed....<*>\nfan load....<*>\n");
	expect_kinds("用户1登录\n用户2退出\n用户3登录\n", "用户<*>登录\n用户<*>退出\n");
}

static void
many_distinct_lines_make_one_kind(void **state)
{
	enum { COUNT = 20000 };
	struct span *lines = must(calloc(COUNT, sizeof *lines));
	struct arena copies = { 0 };

	(void)state;
	for (size_t i = 0; i < COUNT; i++) {
		char line[] = "mail from zzzzz was read by zzzzz";

		for (size_t digit = 0, rest = i; digit < 4; digit++, rest /= 20)
			line[10 + digit] = line[28 + digit] = (char)('g' + rest % 20);
		lines[i] = span_of_string(must(arena_copy(&copies, line, strlen(line))));
	}

	struct kinds kinds = kinds_of_lines(lines, COUNT);

	assert_int_equal(kinds.texts.keys.count, 1);
	assert_string_equal(kind_of_line(&kinds, 0).start, "mail from <*> was read by <*>");
	kinds_free(&kinds);
	arena_free(&copies);
	free(lines);
}

/* Lines that are one random form with a few pieces changed, so that many of them merge. */
static void
check_random_log(uint64_t *seed)
{
	static const char *const pieces[] = {
		" ",     " ",     " ",     " ",     " ",       "",    "",    ", ",   ":",    "=",
		"\"",    "'",     "(",     ")",     "[",       "]",   "-",   "/",    "\\",   "\\n",
		".",     "\n",    "<*>",   "<",     "*>",      "7",   "42 ", "eth0", "a_1",  "Mar ",
		" KB",   "/x/y",  "a.org", "ff",    "é",       "語",  "ann", " bo ", " cy ", " di ",
		" flo ", " gus ", " for ", "user ", " failed", "msg", " / ", " - ",  "@",
	};
	size_t form[16], size = 1 + random_below(seed, COUNT_OF(form));
	size_t count = 1 + random_below(seed, MOST_LINES), order[MOST_LINES];
	struct span lines[MOST_LINES];
	struct arena copies = { 0 };
	struct buffer line = { 0 };

	for (size_t i = 0; i < size; i++)
		form[i] = random_below(seed, COUNT_OF(pieces));
	for (size_t n = 0; n < count; n++) {
		size_t other = random_below(seed, n + 1);

		line.length = 0;
		for (size_t i = 0; i < size; i++)
			buffer_add_string(&line, pieces[random_below(seed, size) == 0
			                                    ? random_below(seed, COUNT_OF(pieces))
			                                    : form[i]]);
		lines[n] = span_of_string(must(arena_copy(&copies, line.data, line.length)));
		order[n] = n;
		order[n] = order[other];
		order[other] = n;
	}

	const char *broken = broken_kind_law(lines, order, count);

	if (broken != NULL) {
		for (size_t n = 0; n < count; n++)
			fprintf(stderr, "%s\n", lines[n].start);
		fail_msg("not true of these lines: %s", broken);
	}
	buffer_free(&line);
	arena_free(&copies);
}

static void
random_logs_obey_the_laws(void **state)
{
	size_t rounds = sample_rounds(1000);
	uint64_t seed = 1;

	(void)state;
	while (rounds-- > 0)
		check_random_log(&seed);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_check_of_fit_can_fail),
		cmocka_unit_test(masks_numbers_times_and_ids),
		cmocka_unit_test(masks_paths_and_addresses),
		cmocka_unit_test(masks_every_byte_alike_in_any_lane),
		cmocka_unit_test(shortens_long_lines),
		cmocka_unit_test(values_are_shown_while_they_agree),
		cmocka_unit_test(gaps_may_differ_in_length),
		cmocka_unit_test(words_vary_by_vote),
		cmocka_unit_test(events_stay_apart),
		cmocka_unit_test(many_distinct_lines_make_one_kind),
		cmocka_unit_test(random_logs_obey_the_laws),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
