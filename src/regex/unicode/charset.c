#include "regex/unicode/charset.h"

#include "base/utf8.h"

bool
charset_has(const struct charset *set, uint32_t code)
{
	size_t low = 0, high = set->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (set->ranges[middle].last < code)
			low = middle + 1;
		else
			high = middle;
	}
	return low < set->count && set->ranges[low].first <= code;
}

bool
charset_overlaps(const struct charset *one, const struct charset *other)
{
	for (size_t i = 0, k = 0; i < one->count && k < other->count;) {
		if (one->ranges[i].last < other->ranges[k].first)
			i++;
		else if (other->ranges[k].last < one->ranges[i].first)
			k++;
		else
			return true;
	}
	return false;
}

bool
charset_includes(const struct charset *set, const struct charset *subset)
{
	for (size_t i = 0, k = 0; k < subset->count; k++) {
		while (i < set->count && set->ranges[i].last < subset->ranges[k].last)
			i++;
		if (i == set->count || set->ranges[i].first > subset->ranges[k].first)
			return false;
	}
	return true;
}

unsigned
charset_count_of_bom(const struct charset *set, bool bytes)
{
	if (!bytes)
		return charset_has(set, 0xFEFF);
	return (unsigned)(charset_has(set, 0xEF) + charset_has(set, 0xBB) + charset_has(set, 0xBF));
}

const struct charset *
charset_none(void)
{
	static const struct charset none = { 0 };

	return &none;
}

const struct charset *
charset_any(bool bytes)
{
	static const struct code_range all[] = { { 0, UNICODE_LAST }, { 0, UINT8_MAX } };
	static const struct charset sets[] = { { &all[0], 1 }, { &all[1], 1 } };

	return &sets[bytes];
}
