/* kinds.c: the input is a log. Its kinds must obey their laws, with the lines reversed too. */
#include <assert.h>

#include "../unit/kind_laws.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct span *lines = must(calloc(size + 1, sizeof *lines));
	size_t *order = must(calloc(size + 1, sizeof *order));
	size_t count = 0;

	/* With a NUL in it, the input is of records that may hold several lines. */
	int terminator = size > 0 && memchr(data, '\0', size) != NULL ? '\0' : '\n';

	for (size_t start = 0, at = 0; at < size; at++)
		if (data[at] == terminator || at + 1 == size) {
			size_t end = data[at] == terminator ? at : size;

			lines[count++] =
			    (struct span){ (const char *)data + start, (const char *)data + end };
			start = at + 1;
		}
	for (size_t i = 0; i < count; i++)
		order[i] = count - 1 - i;

	const char *broken = broken_kind_law(lines, order, count);

	assert(broken == NULL);
	free(order);
	free(lines);
	return 0;
}
