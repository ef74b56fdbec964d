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

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct span all = padded_copy((const char *)data, MIN(size, LONGEST_INPUT), "\n\"}");
	struct json_checker checker;

	checker_start(&checker);
	check_json_lines(&checker,
	                 &(struct text){ all.start, all.end, '\n', (enum cr_rule)(size % 3) });
	if (check_json(&checker, all, NULL)) {
		size_t names = 0;

		json_visit_names(all.start, all.end, count_name, &names);
		json_list(&checker.list, all.start, all.end);
		CHECK_LINE(names >= checker.list.entries.count, all);
	}
	checker_free(&checker);
	free((char *)all.start);
	return 0;
}
