#include "regex/match/spelling.h"

#include "base/array.h"
#include "base/bits.h"
#include "base/utf8.h"

void
byteset_add(struct byteset *set, unsigned first, unsigned last)
{
	for (unsigned byte = first; byte <= last; byte++)
		bits_add(set->bits, byte);
}

/* For a range whose characters all have one width in UTF-8, of two or more. */
static void
spell_wide_range(struct spelling *spelling, uint32_t first, uint32_t last)
{
	char low[UTF8_LONGEST], high[UTF8_LONGEST];
	uint32_t width = (uint32_t)utf8_encode(first, low);
	bool same = true;

	utf8_encode(last, high);
	if (spelling->width == 0)
		spelling->width = width;
	if (spelling->width != width)
		byteset_add(&spelling->odd, (uint8_t)low[0], (uint8_t)high[0]);
	for (uint32_t i = 0; i < width && spelling->width == width; i++) {
		byteset_add(&spelling->usual[i], same ? (uint8_t)low[i] : 0x80,
		            same ? (uint8_t)high[i] : 0xBF);
		same &= low[i] == high[i];
	}
}

void
spelling_make(struct spelling *spelling, const struct charset *set,
              const struct rx_options *options)
{
	static const struct range widths[] = { { 0x80, 0x7FF },
		                               { 0x800, 0xFFFF },
		                               { 0x10000, UNICODE_LAST } };
	uint32_t last_single = options->bytes ? 0xFF : 0x7F;

	spelling->set = set;
	for (const struct range *range = set->ranges; range < set->ranges + set->count; range++) {
		if (range->first <= last_single) {
			spelling->width = 1;
			byteset_add(&spelling->usual[0], range->first,
			            MIN(range->last, last_single));
		}
		for (size_t i = 0; i < COUNT_OF(widths) && !options->bytes; i++)
			if (range->first <= widths[i].last && range->last >= widths[i].first)
				spell_wide_range(spelling, MAX(range->first, widths[i].first),
				                 MIN(range->last, widths[i].last));
	}
	spelling->width = MAX(spelling->width, 1);
	spelling->any = spelling->usual[0];
	if (set->count > 0 && set->ranges[set->count - 1].last > last_single) {
		byteset_add(&spelling->any, 0x80, 0xFF);
		for (unsigned byte = 0x80; byte <= 0xFF; byte++)
			if (charset_has(set, utf8_stray_code((uint8_t)byte)))
				bits_add(spelling->odd.bits, byte);
	}
	if (!options->one_subject) {
		bits_remove(spelling->usual[0].bits, (uint8_t)options->terminator);
		bits_remove(spelling->any.bits, (uint8_t)options->terminator);
	} else if (charset_has(set, '\n')) {
		bits_add(spelling->odd.bits, '\r');
		bits_add(spelling->any.bits, '\r');
	}
}

static bool
is_empty(const struct byteset *set)
{
	return (set->bits[0] | set->bits[1] | set->bits[2] | set->bits[3]) == 0;
}

/* Moves the bytes of a range to a partial spelling of their own. False if there are none. */
static bool
take_bytes(struct spelling *to, struct byteset *from, unsigned first, unsigned last)
{
	*to = (struct spelling){ .width = 1, .partial = true };
	for (unsigned byte = first; byte <= last; byte++) {
		if (bits_have(from->bits, byte))
			bits_add(to->usual[0].bits, byte);
		bits_remove(from->bits, byte);
	}
	return !is_empty(&to->usual[0]);
}

size_t
spelling_split(struct spelling variants[MOST_VARIANTS], const struct spelling *whole,
               const uint8_t *leads, size_t lead_count)
{
	struct byteset rest = whole->usual[0];
	struct spelling strays = { .width = 2, .partial = true };
	size_t count = 0;

	bits_add_all(rest.bits, whole->odd.bits, COUNT_OF(whole->odd.bits));
	byteset_add(&strays.usual[1], 0x00, 0x7F);
	byteset_add(&strays.usual[1], 0xC0, 0xFF);
	for (const uint8_t *lead = leads; lead < leads + lead_count; lead++) {
		struct spelling *variant = &variants[count];

		*variant = (struct spelling){ .width = 2 };
		bits_add(variant->usual[0].bits, *lead);
		for (uint32_t low = 0; low < 0x40; low++)
			if (charset_has(whole->set, (*lead & 0x1FU) << 6 | low))
				bits_add(variant->usual[1].bits, 0x80 | low);
		count += !is_empty(&variant->usual[1]);
		if (charset_has(whole->set, utf8_stray_code(*lead)))
			bits_add(strays.usual[0].bits, *lead);
		bits_remove(rest.bits, *lead);
	}
	if (!is_empty(&strays.usual[0]))
		variants[count++] = strays;
	/* Probes by nibbles would mix these up with the leads and what follows them. */
	count += take_bytes(&variants[count], &rest, 0x80, 0xBF);
	count += take_bytes(&variants[count], &rest, 0xD0, 0xDF);
	count += take_bytes(&variants[count], &rest, 0x00, 0xFF);
	return count;
}
