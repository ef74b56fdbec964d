/*
 * stadfa_test.c: the staDFA is the machine of Chowdhury's thesis. These tests read its drawing, and
 * run that by the thesis's algorithm 1, so they only see commands that stand in states.
 */
#include <stdio.h>
#include <stdlib.h>

#include "all_groups.h"
#include "base/array.h"
#include "sample.h"

enum { MOST_CELLS = 64, LONGEST_NAME = 16, NIL = -1 };

struct named_cell {
	char name[LONGEST_NAME];
	int value;
};

struct named_cells {
	struct named_cell at[MOST_CELLS];
};

static void
add_piece(void *buffer, const char *piece)
{
	buffer_add_string(buffer, piece);
}

/* Mark i has the tag i + 1, so group 1 opens at M[3]. Free the result. */
static char *
draw(const char *pattern, enum rx_engine engine, enum rx_policy policy, enum rx_detail detail)
{
	struct rx_options options = { .engine = engine,
		                      .policy = policy,
		                      .without = RX_WITHOUT_FIXED_TAGS };
	struct rx *rx = compile_all_groups(pattern, options, detail);
	struct buffer drawing = { 0 };
	struct error error;

	assert_int_equal(rx_draw(rx, RX_DRAW_TDFA, add_piece, &drawing, &error), RX_OK);
	buffer_add_byte(&drawing, '\0');
	rx_free(rx);
	return drawing.data;
}

static int *
cell(struct named_cells *cells, const char *name, size_t length)
{
	struct named_cell *cell = cells->at;

	assert_in_range(length, 1, LONGEST_NAME - 1);
	for (; cell->name[0] != '\0'; cell++)
		if (strlen(cell->name) == length && memcmp(cell->name, name, length) == 0)
			return &cell->value;
	assert_true(cell + 1 < cells->at + MOST_CELLS);
	memcpy(cell->name, name, length);
	cell->value = NIL;
	return &cell->value;
}

/* Runs the commands in a state's label. Stores and transfers read the cells as they were. */
static void
run_label(struct named_cells *cells, const char *label, int k)
{
	struct named_cells old = *cells;

	for (const char *at = strstr(label, "\\n") + 2; *at != '"'; at = strstr(at, "\\l") + 2) {
		const char *to = strchr(at, ' ') + 1, *arrow = strstr(to, "←");
		const char *from = arrow + strlen("←");
		int value = k;

		if (strncmp(at, "S̄ ", strlen("S̄ ")) == 0)
			value = k - 1;
		else if (*at != 'S')
			value = *cell(*at == 'A' ? cells : &old, from, strcspn(from, "\\"));
		*cell(cells, to, (size_t)(arrow - to)) = value;
	}
}

/* Where the arc with just this label leads from a node; 0, the dead state, if there is none. */
static long
follow(const char *drawing, const char *node, char label)
{
	char head[32], tail[32];

	snprintf(head, sizeof head, "\t%s -> ", node);
	snprintf(tail, sizeof tail, " [label=\"%c\"]", label);
	for (const char *at = drawing; (at = strstr(at, head)) != NULL; at++) {
		char *end;
		long target = strtol(at + strlen(head), &end, 10);

		if (strncmp(end, tail, strlen(tail)) == 0)
			return target;
	}
	return 0;
}

/* `expected` has "k:M[3],M[4]" for each final state on the way: where group 1 opens and closes. */
static void
expect_accepts(const char *pattern, const char *input, const char *expected)
{
	char *drawing = draw(pattern, RX_STADFA, RX_POSIX, RX_LAST_CAPTURE);
	struct named_cells cells = { 0 };
	struct buffer got = { 0 };
	long state = follow(drawing, "start", '^');

	for (int k = 0; state != 0; k++) {
		char node[32];

		snprintf(node, sizeof node, "\t%ld [", state);

		const char *line = must(strstr(drawing, node)), *label = strstr(line, "label=");
		const char *border = strstr(line, "peripheries=2");

		run_label(&cells, label, k);
		if (border != NULL && border < label)
			buffer_printf(&got, "%d:%d,%d ", k, *cell(&cells, "M[3]", 4),
			              *cell(&cells, "M[4]", 4));
		snprintf(node, sizeof node, "%ld", state);
		state = input[k] != '\0' ? follow(drawing, node, input[k]) : 0;
	}
	buffer_add_byte(&got, '\0');
	assert_string_equal(got.data, expected);
	buffer_free(&got);
	free(drawing);
}

