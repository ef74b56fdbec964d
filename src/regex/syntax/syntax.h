/* syntax.h: pattern text -> tree. */
#ifndef REGEX_SYNTAX_SYNTAX_H
#define REGEX_SYNTAX_SYNTAX_H

#include "regex/regex.h"
#include "regex/syntax/cache.h"

struct parse_result {
	struct ast *tree;
	struct group_info *groups; /* indexed by number, from 0 to group_count */
	uint32_t group_count;
	size_t leaves; /* how many leaves the tree has; at most RX_MAX_POSITIONS */
	bool asks_for_cr, asks_for_bom;
};

/*
 * Parses one pattern into the arena, with the assertions of -w and -x around it. Groups are
 * numbered in the order they open, and only (?|...) repeats a number. Fills all of an error but
 * `pattern`. The text must outlive the cache.
 */
enum rx_status syntax_parse(struct parse_result *, struct syntax_cache *, struct arena *,
                            struct rx_pattern, const struct rx_options *, struct error *);

/* What -w and -x mean: no character of this set stands right before or after a match. Or NULL. */
const struct charset *syntax_forbidden_neighbors(const struct rx_options *);

/* Frees the cache and zeroes it. The trees stay valid. */
void syntax_cache_free(struct syntax_cache *);

typedef ARRAY(struct rx_pattern) string_array;

/*
 * If the pattern only spells a string or a choice of them, as 10\.0\.0\.1|localhost does, appends
 * those strings, which may be in the arena. RX_NONE if the pattern is, or may be, more than that.
 */
enum rx_status syntax_plain_strings(string_array *, struct arena *, struct rx_pattern,
                                    const struct rx_options *);

#endif
