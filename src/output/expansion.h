/* expansion.h: what a template is expanded for, and in. */
#ifndef OUTPUT_EXPANSION_H
#define OUTPUT_EXPANSION_H

#include "base/buffer.h"
#include "batch/schema.h"

/* One for each thread. Set `match`, and zero the rest. */
struct expansion {
	const struct match *match;
	bool converted_strays; /* set when JSON had to convert a stray byte; the caller clears it */
	const char *clashing_name; /* set when a line has a key like the added _line; likewise */
	struct buffer scratch[3];
};

#endif
