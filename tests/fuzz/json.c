/* json.c: the input is a JSON log. Its lines, and all of it as one record, go to the oracle too. */
#include "../unit/json_oracle.h"

/* The oracle recurses, and knows no limit on depth. */
enum { LONGEST_INPUT = 4096 };

static void
count_name(void *count, const char *name, size_t size)
{
	(void)name, (void)size;
	++*(size_t *)count;
}

/* The pieces between bars, of which every other one is parsed. The rest are gaps of any text. */
static void
check_pieces(struct json_checker *checker, struct span all)
{
	struct span pieces[CHECKED_ROWS];
	size_t count = 0;

	for (const char *bar;
	     count / 2 < CHECKED_ROWS && (bar = memchr(all.start, '|', span_length(all))) != NULL;
	     all.start = bar + 1, count++)
		if (count % 2 == 0)
			pieces[count / 2] = (struct span){ all.start, bar };
	check_json(checker, pieces, (count + 1) / 2);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct span all = padded_copy((const char *)data, MIN(size, LONGEST_INPUT), "\n\"}");
	struct json_checker checker;

	checker_start(&checker);
	check_json_lines(&checker,
	                 (struct text){ all.start, all.end, '\n', (enum cr_rule)(size % 3) },
	                 CHECKED_ROWS);
	check_pieces(&checker, all);
	if (check_json(&checker, &all, 1) > 0) {
		size_t names = 0;

		json_visit_names(all.start, all.end, count_name, &names);
		json_list(&checker.list, all.start, all.end);
		CHECK_LINE(names >= checker.list.entries.count, all);
	}
	checker_free(&checker);
	free((char *)all.start);
	return 0;
}
