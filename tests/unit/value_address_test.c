/* value_address_test.c: the spellings of addresses, and sets of networks against a plain scan. */
#include <stdio.h>
#include <string.h>

#include "sample.h"
#include "unit.h"
#include "value/address.h"

static struct ip_address
address_of(const char *text)
{
	struct ip_address address;

	assert_true(ip_address_parse(&address, text, strchr(text, '\0')));
	return address;
}

static enum ip_network_status
parse_network(struct ip_range *range, const char *text)
{
	return ip_network_parse(range, text, strchr(text, '\0'));
}

static void
expect_network(const char *text, const char *first, const char *last)
{
	struct ip_range range;

	assert_int_equal(parse_network(&range, text), IP_NETWORK_OK);
	assert_int_equal(ip_address_compare(range.first, address_of(first)), 0);
	assert_int_equal(ip_address_compare(range.last, address_of(last)), 0);
}

static void
spellings_are_equal(void **state)
{
	static const char *const pairs[][2] = {
		{ "10.0.0.1", "::ffff:10.0.0.1" },
		{ "10.0.0.1", "0:0:0:0:0:FFFF:a00:1" },
		{ "10.0.0.9", "010.000.000.009" },
		{ "2001:db8::1", "2001:DB8:0::0001" },
		{ "::1", "[::1]" },
		{ "fe80::1", "fe80::1%eth0" },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(pairs); i++)
		expect_network(pairs[i][0], pairs[i][1], pairs[i][1]);
	assert_true(ip_address_compare(address_of("::10.0.0.1"), address_of("10.0.0.1")) < 0);
	assert_true(ip_address_compare(address_of("1::"), address_of("::2")) > 0);
}

static void
other_text(void **state)
{
	static const char *const texts[] = {
		"",           "web1",      "1.2.3",
		"1.2.3.4.5",  "1.2.3.256", "1.2.3.0004",
		"1..2.3",     "1.2.3.4 ",  "1.2.3.4:80",
		"1::2::3",    "12345::",   "::1%",
		"[::1",       "[]",        "1.2.3.4/",
		"1.2.3.4/8x", "/8",        "1111:2222:3333:4444:5555:6666:7777:8888:9999:aaaa:bbbb",
	};
	struct ip_address address;
	struct ip_range range;

	(void)state;
	for (size_t i = 0; i < COUNT_OF(texts); i++) {
		assert_false(ip_address_parse(&address, texts[i], strchr(texts[i], '\0')));
		assert_int_equal(parse_network(&range, texts[i]), IP_NETWORK_NONE);
	}
	assert_int_equal(parse_network(&range, "1.2.3.4/33"), IP_NETWORK_BAD_PREFIX);
	assert_int_equal(parse_network(&range, "::/99999999999"), IP_NETWORK_BAD_PREFIX);
}

static void
networks(void **state)
{
	(void)state;
	expect_network("10.1.2.3/8", "10.0.0.0", "10.255.255.255");
	expect_network("0.0.0.0/0", "0.0.0.0", "255.255.255.255");
	expect_network("::ffff:10.0.0.0/104", "10.0.0.0", "10.255.255.255");
	expect_network("1:2:3:4::/64", "1:2:3:4::", "1:2:3:4:ffff:ffff:ffff:ffff");
	expect_network("1:2:3:5::/63", "1:2:3:4::", "1:2:3:5:ffff:ffff:ffff:ffff");
	expect_network("::/0", "::", "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff");
}

static struct ip_address
small_address(uint32_t number, bool ipv4)
{
	char text[40];

	snprintf(text, sizeof text, ipv4 ? "10.0.0.%u" : "1:0:0:%x::", number);
	return address_of(text);
}

static void
sets_agree_with_a_scan(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (size_t round = sample_rounds(300); round > 0; round--) {
		bool inside[2][256] = { 0 };
		struct ip_set set = { 0 };

		for (uint32_t count = random_below(&seed, 20); count > 0; count--) {
			uint32_t first = random_below(&seed, 200),
			         last = first + random_below(&seed, 50);
			bool ipv4 = random_below(&seed, 2);

			ip_set_add(&set, (struct ip_range){ small_address(first, ipv4),
			                                    small_address(last, ipv4) });
			memset(&inside[ipv4][first], true, last - first + 1);
		}
		ip_set_finish(&set);
		for (uint32_t i = 0; i < 512; i++)
			assert_int_equal(ip_set_has(&set, small_address(i / 2, i % 2)),
			                 inside[i % 2][i / 2]);
		ip_set_free(&set);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(spellings_are_equal),
		cmocka_unit_test(other_text),
		cmocka_unit_test(networks),
		cmocka_unit_test(sets_agree_with_a_scan),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
