#include "regex/prefilter/set_encoding.h"

#include "base/array.h"
#include "base/bits.h"
#include "base/utf8.h"

void
byte_set_add(struct byte_set *set, unsigned first, unsigned last)
{
	for (unsigned word = first / 64; first <= last && word <= last / 64; word++) {
		uint64_t from_first = word == first / 64 ? UINT64_MAX << first % 64 : UINT64_MAX;
		uint64_t to_last = word == last / 64 ? UINT64_MAX >> (63 - last % 64) : UINT64_MAX;

		set->bits[word] |= from_first & to_last;
	}
}

/* For a range whose characters all have one width in UTF-8, of two or more. */
static void
spell_wide_range(struct set_encoding *encoding, uint32_t first, uint32_t last)
{
	char low[UTF8_LONGEST], high[UTF8_LONGEST];
	uint32_t width = (uint32_t)utf8_encode(first, low);
	bool same = true;

	utf8_encode(last, high);
	if (encoding->width == 0)
		encoding->width = width;
	if (encoding->width != width)
		byte_set_add(&encoding->rare, (uint8_t)low[0], (uint8_t)high[0]);
	for (uint32_t i = 0; i < width && encoding->width == width; i++) {
		byte_set_add(&encoding->usual[i], same ? (uint8_t)low[i] : 0x80,
		             same ? (uint8_t)high[i] : 0xBF);
		same &= low[i] == high[i];
	}
}

void
set_encoding_make(struct set_encoding *encoding, const struct charset *set,
                  const struct rx_options *options)
{
	static const struct code_range widths[] = { { 0x80, 0x7FF },
		                                    { 0x800, 0xFFFF },
		                                    { 0x10000, UNICODE_LAST } };
	uint32_t last_single = options->bytes ? 0xFF : 0x7F;

	encoding->set = set;
	for (const struct code_range *range = set->ranges; range < set->ranges + set->count;
	     range++) {
		if (range->first <= last_single) {
			encoding->width = 1;
			byte_set_add(&encoding->usual[0], range->first,
			             MIN(range->last, last_single));
		}
		for (size_t i = 0; i < COUNT_OF(widths) && !options->bytes; i++)
			if (range->first <= widths[i].last && range->last >= widths[i].first)
				spell_wide_range(encoding, MAX(range->first, widths[i].first),
				                 MIN(range->last, widths[i].last));
	}
	encoding->width = MAX(encoding->width, 1);
	encoding->any = encoding->usual[0];
	if (set->count > 0 && set->ranges[set->count - 1].last > last_single) {
		byte_set_add(&encoding->any, 0x80, 0xFF);
		for (unsigned byte = 0x80; byte <= 0xFF; byte++)
			if (charset_has(set, utf8_stray_code((uint8_t)byte)))
				bits_add(encoding->rare.bits, byte);
	}
	if (!options->one_subject) {
		bits_remove(encoding->usual[0].bits, (uint8_t)options->terminator);
		bits_remove(encoding->any.bits, (uint8_t)options->terminator);
	} else if (charset_has(set, '\n')) {
		bits_add(encoding->rare.bits, '\r');
		bits_add(encoding->any.bits, '\r');
	}
}

static bool
is_empty(const struct byte_set *set)
{
	return (set->bits[0] | set->bits[1] | set->bits[2] | set->bits[3]) == 0;
}

/* Moves the bytes of a range to a partial encoding of their own. False if there are none. */
static bool
take_bytes(struct set_encoding *to, struct byte_set *from, unsigned first, unsigned last)
{
	*to = (struct set_encoding){ .width = 1, .partial = true };
	byte_set_add(&to->usual[0], first, last);
	for (size_t word = 0; word < COUNT_OF(from->bits); word++) {
		to->usual[0].bits[word] &= from->bits[word];
		from->bits[word] &= ~to->usual[0].bits[word];
	}
	return !is_empty(&to->usual[0]);
}

size_t
set_encoding_split(struct set_encoding variants[MOST_VARIANTS], const struct set_encoding *whole,
                   const uint8_t *leads, size_t lead_count)
{
	struct byte_set rest = whole->usual[0];
	struct set_encoding strays = { .width = 2, .partial = true };
	size_t count = 0;

	bits_add_all(rest.bits, whole->rare.bits, COUNT_OF(whole->rare.bits));
	byte_set_add(&strays.usual[1], 0x00, 0x7F);
	byte_set_add(&strays.usual[1], 0xC0, 0xFF);
	for (const uint8_t *lead = leads; lead < leads + lead_count; lead++) {
		struct set_encoding *variant = &variants[count];

		*variant = (struct set_encoding){ .width = 2 };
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
	/* Masks of nibbles would mix these up with the leads and what follows them. */
	count += take_bytes(&variants[count], &rest, 0x80, 0xBF);
	count += take_bytes(&variants[count], &rest, 0xD0, 0xDF);
	count += take_bytes(&variants[count], &rest, 0x00, 0xFF);
	return count;
}
