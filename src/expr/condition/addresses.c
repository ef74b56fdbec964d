/*
 * addresses.c: = and != with an address, so that 'ip=10.1.2.3' holds for 10.1.2.3:5555 too.
 * Nearly all values of a log are other addresses, and those are rejected without being parsed.
 */
#include "expr/condition/comparison.h"
#include "value/ascii.h"

static bool
has_padded_number(struct span text)
{
	for (const char *at = text.start; at + 1 < text.end; at++)
		if (*at == '0' && (at == text.start || at[-1] == '.') && ascii_is_digit(at[1]))
			return true;
	return false;
}

/* The version 1.2.3.04 stays text. So does fe80::1%eth0, whose zone an address would lose. */
bool
comparison_read_address(struct comparison *comparison)
{
	struct span value = comparison->value;

	if (!ip_address_parse(&comparison->address, value.start, value.end) ||
	    memchr(value.start, '%', span_length(value)) != NULL)
		return false;
	comparison->is_dotted = memchr(value.start, ':', span_length(value)) == NULL;
	return !comparison->is_dotted || !has_padded_number(value);
}

/* With a port, as IPv6 or in a list, it is longer and has a colon or a comma. */
static bool
may_have_ipv4(struct span value, struct span text)
{
	size_t length = span_length(text);

	return length > span_length(value) &&
	       (memchr(text.start, ':', length) != NULL || memchr(text.start, ',', length) != NULL);
}

/* Tests eight bytes at a time, so a shorter text always may. */
static bool
may_have_byte_below_digits(struct span text)
{
	const uint64_t ones = UINT64_MAX / UINT8_MAX;
	uint64_t word, borrows = 0;
	size_t length = span_length(text);

	if (length < sizeof word)
		return true;
	for (size_t at = 0; at < length; at += sizeof word) {
		memcpy(&word, text.start + MIN(at, length - sizeof word), sizeof word);
		borrows |= (word - '0' * ones) & ~word;
	}
	return (borrows & 0x80 * ones) != 0;
}

/*
 * A bare IPv6 address ends with its last hex digit, or with ::. Other spellings and lists have a
 * bracket, or a byte below '0': a dot, a comma, a blank or a percent sign.
 */
static bool
may_have_ipv6(struct ip_address address, struct span text)
{
	if (span_length(text) == 0)
		return false;
	if (*text.start == '[' || text.end[-1] == ':' ||
	    (text.end[-1] | ('a' - 'A')) == "0123456789abcdef"[address.low & 0xF])
		return true;
	return may_have_byte_below_digits(text);
}

bool
comparison_may_have_address(const struct comparison *comparison, struct span text)
{
	return comparison->is_dotted ? may_have_ipv4(comparison->value, text)
	                             : may_have_ipv6(comparison->address, text);
}
