/* parse_one.h: parses a single pattern, with a cache of its own. */
#ifndef TESTS_PARSE_ONE_H
#define TESTS_PARSE_ONE_H

#include "regex/syntax/syntax.h"

static inline enum rx_status
parse_one(struct parse_result *parsed, struct arena *arena, struct rx_pattern pattern,
          const struct rx_options *options, struct error *error)
{
	struct syntax_cache cache = { 0 };
	enum rx_status status = syntax_parse(parsed, &cache, arena, pattern, options, error);

	syntax_cache_free(&cache);
	return status;
}

#endif
