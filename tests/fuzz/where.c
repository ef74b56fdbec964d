/* where.c: the input up to its first NUL is a condition, and all of it is the text to test. */
#include "fields.h"

#include <stdlib.h>

#include "output/where.h"

static void
test_all(const struct where *where, struct rx *rx, const uint8_t *data, size_t size)
{
	struct buffer text = { 0 };
	struct rx_matcher *matcher = match_fields(rx, data, size, &text);
	struct where_tester *tester = where_tester_new(where);
	enum rx_status status = RX_OK;

	while (status != RX_GAVE_UP && rx_next(matcher) == RX_OK) {
		status = where_test(tester, rx_match(matcher));
		assert(status == RX_OK || status == RX_NONE || status == RX_GAVE_UP);
	}
	where_tester_free(tester);
	rx_matcher_free(matcher);
	buffer_free(&text);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *condition = must(strndup((const char *)data, size));
	struct rx *rx = parse_fields();
	struct rx_error error;
	struct where *where = where_compile(&(const char *){ condition }, 1, rx, size % 2, &error);

	if (where == NULL)
		assert(error.pattern == 0 && error.offset <= strlen(condition));
	else
		test_all(where, rx, data, size);
	where_free(where);
	rx_free(rx);
	free(condition);
	return 0;
}
