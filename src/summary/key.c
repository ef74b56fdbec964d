#include "summary/key.h"

#include "summary/table.h"

/* The first `separator` outside quotes and, in JSON, outside brackets; or the end. */
static const char *
find_separator(enum format format, char separator, const char *at, const char *end)
{
	bool json = format == FORMAT_JSON, quoted = false;
	size_t depth = 0;

	for (; at < end && (*at != separator || quoted || depth > 0); at++) {
		if (*at == '"' && format_dialects[format].quoting != QUOTE_AS_TSV)
			quoted = !quoted;
		else if (json && quoted && *at == '\\' && at + 1 < end)
			at++;
		else if (json && !quoted && (*at == '[' || *at == '{'))
			depth++;
		else if (json && !quoted && (*at == ']' || *at == '}') && depth-- == 0)
			break;
	}
	return at;
}

struct span
key_next_field(enum format format, struct span *rest)
{
	struct span field = *rest;

	if (format == FORMAT_JSON) { /* pass the name */
		const char *colon =
		    find_separator(format, ':', field.start + (*field.start == '{'), field.end);

		field.start = colon + (colon < field.end);
	}
	if (format != FORMAT_NONE)
		field.end = find_separator(format, format_dialects[format].separator, field.start,
		                           field.end);
	rest->start = field.end + (format == FORMAT_JSON) < rest->end ? field.end + 1 : NULL;

	size_t length = (size_t)(field.end - field.start);

	if (format_dialects[format].quoting != QUOTE_AS_TSV && length >= 2 && *field.start == '"')
		return (struct span){ field.start + 1, field.end - 1 };
	if (format == FORMAT_JSON && length == 4 && memcmp(field.start, "null", 4) == 0)
		field.end = field.start; /* unset is empty, as in the other formats */
	return field;
}

static int
compare_fields(struct span a, struct span b)
{
	struct number first, second;
	bool a_is_number = number_parse(&first, a.start, a.end);
	bool b_is_number = number_parse(&second, b.start, b.end);

	if (a_is_number != b_is_number)
		return a_is_number ? -1 : 1;
	if (a_is_number)
		return number_compare(&first, &second);
	return compare_bytes(a.start, (size_t)(a.end - a.start), b.start,
	                     (size_t)(b.end - b.start));
}

int
key_compare(enum format format, struct span a, struct span b)
{
	int order = 0;

	while (order == 0 && a.start != NULL && b.start != NULL)
		order = compare_fields(key_next_field(format, &a), key_next_field(format, &b));
	return order != 0 ? order : (a.start != NULL) - (b.start != NULL);
}
