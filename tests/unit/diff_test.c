/* diff_test.c: the diff's exact form, and random edits that applying the diff must reproduce. */
#include <stdlib.h>

#include "base/buffer.h"
#include "edit/diff.h"
#include "unit.h"

static void
gather(void *output, const char *bytes, size_t size)
{
	buffer_add(output, bytes, size);
}

static const char *
string_of(struct buffer *buffer)
{
	*buffer_reserve(buffer, 1) = '\0';
	return buffer->data;
}

/* In the script, [old|new] is a replacement and the rest is kept. */
static void
expect_diff(const char *name, const char *script, const char *expected)
{
	struct buffer output = { 0 };
	struct diff *diff = diff_begin(name, false, gather, &output);

	while (*script != '\0') {
		size_t kept = strcspn(script, "[");

		diff_keep(diff, script, kept);
		script += kept;
		if (*script == '[') {
			const char *old = script + 1, *new = strchr(old, '|') + 1;

			script = strchr(new, ']') + 1;
			diff_replace(diff, old, (size_t)(new - 1 - old), new,
			             (size_t)(script - 1 - new));
		}
	}
	diff_end(diff);
	assert_string_equal(string_of(&output), expected);
	buffer_free(&output);
}

static void
the_form_of_diff_u(void **state)
{
	(void)state;
	expect_diff("f", "a\n[b|b]\n", "");
	expect_diff("f", "[a\n|]", "--- f\n+++ f\n@@ -1 +0,0 @@\n-a\n");
	expect_diff("a \"b\"\n", "[a|b]\r\n[c|d]\r\n",
	            "--- \"a \\\"b\\\"\\012\"\n+++ \"a \\\"b\\\"\\012\"\n"
	            "@@ -1,2 +1,2 @@\n-a\r\n-c\r\n+b\r\n+d\r\n");
	expect_diff("f", "[a\nb\nc\n|x\nb\ny\n]d",
	            "--- f\n+++ f\n@@ -1,4 +1,4 @@\n-a\n+x\n b\n-c\n+y\n d\n"
	            "\\ No newline at end of file\n");
	expect_diff("f", "[a|x]\n1\n2\n3\n4\n5\n6\n[b|y\nz]\n1\n2\n3\n4\n5\n6\n7\n[c|w]\n",
	            "--- f\n+++ f\n@@ -1,11 +1,12 @@\n-a\n+x\n 1\n 2\n 3\n 4\n 5\n 6\n-b\n+y\n+z\n"
	            " 1\n 2\n 3\n@@ -13,4 +14,4 @@\n 5\n 6\n 7\n-c\n+w\n");
}

struct patcher {
	const char *diff, *old;
	struct buffer new;
	unsigned long old_line, new_line;
};

/* Reads "START,COUNT" after a mark, and gives the numbers of the lines before and at its end. */
static void
read_range(const char *mark, unsigned long *before, unsigned long *last)
{
	char *rest;
	unsigned long start = strtoul(mark + 1, &rest, 10);
	unsigned long count = *rest == ',' ? strtoul(rest + 1, NULL, 10) : 1;

	*before = start - (count > 0);
	*last = *before + count;
}

static const char *
after_line(const char *at)
{
	at += strcspn(at, "\n");
	return at + (*at == '\n');
}

static void
apply_line(struct patcher *patcher, char mark, const char *line, size_t size)
{
	if (mark != '+') {
		assert_int_equal(after_line(patcher->old) - patcher->old, size);
		assert_memory_equal(patcher->old, line, size);
		patcher->old += size;
		patcher->old_line++;
	}
	if (mark != '-') {
		buffer_add(&patcher->new, line, size);
		patcher->new_line++;
	}
}

/* Stricter than patch: no fuzz, no offsets, and the new line numbers must be right too. */
static void
apply_hunk(struct patcher *patcher)
{
	unsigned long old_before, old_last, new_before, new_last;

	read_range(strchr(patcher->diff, '-'), &old_before, &old_last);
	read_range(strchr(patcher->diff, '+'), &new_before, &new_last);
	while (patcher->old_line < old_before)
		apply_line(patcher, ' ', patcher->old,
		           (size_t)(after_line(patcher->old) - patcher->old));
	assert_int_equal(patcher->new_line, new_before);
	for (patcher->diff = after_line(patcher->diff); strchr("@", *patcher->diff) == NULL;) {
		const char *line = patcher->diff, *next = after_line(line);
		bool unended = *next == '\\';

		apply_line(patcher, *line, line + 1, (size_t)(next - line) - 1 - unended);
		patcher->diff = unended ? after_line(next) : next;
	}
	assert_int_equal(patcher->old_line, old_last);
	assert_int_equal(patcher->new_line, new_last);
}

static const char *
add_random(struct buffer *side, size_t size, uint64_t *seed)
{
	for (size_t i = 0; i < size; i++)
		buffer_add_byte(side, "ab\n\n"[random_below(seed, 4)]);
	return string_of(side) + side->length - size;
}

static void
check_random_edit(size_t pieces, size_t longest_kept, uint64_t *seed)
{
	struct buffer old = { 0 }, new = { 0 }, output = { 0 };
	struct diff *diff = diff_begin("f", false, gather, &output);

	for (size_t i = 0; i < pieces; i++) {
		bool keep = random_below(seed, 2) == 0;
		size_t size = random_below(seed, keep ? longest_kept : 6),
		       added = random_below(seed, 6);
		const char *piece = add_random(&old, size, seed);

		if (keep) {
			buffer_add(&new, piece, size);
			diff_keep(diff, piece, size);
		} else {
			diff_replace(diff, piece, size, add_random(&new, added, seed), added);
		}
	}
	diff_end(diff);

	struct patcher patcher = { .diff = after_line(after_line(string_of(&output))),
		                   .old = string_of(&old) };

	while (*patcher.diff != '\0')
		apply_hunk(&patcher);
	buffer_add_string(&patcher.new, patcher.old);
	assert_string_equal(string_of(&patcher.new), string_of(&new));
	buffer_free(&patcher.new);
	buffer_free(&old);
	buffer_free(&new);
	buffer_free(&output);
}

static void
random_edits_apply(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (int round = 0; round < 20000; round++)
		check_random_edit(random_below(&seed, 12), 25, &seed);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_form_of_diff_u),
		cmocka_unit_test(random_edits_apply),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
