/* compiled.h: what an rx holds. */
#ifndef REGEX_COMPILED_H
#define REGEX_COMPILED_H

#include "regex/match/search.h"

/* Where a group stands in its pattern. */
struct site {
	uint32_t group;
	bool in_repeat, in_lookaround;
};

struct pattern {
	struct parsed parsed;
	struct site *sites; /* in the order in which the groups close */
	size_t site_count;
	uint8_t *uses;
	struct reading *readings;
	size_t reading_count;
	bool rivals_by_history; /* positions do not tell which of its rivals was set last */
};

struct field {
	struct rx_group group;
	uint8_t use;
};

struct rx {
	struct rx_options options;
	struct arena arena;
	struct pattern *patterns;
	size_t count;
	struct intern_table names;
	size_t group_count;
	bool asks_for_cr, asks_for_bom;
	bool notices_boms; /* a BOM that starts a line can change its matches */
	bool cuts_boms;    /* and is to be skipped */

	ARRAY(struct field) fields;
	bool tracks_tree;

	/*
	 * A long list of plain strings has its own matcher, and no patterns are parsed. Otherwise
	 * `program` finds the matches; or, if it has a tree, the lines for the backtracker to run
	 * `exact` on.
	 */
	string_array plain;
	ARRAY(uint32_t) owners; /* the pattern of each */
	struct strings *strings;
	struct program program, anchored;
	struct tnfa exact;
	bool backtracks;
	struct family family;
	struct tags tags;
};

/* Fills in an error that is about no place in a pattern, and returns RX_REFUSED. */
enum rx_status rx_refuse(struct rx_error *, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether a group of a pattern is the one meant. */
bool rx_is_group(const struct parsed *, uint32_t number, struct rx_group);

#endif
