#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool
refuse_at(struct error *error, size_t offset, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error->message, sizeof error->message, format, arguments);
	va_end(arguments);
	error->pattern = NOWHERE;
	error->offset = offset;
	return false;
}
