/* level.c: the input is one line, whose level may not depend on the bytes that follow it. */
#include <stdint.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/text.h"
#include "parse/level/header.h"

static struct line_level
read_before(const uint8_t *data, size_t size, char padding)
{
	char *line = must(malloc(size + TEXT_PADDING));

	memcpy(line, data, size);
	memset(line + size, padding, TEXT_PADDING);

	struct line_level level = header_read((struct span){ line, line + size });
	struct span word = header_find_level((struct span){ line, line + size });

	if (word.start != NULL && (word.start < line || word.end > line + size))
		abort();
	free(line);
	return level;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char paddings[] = ":\"1 .-]";
	struct line_level a = read_before(data, size, '\n');
	struct line_level b = read_before(data, size, paddings[size % strlen(paddings)]);

	if (a.level != b.level || a.role != b.role)
		abort();
	return 0;
}
