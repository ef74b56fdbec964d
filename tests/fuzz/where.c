/* where.c: the input up to its first NUL is a condition, and all of it is the text to test. */
#include "fields.h"

#include <stdlib.h>

#include "fields/where.h"

static void
test_all(const struct where *where, struct field_source *source, const uint8_t *data, size_t size)
{
	struct buffer text = { 0 };
	struct match match = match_fields(source, data, size, &text);
	struct where_tester *tester = where_tester_new(where);
	enum rx_status status = RX_OK;

	while (status != RX_GAVE_UP && field_reader_next(match.reader) == RX_OK) {
		match.line = field_reader_line(match.reader);
		status = where_test(tester, &match);
		assert(status == RX_OK || status == RX_NONE || status == RX_GAVE_UP);
	}
	where_tester_free(tester);
	field_reader_free(match.reader);
	buffer_free(&text);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *condition = must(strndup((const char *)data, size));
	struct field_source *source = parse_fields();
	struct rx_error error;
	struct where *where =
	    where_compile(&(const char *){ condition }, 1, source, size % 2, &error);

	if (where == NULL)
		assert(error.pattern == 0 && error.offset <= strlen(condition));
	else
		test_all(where, source, data, size);
	where_free(where);
	field_source_free(source);
	free(condition);
	return 0;
}
