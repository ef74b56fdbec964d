#include "regex/exec/columns/tail.h"

#include "base/array.h"
#include "base/utf8.h"
#include "base/vector.h"

enum { CASE_BIT = 'a' - 'A' };

static void
test_byte(struct tail *tail, uint32_t index, uint32_t first, uint32_t last, uint8_t fold)
{
	assert(index < TAIL_WIDTH);
	tail->fold[index] = fold;
	tail->bias[index] = vec_range_byte(first);
	tail->bound[index] = vec_range_byte(last - first + 1);
	tail->tested |= (uint64_t)1 << index;
}

static bool
is_one_wide_character(const struct charset *set)
{
	return set->count == 1 && set->ranges->first == set->ranges->last &&
	       set->ranges->first >= 0x80;
}

/* A class such as \p{Lu} would fail the test all the time in Russian. (?i)k has one wide member. */
static bool
has_many_wide(const struct char_class *class)
{
	const struct charset *set = class->set;

	return class->wide != WIDE_NONE && (set->count > 4 || set->ranges[set->count - 1].first !=
	                                                          set->ranges[set->count - 1].last);
}

static void
append_encoding(struct tail *tail, const struct char_class *class)
{
	char bytes[UTF8_LONGEST] = { (char)class->set->ranges->first };
	size_t width = class->bytes ? 1 : utf8_encode(class->set->ranges->first, bytes);

	for (size_t i = 0; i < width; i++)
		test_byte(tail, tail->width++, (uint8_t)bytes[i], (uint8_t)bytes[i], 0);
}

/* False unless the ASCII members are one range, or one range of letters in both cases. */
static bool
append_range(struct tail *tail, const struct char_class *class)
{
	uint64_t low = class->codes[0], high = class->codes[1];
	bool folds = low == 0 && high >> CASE_BIT == (uint32_t)high;

	if (folds)
		high &= ~(uint64_t)UINT32_MAX;
	if ((low | high) == 0)
		return false;

	int first = low != 0 ? __builtin_ctzll(low) : 64 + __builtin_ctzll(high);
	int last = high != 0 ? 127 - __builtin_clzll(high) : 63 - __builtin_clzll(low);

	if (last - first + 1 != __builtin_popcountll(low) + __builtin_popcountll(high))
		return false;
	test_byte(tail, tail->width++, (uint32_t)first, (uint32_t)last, folds ? CASE_BIT : 0);
	return true;
}

bool
tail_append(struct tail *tail, const struct char_class *class)
{
	if (is_one_wide_character(class->set))
		append_encoding(tail, class);
	else if (has_many_wide(class) || !append_range(tail, class))
		return false;
	tail->classes[tail->count++] = class;
	tail->has_wide |= class->wide != WIDE_NONE;
	return true;
}

bool
class_has_fixed_width(const struct char_class *class)
{
	if (class->bytes || class->wide == WIDE_NONE)
		return true;
	for (unsigned byte = 0x80; byte <= UINT8_MAX; byte++)
		if (charset_has(class->set, utf8_stray_code((uint8_t)byte)))
			return false;
	return is_one_wide_character(class->set);
}
