#include "expr/elements.h"

#include "base/vector.h"
#include "parse/json/json.h"
#include "value/address.h"
#include "value/ascii.h"
#include "value/number/quantity.h"

/* Takes the first part off the text. Sets *is_tight if a comma with no blank after it ends that. */
static struct span
take_part(struct span *rest, bool *is_tight)
{
	struct span part = { rest->start, rest->start };

	for (; part.end < rest->end; part.end++) {
		size_t left = (size_t)(rest->end - part.end);

		if (*part.end == ',') {
			bool has_blank = left > 1 && part.end[1] == ' ';

			*is_tight |= !has_blank;
			rest->start = part.end + 1 + has_blank;
			return part;
		}
		if (left > 3 && memcmp(part.end, " : ", 3) == 0) {
			rest->start = part.end + 3;
			return part;
		}
	}
	rest->start = NULL;
	return part;
}

/* Whether the text has a comma, or a colon between blanks. */
static bool
has_parts(struct span text)
{
	const vec blanks = vec_splat(' ');

	for (const char *at = text.start; at != NULL && at < text.end; at += VEC_WIDTH) {
		vec colons = vec_and(vec_and(vec_equal(vec_load(at), blanks),
		                             vec_equal(vec_load(at + 1), vec_splat(':'))),
		                     vec_equal(vec_load(at + 2), blanks));
		uint64_t mask = vec_mask(vec_or(vec_equal(vec_load(at), vec_splat(',')), colons));

		if (mask != 0) {
			at += vec_first(mask);
			return text.end - at >= (*at == ',' ? 1 : 3);
		}
	}
	return false;
}

/* Proxies write `unknown` for a client whose address they hide. */
static bool
split_text(struct span text, struct key_list *elements)
{
	bool all_quantities = true, all_addresses = true, is_tight = false;

	if (!has_parts(text))
		return false;
	key_list_reset(elements, 0);
	while (text.start != NULL && (all_quantities || all_addresses)) {
		struct span part = take_part(&text, &is_tight);
		struct ip_address address;
		struct quantity quantity;

		if (span_is(part, "-"))
			continue;
		all_quantities &= quantity_parse(&quantity, part.start, part.end) != QUANTITY_NONE;
		all_addresses &= span_is(part, "unknown") ||
		                 ip_address_parse_with_port(&address, part.start, part.end);
		key_list_add(elements, &(struct key_entry){ .value = part });
	}
	return (all_quantities && !is_tight) || all_addresses;
}

bool
elements_of(struct span value, const struct value_detail *detail, struct key_list *elements)
{
	size_t kept = 0;

	if (detail == NULL || detail->type != TYPE_ARRAY)
		return split_text(value, elements);
	json_list(elements, value.start, value.end);
	for (size_t i = 0; i < elements->entries.count; i++)
		if (elements->entries.at[i].value.start != NULL &&
		    !span_is(elements->entries.at[i].value, "-"))
			elements->entries.at[kept++] = elements->entries.at[i];
	elements->entries.count = kept;
	return true;
}

bool
elements_of_levels(struct span text, enum level_scale scale, struct key_list *elements)
{
	bool has_number = false, is_tight = false;

	if (!has_parts(text))
		return false;
	key_list_reset(elements, 0);
	while (text.start != NULL) {
		struct span part = take_part(&text, &is_tight);

		if (span_is(part, "-"))
			continue;
		if (level_of_value(part, scale) == LEVEL_NONE)
			return false;
		has_number |= ascii_is_digit(*part.start);
		key_list_add(elements, &(struct key_entry){ .value = part });
	}
	return !(has_number && is_tight);
}
