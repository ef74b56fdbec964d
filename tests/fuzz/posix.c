/* posix.c: the parser of grep's and sed's syntaxes, on a byte of options and a pattern. */
#include "pattern.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct rx_options options;

	if (size == 0)
		return 0;
	options = options_from(data[0]);
	options.syntax = data[0] & 0x20 ? RX_BASIC : RX_EXTENDED;
	options.sed = data[0] & 0x40;
	options.strict_posix = options.sed && data[0] & 0x80;
	check_pattern(data + 1, size - 1, &options);
	return 0;
}
