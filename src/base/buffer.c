#include "base/buffer.h"

#include <err.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

void
out_of_memory(void)
{
	errx(2, "out of memory");
}

void *
must(void *allocated)
{
	if (allocated == NULL)
		out_of_memory();
	return allocated;
}

void
buffer_grow(struct buffer *buffer, size_t more)
{
	size_t capacity = buffer->capacity + buffer->capacity / 2 + 64;

	if (more > SIZE_MAX / 4 || buffer->capacity > SIZE_MAX / 4)
		out_of_memory();
	if (capacity <= buffer->length + more)
		capacity = buffer->length + more + 1;
	buffer->data = must(realloc(buffer->data, capacity + TEXT_PADDING));
	buffer->capacity = capacity;
}

void
buffer_printf(struct buffer *buffer, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	int size = vsnprintf(NULL, 0, format, arguments);
	va_end(arguments);
	if (size < 0)
		out_of_memory();
	va_start(arguments, format);
	vsnprintf(buffer_reserve(buffer, (size_t)size + 1), (size_t)size + 1, format, arguments);
	va_end(arguments);
	buffer->length += (size_t)size;
}

void
buffer_free(struct buffer *buffer)
{
	free(buffer->data);
	*buffer = (struct buffer){ 0 };
}
