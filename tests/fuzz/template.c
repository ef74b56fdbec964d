/* template.c: the input is a template, and also the text for whose matches it is expanded. */
#include "fields.h"

#include "output/template.h"

/* Each :json or :shell of a chain can multiply the length of a value. */
enum { MOST_MODIFIERS = 8, LONGEST_INPUT = 400 };

static void
expand_all(const struct template *template, struct rx *rx, const uint8_t *data, size_t size)
{
	struct buffer text = { 0 }, out = { 0 };
	struct rx_matcher *matcher = match_fields(rx, data, size, &text);
	struct expansion expansion = { matcher, rx_match(matcher), .file = "f\"\xFF" };

	while (rx_next(matcher) == RX_OK) {
		if ((template_needs(template) & NEEDS_LINE) != 0)
			expansion.line = rx_line(matcher);
		out.length = 0;
		template_expand(template, &expansion, &out);
		assert(out.length < out.capacity);
	}
	expansion_free(&expansion);
	rx_matcher_free(matcher);
	buffer_free(&text);
	buffer_free(&out);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct rx *rx = parse_fields();
	struct rx_error error;
	struct template *template =
	    template_compile((const char *)data, size, rx, size % 2, &error);
	size_t colons = 0;

	for (size_t i = 0; i < size; i++)
		colons += data[i] == ':';
	if (template == NULL)
		assert(error.offset <= size && error.message[0] != '\0');
	else if (colons <= MOST_MODIFIERS && size <= LONGEST_INPUT)
		expand_all(template, rx, data, size);
	template_free(template);
	rx_free(rx);
	return 0;
}