/* (a|ab)* /ba accepts "aba" at k = 3 with the marker at 1, and "abba" at k = 4 with it at 2. */
static void
table_4_1(void **state)
{
	(void)state;
	expect_accepts("^(?:a|ab)*()ba", "aba", "3:1,1 ");
	expect_accepts("^(?:a|ab)*()ba", "abba", "4:2,2 ");
}

/* Both markers are 0, 2 and 4 in turn. The thesis's second is on a group's last character. */
static void
table_4_3(void **state)
{
	(void)state;
	expect_accepts("^(a|ab)*b", "ababab", "2:0,1 4:2,3 6:4,5 ");
}

/* Section 1.1: the trailing context that Flex gets wrong. */
static void
overlapping_trailing_context(void **state)
{
	(void)state;
	expect_accepts("^(ab*)ba*", "aba", "2:0,1 3:0,1 ");
	expect_accepts("^(ab*)ba*", "abba", "2:0,1 3:0,2 4:0,2 ");
}

/* Section 4.4: (t|a)b. */
static void
tag_on_an_empty_branch(void **state)
{
	(void)state;
	expect_accepts("^(?:()|a)b", "b", "1:0,0 ");
	expect_accepts("^(?:()|a)b", "ab", "2:-1,-1 ");
}

/* How many lines of a drawing have an assignment, of those that are arcs or of the others. */
static size_t
count_commands(const char *drawing, bool on_arcs)
{
	size_t count = 0;

	for (const char *line = drawing, *end; (end = strchr(line, '\n')) != NULL; line = end + 1) {
		size_t length = (size_t)(end - line);

		count += memmem(line, length, "←", strlen("←")) != NULL &&
		         (memmem(line, length, " -> ", 4) != NULL) == on_arcs;
	}
	return count;
}

/* Also where the match depends on the next symbol, on a lookaround, or keeps a history. */
static void
no_arc_has_a_command(void **state)
{
	static const char *const patterns[] = {
		"(a|ab)*b", "(\\w+)=(\\w+)", "(a+)\\b", "^(a*)(a*)$", "(a)(?!bc)(b*)",
		"()",       "(a)(bc)?",
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(patterns); i++) {
		for (enum rx_policy policy = RX_GREEDY; policy <= RX_POSIX; policy++) {
			enum rx_detail detail = i % 2 ? RX_LAST_CAPTURE : RX_EVERY_CAPTURE;
			char *stadfa = draw(patterns[i], RX_STADFA, policy, detail);
			char *tdfa = draw(patterns[i], RX_TDFA, policy, detail);

			assert_int_equal(count_commands(stadfa, true), 0);
			assert_int_not_equal(count_commands(stadfa, false), 0);
			assert_non_null(strstr(stadfa, "A M[1]←m["));
			assert_int_not_equal(count_commands(tdfa, true), 0);
			assert_int_equal(count_commands(tdfa, false), 0);
			free(stadfa);
			free(tdfa);
		}
	}
}

static struct rx_report
explain(const char *pattern, unsigned without)
{
	struct rx *rx = compile_all_groups(
	    pattern, (struct rx_options){ .engine = RX_STADFA, .without = without },
	    RX_LAST_CAPTURE);
	struct rx_report report;

	assert_int_equal(rx_explain(rx, &report), RX_OK);
	rx_free(rx);
	return report;
}

/* Section 4.5 has two steps, and each makes the machine smaller. */
static void
minimization(void **state)
{
	static const char pattern[] = "^(\\w+)=(?:ab|cb)(\\w+)$";
	struct rx_report both = explain(pattern, 0);

	(void)state;
	assert_true(both.operations.optimized <
	            explain(pattern, RX_WITHOUT_DEAD_CODE_REMOVAL).operations.optimized);
	assert_true(both.states.optimized <
	            explain(pattern, RX_WITHOUT_MINIMIZATION).states.optimized);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(table_4_1),
		cmocka_unit_test(table_4_3),
		cmocka_unit_test(overlapping_trailing_context),
		cmocka_unit_test(tag_on_an_empty_branch),
		cmocka_unit_test(no_arc_has_a_command),
		cmocka_unit_test(minimization),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
