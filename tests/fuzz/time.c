/*
 * time.c: the input's first line is a time format. Each line is searched for a stamp and read as a
 * field, with and without the fast path, and is taken as an address and a quantity. An input of
 * one line is a typed time too.
 */
#include <assert.h>
#include <stdlib.h>

#include "../unit/stamp_twins.h"
#include "value/address.h"
#include "value/number/quantity.h"
#include "value/time/bound.h"
#include "value/time/calendar.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Written and read again, a stamp is the same time. */
static void
check_stamp(struct stamp_reader *known, const struct timestamp *stamp, const char *format)
{
	int year = calendar_date_of(stamp->clock).year;
	struct buffer written = { 0 };
	struct timestamp again = { 0 };

	timestamp_write(stamp, &written);
	if (year <= 9999 && stamp->offset % MINUTE_SECONDS == 0) {
		assert(
		    stamp_parse_typed(known, written.data, written.data + written.length, &again));
		assert(decimal_compare(timestamp_instant(stamp), timestamp_instant(&again)) == 0);
	}
	timestamp_format(stamp, format, strlen(format), &written);
	buffer_free(&written);
}

static void
check_other_values(const char *start, const char *end)
{
	struct quantity quantity, again;
	struct ip_address address;
	struct ip_range range;

	if (quantity_parse(&quantity, start, end) != QUANTITY_NONE) {
		struct buffer written = { 0 };

		decimal_write(quantity.value, &written);
		assert(quantity_parse(&again, written.data, written.data + written.length) ==
		       QUANTITY_NUMBER);
		assert(decimal_compare(quantity.value, again.value) == 0);
		buffer_free(&written);
	}
	if (ip_network_parse(&range, start, end) == IP_NETWORK_OK)
		assert(ip_address_compare(range.first, range.last) <= 0);
	else
		assert(!ip_address_parse(&address, start, end));
}

static void
check_lines(const struct buffer *text, const char *first, const struct time_format *format)
{
	struct stamp_twins twins = stamp_twins_new(format);

	for (const char *start = text->data, *end; start < text->data + text->length;
	     start = end + 1) {
		struct timestamp stamp;

		end = memchr(start, '\n', (size_t)(text->data + text->length - start));
		assert(stamp_twins_agree(twins, start, end));
		if (stamp_find(twins.fast, start, end, &stamp, NULL))
			check_stamp(twins.plain, &stamp, first);
		check_other_values(start, end);
	}
	stamp_twins_free(twins);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buffer text = { 0 };
	struct time_bound since = { { 1740830400, 0 }, true }, when;
	struct time_bound_options options = { since.seconds, NULL, size % 2 ? &since : NULL };
	struct time_format *format;
	struct error error;
	char *first;

	buffer_add(&text, data, size);
	buffer_add_byte(&text, '\n');
	first = must(
	    strndup(text.data, (size_t)((char *)memchr(text.data, '\n', size + 1) - text.data)));
	options.format = format = time_format_new(first, &error);
	if (format == NULL)
		assert(error.offset <= strlen(first));
	if (strlen(first) == size)
		time_bound_parse(&when, first, &options);
	check_lines(&text, first, format);
	time_format_free(format);
	free(first);
	buffer_free(&text);
	return 0;
}
