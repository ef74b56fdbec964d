#include "regex/simd/char_class.h"

#include "base/array.h"
#include "base/utf8.h"

static enum wide_members
wide_members_of(const struct charset *set, bool bytes)
{
	const struct charset *any = charset_any(bytes);
	struct code_range range = { 0x80, any->ranges[any->count - 1].last };
	struct charset wide = { &range, 1 };

	return charset_includes(set, &wide)   ? WIDE_ALL
	       : charset_overlaps(set, &wide) ? WIDE_SOME
	                                      : WIDE_NONE;
}

void
char_class_init(struct char_class *class, const struct charset *set, bool bytes,
                struct line_enders enders)
{
	enum wide_members wide = wide_members_of(set, bytes);
	uint32_t end = wide == WIDE_SOME ? TWO_BYTE_CODES : 0x80;

	*class = (struct char_class){ set, bytes, wide, .plain = shufti_of_wide(wide == WIDE_ALL) };
	for (size_t i = 0; i < set->count && set->ranges[i].first < end; i++) {
		for (uint32_t code = set->ranges[i].first;
		     code <= MIN(set->ranges[i].last, end - 1); code++) {
			if (is_line_ender(enders, code))
				continue;
			shufti_add(code < 0x80 ? &class->plain : &class->pages[code / 128],
			           code % 128);
			bits_add(class->codes, code);
		}
	}
	for (size_t i = 0x80 / 64; wide == WIDE_ALL && i < COUNT_OF(class->codes); i++)
		class->codes[i] = UINT64_MAX;
}

void
char_class_decode(const struct char_class *class, const char *at, const char *end, uint64_t wide,
                  struct class_bits *bits, struct chunk_carry *carry)
{
	enum { SEVERAL = 3 };

	for (unsigned i, pairs = 0;
	     wide != 0 && at + (i = (unsigned)__builtin_ctzll(wide)) < end;) {
		struct character character = utf8_decode_unless(class->bytes, at + i, end);
		uint64_t all = ((uint64_t)1 << character.width) - 1;
		uint64_t in_class = char_class_has(class, character.code) ? all : 0;

		bits->members |= in_class << i;
		bits->inner |= (all - 1) << i;
		carry->bytes |= all >> 1 >> (63 - i);
		carry->members |= in_class >> 1 >> (63 - i);
		if (character.width == 2 && ++pairs >= SEVERAL)
			carry->page = character.code / 128;
		wide &= ~(all << i);
	}
}
