/* template.c: the input is a template, and also the text for whose matches it is expanded. */
#include "fields.h"

#include "output/template/template.h"

/* Each :json or :shell of a chain can multiply the length of a value. */
enum { MOST_MODIFIERS = 8, LONGEST_INPUT = 400 };

static void
expand_all(const struct template *template, struct field_source *source, const uint8_t *data,
           size_t size)
{
	struct buffer text = { 0 }, out = { 0 };
	struct match match = match_fields(source, data, size, &text);
	struct expansion expansion = { .match = &match };

	match.stamps = stamp_reader_new(NULL);
	while (field_reader_next(match.reader) == RX_OK) {
		match.line = field_reader_line(match.reader);
		out.length = 0;
		template_expand(template, &expansion, &out);
		assert(out.length < out.capacity);
	}
	stamp_reader_free(match.stamps);
	expansion_free(&expansion);
	field_reader_free(match.reader);
	buffer_free(&text);
	buffer_free(&out);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct field_source *source = parse_fields();
	struct error error;
	struct template *template =
	    template_compile((const char *)data, size, source, size % 2, &error);
	size_t colons = 0;

	for (size_t i = 0; i < size; i++)
		colons += data[i] == ':';
	if (template == NULL)
		assert(error.offset <= size && error.message[0] != '\0');
	else if (colons <= MOST_MODIFIERS && size <= LONGEST_INPUT)
		expand_all(template, source, data, size);
	template_free(template);
	field_source_free(source);
	return 0;
}
