/*
 * fields.c: a *field* is a group, by number or by name, that matches are to report. A *binding*
 * ties it to one group of one pattern, and to the registers that hold that group's ends.
 */
#include <stdlib.h>
#include <string.h>

#include "regex/meta/compiled.h"

/* Tracking */

static bool
is_named(const char *name, struct rx_group group)
{
	return name != NULL &&
	       span_is((struct span){ group.name, group.name + group.name_length }, name);
}

bool
rx_is_group(const struct parse_result *parsed, uint32_t number, struct rx_group group)
{
	return group.name != NULL ? is_named(parsed->groups[number].name, group)
	                          : number == group.number;
}

/* Gives the group a name that lasts as long as the rx. False if no pattern has the group. */
static bool
find_group(const struct rx *rx, struct rx_group *group)
{
	if (group->name == NULL)
		return group->number <= rx->group_count;
	for (size_t i = 0; rx_name(rx, i) != NULL; i++) {
		if (is_named(rx_name(rx, i), *group)) {
			*group = (struct rx_group){ 0, rx_name(rx, i), group->name_length };
			return true;
		}
	}
	return false;
}

enum rx_status
rx_track(struct rx *rx, struct rx_group group, enum rx_detail detail, size_t *field)
{
	if (!find_group(rx, &group))
		return RX_NONE;
	if (rx->fields.count == 0 &&
	    !ARRAY_PUSH(&rx->fields, (struct tracked_field){ .use = USE_SPAN }))
		return RX_NO_MEMORY;
	for (*field = 0; *field < rx->fields.count; ++*field) {
		const struct rx_group *known = &rx->fields.at[*field].group;

		if (known->name == group.name && known->number == group.number)
			break;
	}
	if (*field == rx->fields.count &&
	    !ARRAY_PUSH(&rx->fields, (struct tracked_field){ group, USE_SPAN }))
		return RX_NO_MEMORY;
	if (detail == RX_EVERY_CAPTURE)
		rx->fields.at[*field].use |= USE_HISTORY;
	return RX_OK;
}

void
rx_track_tree(struct rx *rx)
{
	rx->tracks_tree = true;
}

/* Whether the group is, in some pattern, a grok number or, without `as_number`, inside a repeat. */
static bool
stands_somewhere(const struct rx *rx, struct rx_group group, bool as_number)
{
	for (size_t i = 0; rx->patterns != NULL && i < rx->count; i++) {
		const struct parse_result *parsed = &rx->patterns[i].parsed;
		const struct group_site *site = rx->patterns[i].sites;

		for (size_t k = 0; k < rx->patterns[i].site_count; k++, site++)
			if (rx_is_group(parsed, site->group, group) &&
			    (as_number ? parsed->groups[site->group].is_number : site->in_repeat))
				return true;
	}
	return false;
}

bool
rx_group_repeats(const struct rx *rx, struct rx_group group)
{
	return stands_somewhere(rx, group, false);
}

bool
rx_group_is_number(const struct rx *rx, struct rx_group group)
{
	return stands_somewhere(rx, group, true);
}

/* Binding */

typedef ARRAY(struct field_binding) binding_array;

static bool
is_bound(const binding_array *bindings, size_t first, uint32_t group)
{
	for (size_t i = first; i < bindings->count; i++)
		if (bindings->at[i].group == group)
			return true;
	return false;
}

/* Appends a binding for each group of the pattern that is the field, and marks those as used. */
static bool
bind_field(const struct rx *rx, struct parsed_pattern *pattern, uint32_t field,
           binding_array *bindings)
{
	const struct tracked_field *wanted = &rx->fields.at[field];
	size_t first = bindings->count;
	bool out_of_order = false;

	for (const struct group_site *site = pattern->sites;
	     site < pattern->sites + pattern->site_count; site++) {
		struct field_binding binding = { .field = field, .group = site->group };

		if (!rx_is_group(&pattern->parsed, site->group, wanted->group))
			continue;
		binding.shares_field = bindings->count > first;
		out_of_order |= site->in_repeat || site->in_lookaround;
		/* (?|...) gives a group several sites. */
		if (is_bound(bindings, first, site->group))
			continue;
		if (!ARRAY_PUSH(bindings, binding))
			return false;
	}
	out_of_order &= bindings->count > first + 1;
	pattern->needs_history |= out_of_order;
	for (size_t i = first; i < bindings->count; i++)
		pattern->uses[bindings->at[i].group] |=
		    wanted->use | (out_of_order ? USE_HISTORY : 0);
	return bindings->count > first ||
	       ARRAY_PUSH(bindings, (struct field_binding){ .field = field,
	                                                    .group = field == 0 ? 0 : NO_GROUP });
}

static bool
bind_pattern(struct rx *rx, struct parsed_pattern *pattern)
{
	binding_array bindings = { 0 };
	bool done =
	    (pattern->uses = arena_alloc(&rx->arena, pattern->parsed.group_count + 1, 1)) != NULL;

	for (uint32_t group = 1; done && rx->tracks_tree && group <= pattern->parsed.group_count;
	     group++)
		pattern->uses[group] = USE_HISTORY;
	for (uint32_t field = 0; done && field < rx->fields.count; field++) {
		pattern->uses[0] = USE_SPAN;
		done = bind_field(rx, pattern, field, &bindings);
	}
	pattern->bindings =
	    arena_copy(&rx->arena, bindings.at, bindings.count * sizeof *bindings.at);
	pattern->binding_count = bindings.count;
	free(bindings.at);
	return done && pattern->bindings != NULL;
}

bool
fields_bind(struct rx *rx)
{
	for (size_t i = 0; i < rx->count; i++)
		if (!bind_pattern(rx, &rx->patterns[i]))
			return false;
	return true;
}

bool
fields_are_plain(const struct rx *rx)
{
	if (rx->count != 1 || rx->fields.count == 0 ||
	    rx->patterns->binding_count != rx->fields.count)
		return false;
	for (uint32_t group = 0; group <= rx->patterns->parsed.group_count; group++)
		if (rx->patterns->uses[group] & USE_HISTORY)
			return false;
	return true;
}

static void
locate_bindings(const struct rx *rx, const struct parsed_pattern *pattern,
                const struct tnfa_pattern *lowered)
{
	for (size_t i = 0; i < pattern->binding_count; i++) {
		struct field_binding *binding = &pattern->bindings[i];

		if (binding->group == NO_GROUP)
			continue;
		binding->open = tags_offset(&rx->tags, lowered, 2 * (size_t)binding->group);
		binding->close = tags_offset(&rx->tags, lowered, 2 * (size_t)binding->group + 1);
	}
}

void
fields_locate(struct rx *rx, const struct tnfa_pattern *lowered)
{
	for (size_t i = 0; i < rx->count; i++)
		locate_bindings(rx, &rx->patterns[i], &lowered[i]);
	if (fields_are_plain(rx) && rx->tags.keep == REG_UNSET && !rx->tags.counts_characters)
		rx->plain_bindings = rx->patterns->bindings;
	if (rx->count == 1 && rx->fields.count > 0 && rx->tags.keep == REG_UNSET &&
	    !rx->tags.history) {
		rx->plan.bindings = rx->patterns->bindings;
		rx->plan.binding_count = rx->patterns->binding_count;
		rx->plan.field_count = rx->fields.count;
	}
}
