/* unicode.c: look-ups in the generated tables, all by binary search. */
#include "regex/unicode/unicode.h"

#include <string.h>

#include "base/array.h"
#include "regex/regex.h"

/* The families of named sets, as bits so that a name can be sought in several. */
enum unicode_family {
	UNICODE_CATEGORY = 1 << 0,
	UNICODE_SCRIPT = 1 << 1,
	UNICODE_EXTENDED_SCRIPT = 1 << 2,
	UNICODE_BINARY = 1 << 3,
	UNICODE_CLASS = 1 << 4,
};

enum { NAME_SIZE = 27 };

/* named_sets is sorted by name. */
struct named_set {
	char name[NAME_SIZE];
	uint8_t family;
	uint16_t first, count; /* in `ranges` */
};

#include "regex/unicode/unicode_tables.h"

static bool
find_set(const char *name, unsigned families, struct charset *set)
{
	size_t low = 0, high = COUNT_OF(named_sets);

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (strcmp(named_sets[middle].name, name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	for (; low < COUNT_OF(named_sets) && strcmp(named_sets[low].name, name) == 0; low++) {
		const struct named_set *row = &named_sets[low];

		if (row->family & families) {
			*set = (struct charset){ ranges + row->first, row->count };
			return true;
		}
	}
	return false;
}

/* Spells a name as the table does. False if it can be none of the table's. */
static bool
loosen(const char *from, const char *end, char name[static NAME_SIZE])
{
	size_t length = 0;

	for (; from < end; from++) {
		if (*from == ' ' || *from == '-' || *from == '_')
			continue;
		if (*from == '\0' || length == NAME_SIZE - 1)
			return false;
		name[length++] = (char)charset_fold((uint8_t)*from, true);
	}
	name[length] = '\0';
	return true;
}

bool
unicode_class(const char *name, size_t length, struct charset *set)
{
	char key[NAME_SIZE] = { 0 };

	if (length >= NAME_SIZE || memchr(name, '\0', length) != NULL)
		return false;
	return find_set(memcpy(key, name, length), UNICODE_CLASS, set);
}

static unsigned
family_named(const char *name)
{
	if (strcmp(name, "gc") == 0 || strcmp(name, "generalcategory") == 0)
		return UNICODE_CATEGORY;
	if (strcmp(name, "sc") == 0 || strcmp(name, "script") == 0)
		return UNICODE_SCRIPT;
	if (strcmp(name, "scx") == 0 || strcmp(name, "scriptextensions") == 0)
		return UNICODE_EXTENDED_SCRIPT;
	return 0;
}

bool
unicode_property(const char *name, size_t length, struct charset *set)
{
	const char *end = name + length, *sign = name;
	char key[NAME_SIZE];
	unsigned family;

	while (sign < end && *sign != '=' && *sign != ':')
		sign++;
	if (!loosen(name, sign, key))
		return false;
	if (sign == end) /* \p{digit} and \p{punct} are classes before they are categories */
		return find_set(key, UNICODE_CLASS, set) ||
		       find_set(key, UNICODE_CATEGORY | UNICODE_EXTENDED_SCRIPT | UNICODE_BINARY,
		                set);
	family = family_named(key);
	return loosen(sign + 1, end, key) && find_set(key, family, set);
}

const struct charset *
charset_word(bool bytes)
{
	static const struct code_range ascii[] = {
		{ '0', '9' }, { 'A', 'Z' }, { '_', '_' }, { 'a', 'z' }
	};
	static const struct charset sets[] = { WORD_SET, { ascii, COUNT_OF(ascii) } };

	return &sets[bytes];
}

static size_t
cases_before(uint32_t code)
{
	size_t low = 0, high = COUNT_OF(cases);

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (cases[middle].code < code)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct unicode_case *
unicode_cases(struct code_range range, size_t *count)
{
	size_t first = cases_before(range.first);

	*count = cases_before(range.last + 1) - first;
	return cases + first;
}

static struct unicode_case
case_of(uint32_t code)
{
	size_t row = cases_before(code);

	if (row < COUNT_OF(cases) && cases[row].code == code)
		return cases[row];
	return (struct unicode_case){ code, code, code, code, code };
}

uint32_t
unicode_next_case(uint32_t code)
{
	return case_of(code).next;
}

uint32_t
charset_fold(uint32_t code, bool bytes)
{
	if (bytes || code < 0x80)
		return code - 'A' < 26 ? code - 'A' + 'a' : code;
	return case_of(code).fold;
}

uint32_t
rx_to_upper(uint32_t code)
{
	if (code < 0x80)
		return code - 'a' < 26 ? code - 'a' + 'A' : code;
	return case_of(code).upper;
}

uint32_t
rx_to_lower(uint32_t code)
{
	return code < 0x80 ? charset_fold(code, true) : case_of(code).lower;
}

int
rx_width(uint32_t code)
{
	static const struct charset unprintable = UNPRINTABLE_SET, zero_width = ZERO_WIDTH_SET,
	                            wide = WIDE_SET;

	if (code >= ' ' && code <= '~')
		return 1;
	if (charset_has(&unprintable, code))
		return -1;
	if (charset_has(&zero_width, code))
		return 0;
	return charset_has(&wide, code) ? 2 : 1;
}
