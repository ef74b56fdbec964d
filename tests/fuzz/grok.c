/*
 * grok.c: grok's files and expansion. The input is a byte of options and a text, which serves as a
 * file of definitions, as the definition of A, and as a pattern.
 */
#include "pattern.h"

#include "base/buffer.h"

static void
load(struct rx_grok *grok, const char *file, size_t size)
{
	struct error error;
	enum rx_status status = rx_grok_load(grok, file, size, &error);

	assert(status == RX_OK || status == RX_NONE ||
	       (status == RX_REFUSED && error.offset <= size));
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buffer file = { 0 };
	struct rx_options options;
	struct rx_grok *grok;

	if (size == 0)
		return 0;
	options = options_from(data[0]);
	options.syntax = data[0] >> 6;
	options.grok = grok = must(rx_grok_new());
	buffer_add_string(&file, "A ");
	buffer_add(&file, data + 1, size - 1);
	load(grok, (const char *)data + 1, size - 1);
	load(grok, file.data, file.length);
	check_pattern((const uint8_t *)"%{A:a}", 6, &options);
	check_pattern(data + 1, size - 1, &options);
	buffer_free(&file);
	rx_grok_free(grok);
	return 0;
}
