/*
 * buffer.h: a growing run of bytes. A zeroed buffer is empty and ready.
 *
 * These functions end the program with a message and status 2 if memory is short, so the engine,
 * which never exits, uses arenas and arrays instead.
 */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include "base/array.h"
#include "base/intern.h"
#include "base/span.h"
#include "base/text.h"

/* TEXT_PADDING more bytes follow the capacity, so the contents can serve as a text. */
struct buffer {
	char *data;
	size_t length, capacity;
};

_Noreturn void out_of_memory(void);

/* For allocations that the program cannot go on without: p = must(calloc(...)). */
void *must(void *allocated) __attribute__((returns_nonnull));

/* As intern, but returns the number, and ends the program if memory is short. */
uint32_t must_intern(struct intern_table *, const void *bytes, size_t size);

/* As ARRAY_PUSH and ARRAY_RESERVE, but they end the program if memory is short. */
#define ARRAY_ADD(array, ...) (ARRAY_PUSH(array, __VA_ARGS__) ? (void)0 : out_of_memory())
#define ARRAY_MAKE_ROOM(array, total) (ARRAY_RESERVE(array, total) ? (void)0 : out_of_memory())

void buffer_grow(struct buffer *, size_t more);
void buffer_printf(struct buffer *, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buffer_free(struct buffer *);

/* Makes room for `more` bytes, and returns where they go. The caller adds them to the length. */
static inline char *
buffer_reserve(struct buffer *buffer, size_t more)
{
	if (more >= buffer->capacity - buffer->length)
		buffer_grow(buffer, more);
	return buffer->data + buffer->length;
}

/* As buffer_reserve, but returns false instead of exiting if memory is short. */
bool buffer_try_reserve(struct buffer *, size_t more);

static inline void
buffer_add(struct buffer *buffer, const void *bytes, size_t size)
{
	if (size > 0)
		memcpy(buffer_reserve(buffer, size), bytes, size);
	buffer->length += size;
}

/* As buffer_add, for bytes that have TEXT_PADDING after them: short runs take one fixed move. */
static inline void
buffer_add_padded(struct buffer *buffer, const char *bytes, size_t size)
{
	char *to = buffer_reserve(buffer, size);

	if (size <= 32)
		memcpy(to, bytes, 32);
	else
		memcpy(to, bytes, size);
	buffer->length += size;
}

static inline void
buffer_add_byte(struct buffer *buffer, char byte)
{
	*buffer_reserve(buffer, 1) = byte;
	buffer->length++;
}

/* Removes the first `size` bytes. */
static inline void
buffer_drop_front(struct buffer *buffer, size_t size)
{
	buffer->length -= size;
	memmove(buffer->data, buffer->data + size, buffer->length);
}

static inline void
buffer_add_string(struct buffer *buffer, const char *string)
{
	buffer_add(buffer, string, strlen(string));
}

/* Makes the buffer empty, but with its padding, and returns it. */
static inline struct buffer *
buffer_emptied(struct buffer *buffer)
{
	buffer->length = 0;
	buffer_reserve(buffer, 0);
	return buffer;
}

/* The contents, which last until the buffer grows. */
static inline struct span
buffer_span(const struct buffer *buffer)
{
	const char *start = buffer->data != NULL ? buffer->data : "";

	return (struct span){ start, start + buffer->length };
}

static inline void
buffer_add_span(struct buffer *buffer, struct span span)
{
	buffer_add(buffer, span.start, span_length(span));
}

#endif
