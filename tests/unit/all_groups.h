/* all_groups.h: compiles a pattern that is known to be good, with group g as field g. */
#ifndef TESTS_ALL_GROUPS_H
#define TESTS_ALL_GROUPS_H

#include <string.h>

#include "regex/regex.h"
#include "unit.h"

static inline struct rx *
compile_all_groups(const char *pattern, struct rx_options options, enum rx_detail detail)
{
	struct error error;
	struct rx *rx;

	options.terminator = '\n';
	assert_int_equal(
	    rx_parse(&rx, &(struct rx_pattern){ pattern, strlen(pattern) }, 1, &options, &error),
	    RX_OK);
	for (size_t group = 0, field; group <= rx_group_count(rx); group++)
		assert_int_equal(rx_track(rx, (struct rx_group){ .number = group }, detail, &field),
		                 RX_OK);
	assert_int_equal(rx_compile(rx, &error), RX_OK);
	return rx;
}

#endif
