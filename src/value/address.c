#include "value/address.h"

#include <arpa/inet.h>
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "value/ascii.h"

enum { IPV4_BITS = 32, IPV6_BITS = 128 };

static const uint64_t IPV4_MAPPED = UINT64_C(0xFFFF) << IPV4_BITS;

/* Not by inet_pton, which needs a copy that ends in NUL, and refuses padding with zeros. */
static bool
parse_ipv4(struct ip_address *address, const char *at, const char *end)
{
	uint64_t bits = 0;

	for (int i = 0; i < 4; i++) {
		const char *start;
		unsigned octet = 0;

		if (i > 0 && (at == end || *at++ != '.'))
			return false;
		for (start = at; at < end && at - start < 3 && ascii_is_digit(*at); at++)
			octet = octet * 10 + (unsigned)(*at - '0');
		if (at == start || octet > UINT8_MAX)
			return false;
		bits = bits << 8 | octet;
	}
	*address = (struct ip_address){ 0, IPV4_MAPPED | bits };
	return at == end;
}

static bool
is_zone(const char *at, const char *end)
{
	const char *start = at;

	while (at < end && (ascii_is_alphanumeric(*at) || *at == '.' || *at == '-' || *at == '_'))
		at++;
	return at == end && at > start;
}

static bool
parse_ipv6(struct ip_address *address, const char *at, const char *end)
{
	char string[INET6_ADDRSTRLEN];
	struct in6_addr parsed;
	size_t length = 0;

	if (end - at >= 2 && *at == '[' && end[-1] == ']') {
		at++;
		end--;
	}
	for (; at < end && *at != '%'; at++) {
		if (*at == '\0' || length == sizeof string - 1)
			return false;
		string[length++] = *at;
	}
	string[length] = '\0';
	if ((at < end && !is_zone(at + 1, end)) || inet_pton(AF_INET6, string, &parsed) != 1)
		return false;
	*address = (struct ip_address){ 0, 0 };
	for (int i = 0; i < 8; i++) {
		address->high = address->high << 8 | parsed.s6_addr[i];
		address->low = address->low << 8 | parsed.s6_addr[i + 8];
	}
	return true;
}

bool
ip_address_parse(struct ip_address *address, const char *at, const char *end)
{
	return parse_ipv4(address, at, end) || parse_ipv6(address, at, end);
}

bool
ip_address_parse_with_port(struct ip_address *address, const char *at, const char *end)
{
	const char *port = end;

	if (ip_address_parse(address, at, end))
		return true;
	while (port > at && ascii_is_digit(port[-1]))
		port--;
	if (port == at || port == end || end - port > 5 || port[-1] != ':')
		return false;
	/* Java writes ::ffff:10.1.2.3:80, whose dots show where the address ends. */
	return (*at == '[' || memchr(at, '.', (size_t)(port - at)) != NULL) &&
	       ip_address_parse(address, at, port - 1);
}

/* Without a branch, which in a bisection would be mispredicted every other time. */
static inline bool
is_before(struct ip_address a, struct ip_address b)
{
	return (a.high < b.high) | ((a.high == b.high) & (a.low < b.low));
}

int
ip_address_compare(struct ip_address a, struct ip_address b)
{
	return is_before(b, a) - is_before(a, b);
}

/* A word with that many of its lowest bits set, from none to all. */
static uint64_t
low_bits(int count)
{
	if (count >= 64)
		return UINT64_MAX;
	return count <= 0 ? 0 : (UINT64_C(1) << count) - 1;
}

enum ip_network_status
ip_network_parse(struct ip_range *range, const char *at, const char *end)
{
	const char *slash = at;
	struct ip_address address, host;
	int bits, prefix = 0;

	while (slash < end && *slash != '/')
		slash++;
	if (parse_ipv4(&address, at, slash))
		bits = IPV4_BITS;
	else if (parse_ipv6(&address, at, slash))
		bits = IPV6_BITS;
	else
		return IP_NETWORK_NONE;
	if (slash == end)
		prefix = bits;
	else if (slash + 1 == end)
		return IP_NETWORK_NONE;
	for (at = slash + (slash < end); at < end; at++) {
		if (!ascii_is_digit(*at))
			return IP_NETWORK_NONE;
		prefix = MIN(prefix * 10 + (*at - '0'), IPV6_BITS + 1);
	}
	if (prefix > bits)
		return IP_NETWORK_BAD_PREFIX;
	host = (struct ip_address){ low_bits(bits - prefix - 64), low_bits(bits - prefix) };
	range->first = (struct ip_address){ address.high & ~host.high, address.low & ~host.low };
	range->last = (struct ip_address){ address.high | host.high, address.low | host.low };
	return IP_NETWORK_OK;
}

void
ip_set_add(struct ip_set *set, struct ip_range range)
{
	assert(!is_before(range.last, range.first));
	ARRAY_ADD(&set->ranges, range);
}

static int
compare_ranges(const void *a, const void *b)
{
	return ip_address_compare(((const struct ip_range *)a)->first,
	                          ((const struct ip_range *)b)->first);
}

void
ip_set_finish(struct ip_set *set)
{
	struct ip_range *ranges = set->ranges.at;
	size_t last = 0;

	if (set->ranges.count == 0)
		return;
	qsort(ranges, set->ranges.count, sizeof *ranges, compare_ranges);
	for (size_t i = 1; i < set->ranges.count; i++) {
		if (is_before(ranges[last].last, ranges[i].first))
			ranges[++last] = ranges[i];
		else if (is_before(ranges[last].last, ranges[i].last))
			ranges[last].last = ranges[i].last;
	}
	set->ranges.count = last + 1;
}

bool
ip_set_has(const struct ip_set *set, struct ip_address address)
{
	const struct ip_range *range = set->ranges.at;
	size_t count = set->ranges.count;

	if (count == 0)
		return false;
	/* Of the `count` ranges from `range` on, seek the last that starts at or before it. */
	for (; count > 1; count -= count / 2)
		range += is_before(address, range[count / 2].first) ? 0 : count / 2;
	return !is_before(address, range->first) && !is_before(range->last, address);
}

void
ip_set_free(struct ip_set *set)
{
	free(set->ranges.at);
	*set = (struct ip_set){ 0 };
}
