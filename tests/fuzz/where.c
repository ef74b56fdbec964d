/*
 * where.c: the input up to its first NUL is a condition. All of it is the text to test, and the
 * content of every @FILE.
 */
#include "fields.h"

#include <stdlib.h>

#include "expr/condition/condition.h"
#include "value/time/stamp/reader.h"

static bool
load_input(const void *input, const char *path, struct buffer *lines)
{
	const struct span *span = input;

	buffer_add(lines, span->start, (size_t)(span->end - span->start));
	buffer_add_byte(lines, '\n');
	return *path != '/';
}

static void
check_message(const char *start, const char *end)
{
	assert(start < end);
}

static void
test_all(const struct where *where, struct field_source *source, const uint8_t *data, size_t size)
{
	struct buffer text = { 0 };
	struct match match = match_fields(source, data, size, &text);
	struct where_tester *tester = where_tester_new(where);
	struct where_notes notes = { 0 };
	enum rx_status status = RX_OK;

	match.stamps = stamp_reader_new(NULL);
	while (status != RX_GAVE_UP && field_reader_next(match.reader) == RX_OK) {
		match.line = field_reader_line(match.reader);
		status = where_test(tester, &match);
		assert(status == RX_OK || status == RX_NONE || status == RX_GAVE_UP);
		where_notes_move(&notes, where_tester_notes(tester));
	}
	where_report(where, &notes, check_message);
	where_hint(where, false, &text);
	free(notes.fields.at);
	where_tester_free(tester);
	stamp_reader_free(match.stamps);
	field_reader_free(match.reader);
	buffer_free(&text);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *condition = must(strndup((const char *)data, size));
	struct span input = { (const char *)data, (const char *)data + size };
	struct where_options options = { .bytes = size % 2, .load = load_input, .context = &input };
	struct field_source *source = parse_fields();
	struct error error;
	struct where *where =
	    where_compile(&(const char *){ condition }, 1, source, &options, &error);

	if (where == NULL)
		assert(error.pattern == 0 && error.offset <= strlen(condition));
	else
		test_all(where, source, data, size);
	where_free(where);
	field_source_free(source);
	free(condition);
	return 0;
}
