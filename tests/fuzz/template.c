/* template.c: the input is a template, and also the text for whose matches it is expanded. */
#include "fields.h"

#include "output/template/template.h"

/* Each :json or :shell of a chain can multiply the length of a value. */
enum { MOST_MODIFIERS = 8, LONGEST_INPUT = 400 };

static void
expand_all(const struct template *template, struct fuzzed_fields *fields)
{
	struct buffer out = { 0 };
	struct expansion expansion = { 0 };
	struct batch *batch;

	do {
		batch = fields_scan(fields);
		out.length = 0;
		if (batch->count == 0)
			continue;

		size_t done = template_expand(template, 1, &expansion, JOIN_RESULTS, batch,
		                              batch->live, &out);

		assert(done == batch->count && out.length < out.capacity);
	} while (!batch->is_last);
	expansion_free(&expansion);
	buffer_free(&out);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct span text = { (const char *)data, (const char *)data + size };
	struct fuzzed_fields fields;
	struct template template = { 0 };
	struct error error;
	size_t colons = 0;

	fields_open(&fields);
	for (size_t i = 0; i < size; i++)
		colons += data[i] == ':';
	if (!template_parse(&template, text, &fields.schema, size % 2, &error))
		assert(error.offset <= size && error.message[0] != '\0');
	else if (colons <= MOST_MODIFIERS && size <= LONGEST_INPUT &&
	         fields_start(&fields, data, size))
		expand_all(&template, &fields);
	template_free(&template);
	fields_close(&fields);
	return 0;
}
