/* compiled.h: what an rx holds. */
#ifndef REGEX_META_COMPILED_H
#define REGEX_META_COMPILED_H

#include "regex/meta/search.h"

/* Where a group stands in its pattern. */
struct group_site {
	uint32_t group;
	bool in_repeat, in_lookaround;
};

struct parsed_pattern {
	struct parse_result parsed;
	struct group_site *sites; /* in the order in which the groups close */
	size_t site_count;
	uint8_t *uses;
	struct field_binding *bindings;
	size_t binding_count;
	bool needs_history; /* positions do not tell which of its rivals was set last */
};

struct tracked_field {
	struct rx_group group;
	uint8_t use;
};

struct rx {
	struct rx_options options;
	struct arena arena;
	struct parsed_pattern *patterns;
	size_t count;
	struct intern_table names;
	size_t group_count;
	bool asks_for_cr, asks_for_bom;
	bool notices_boms; /* a BOM that starts a line can change its matches */
	bool cuts_boms;    /* and is to be skipped */

	ARRAY(struct tracked_field) fields;
	bool tracks_tree;

	/*
	 * A long list of plain strings has its own matcher, and no patterns are parsed. Otherwise
	 * `program` finds the matches; or, if it has a tree, the lines for the backtracker to run
	 * `exact` on.
	 */
	string_array plain;
	ARRAY(uint32_t) owners; /* the pattern of each */
	struct literal_set *strings;
	struct regex_program program, anchored;
	struct tnfa exact;
	bool backtracks;
	struct tnfa_common common;
	struct tag_layout tags;
};

/* Fills in an error that is about no place in a pattern, and returns RX_REFUSED. */
enum rx_status rx_refuse(struct rx_error *, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether a group of a pattern is the one meant. */
bool rx_is_group(const struct parse_result *, uint32_t number, struct rx_group);

#endif
