#include "output/field.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/array.h"
#include "base/buffer.h"
#include "base/nearest.h"

struct rx_group
field_group(const char *text, size_t length)
{
	struct rx_group named = { .name = text, .name_length = length };
	size_t number = 0;

	for (size_t i = 0; i < length; i++) {
		if (text[i] < '0' || text[i] > '9')
			return named;
		number = MIN(number * 10 + (size_t)(text[i] - '0'), SIZE_MAX / 16);
	}
	return length > 0 ? (struct rx_group){ .number = number } : named;
}

bool
field_track(struct rx *rx, const char *text, size_t length, enum rx_detail detail, size_t *field,
            struct rx_error *error, size_t offset)
{
	struct rx_group group = field_group(text, length);
	enum rx_status status = rx_track(rx, group, detail, field);

	if (status == RX_NO_MEMORY)
		out_of_memory();
	if (status == RX_OK)
		return true;

	struct nearest nearest = nearest_to(text, length);
	const char *name;

	for (size_t i = 0; (name = rx_name(rx, i)) != NULL; i++)
		nearest_offer(&nearest, name, strlen(name));
	return refuse_at(error, offset,
	                 group.name != NULL ? "no pattern has a group named '%.*s'%s"
	                                    : "no pattern has a group %.*s%s",
	                 (int)MIN(length, LONGEST_NAME_SHOWN), text, nearest_advice(&nearest));
}

size_t
field_of(struct rx *rx, struct rx_group group, enum rx_detail detail)
{
	size_t field = 0;

	if (rx_track(rx, group, detail, &field) == RX_NO_MEMORY)
		out_of_memory();
	return field;
}

bool
refuse_at(struct rx_error *error, size_t offset, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error->message, sizeof error->message, format, arguments);
	va_end(arguments);
	error->pattern = RX_NOWHERE;
	error->offset = offset;
	return false;
}
