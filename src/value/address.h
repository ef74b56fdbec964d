/*
 * address.h: IP addresses and networks. An IPv4 address is held as the IPv6 address that maps it,
 * so 10.0.0.1 equals ::ffff:10.0.0.1 and ::ffff:a00:1, and 10.0.0.0/8 is ::ffff:10.0.0.0/104.
 * Thus ::/0 holds every address, and 0.0.0.0/0 only those of IPv4.
 */
#ifndef VALUE_ADDRESS_H
#define VALUE_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/array.h"

struct ip_address {
	uint64_t high, low;
};

/* The addresses from `first` to `last`, both included. */
struct ip_range {
	struct ip_address first, last;
};

/*
 * False unless all of [at, end) is one address. IPv6 may be in brackets, and may have a zone
 * (%eth0), which is ignored. IPv4 is four decimal numbers, also where they are padded with zeros.
 */
bool ip_address_parse(struct ip_address *, const char *at, const char *end);

/* The same for a value in a log, which may end with a port: 10.1.2.3:80 or [2001:db8::1]:443. */
bool ip_address_parse_with_port(struct ip_address *, const char *at, const char *end);

/* Below, at or above 0, as for qsort. */
int ip_address_compare(struct ip_address, struct ip_address);

enum ip_network_status {
	IP_NETWORK_OK,
	IP_NETWORK_NONE,       /* the text is no address, with or without a / and digits after it */
	IP_NETWORK_BAD_PREFIX, /* it is, but the prefix is longer than 32 or 128 */
};

/*
 * Reads a network, 10.0.0.0/8 or 2001:db8::/32, or an address as a network of one. Bits past the
 * prefix are ignored: 10.1.2.3/8 is 10.0.0.0/8.
 */
enum ip_network_status ip_network_parse(struct ip_range *, const char *at, const char *end);

/*
 * A zeroed set is empty. Add to it, finish it, and from then on threads may share it. A look-up is
 * a bisection among the ranges, with those that overlap merged: 17 steps for 100,000.
 */
struct ip_set {
	ARRAY(struct ip_range) ranges;
};

/* Ends the program if memory is short. */
void ip_set_add(struct ip_set *, struct ip_range);
void ip_set_finish(struct ip_set *);
bool ip_set_has(const struct ip_set *, struct ip_address);
void ip_set_free(struct ip_set *);

#endif
