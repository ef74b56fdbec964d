/* logfmt.c: the input is one logfmt record, which the parser and its oracle must agree on. */
#include "../unit/logfmt_oracle.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct span line = padded_copy((const char *)data, size, size % 2 ? "\"" : "=\\");

	check_logfmt(line);
	free((char *)line.start);
	return 0;
}
