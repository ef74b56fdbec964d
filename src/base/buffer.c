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

uint32_t
must_intern(struct intern_table *table, const void *bytes, size_t size)
{
	uint32_t number;

	if (!intern(table, bytes, size, &number))
		out_of_memory();
	return number;
}

bool
buffer_try_reserve(struct buffer *buffer, size_t more)
{
	size_t capacity = buffer->capacity + buffer->capacity / 2 + 64;

	if (more < buffer->capacity - buffer->length)
		return true;
	if (more > SIZE_MAX / 4 || buffer->capacity > SIZE_MAX / 4)
		return false;
	if (capacity <= buffer->length + more)
		capacity = buffer->length + more + 1;

	char *data = realloc(buffer->data, capacity + TEXT_PADDING);

	if (data == NULL)
		return false;
	buffer->data = data;
	buffer->capacity = capacity;
	return true;
}

void
buffer_grow(struct buffer *buffer, size_t more)
{
	if (!buffer_try_reserve(buffer, more))
		out_of_memory();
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
