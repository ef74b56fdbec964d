/* perl.c: the Perl parser. The input is a byte of options and a pattern. */
#include "pattern.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct rx_options options;

	if (size == 0)
		return 0;
	options = options_from(data[0]);
	options.policy = data[0] >> 6;
	check_pattern(data + 1, size - 1, &options);
	return 0;
}
