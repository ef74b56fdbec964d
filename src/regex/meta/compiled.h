/* compiled.h: what an rx holds. */
#ifndef REGEX_META_COMPILED_H
#define REGEX_META_COMPILED_H

#include "regex/hir/lower.h"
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
	uint8_t *uses; /* by group: a sum of enum group_use */
	struct field_binding *bindings;
	size_t binding_count;
	bool needs_history; /* of groups with one name, only the history tells which was set last */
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
	bool notices_boms; /* a BOM that starts a line can change the matches */
	bool cuts_boms;    /* such BOMs are cut out before the search: see bom.h */

	ARRAY(struct tracked_field) fields;
	bool tracks_tree;
	/* By field, if each field is just two registers; else NULL. */
	const struct field_binding *plain_bindings;

	/* If the planner takes the patterns as a list of strings, these stand in for `patterns`. */
	string_array strings;
	ARRAY(uint32_t) string_patterns;

	bool is_rule; /* it was made by rx_of_rule, for some of the patterns */
	/* NULL unless the planner chose a rule set; the plan owns it. */
	const struct rule_set *rules;

	struct search_plan plan;
	struct tnfa_common common;
	struct tag_layout tags;
};

/* Fills in an error that is about no place in a pattern, and returns RX_REFUSED. */
#define RX_REFUSE(error, ...) (refuse_at(error, NOWHERE, __VA_ARGS__), (enum rx_status)RX_REFUSED)

/* An rx for so many patterns, which are yet to be filled in. NULL if memory is short. */
struct rx *rx_new(const struct rx_options *, size_t count);

/*
 * Makes an rx, yet to be compiled, for some of a rule set's patterns or branches, whose trees it
 * does not change. It tracks the same fields as `whole`. With `is_all` it is planned to search
 * whole texts. Free it even on failure.
 */
enum rx_status rx_of_rule(struct rx **, const struct rx *whole, const struct parse_result *,
                          size_t count, bool is_all);

/* fields.c */

/* Whether the pattern's group `number` is the one that the rx_group names. */
bool rx_is_group(const struct parse_result *, uint32_t number, struct rx_group);

/* Gives each pattern its `uses` and `bindings`. False if memory is short. */
bool fields_bind(struct rx *);

/* After fields_bind: whether there is one pattern, and each field is one group's last capture. */
bool fields_are_plain(const struct rx *);

/* Once tags are assigned: tells each binding its registers, and sets plain_bindings. */
void fields_locate(struct rx *, const struct tnfa_pattern *);

#endif
