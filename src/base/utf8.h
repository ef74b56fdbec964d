/*
 * utf8.h: characters as tagrep reads them. A byte that is not part of valid UTF-8 is a *stray*: one
 * character, with the code point of its Windows-1252 reading. So decoding never fails.
 */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { UTF8_LONGEST = 4, UNICODE_LAST = 0x10FFFF };

/* The byte order mark, U+FEFF. */
#define UTF8_BOM "\xEF\xBB\xBF"
enum { UTF8_BOM_SIZE = sizeof UTF8_BOM - 1 };

/* A stray is the only character of width 1 with a code past ASCII. */
struct character {
	uint32_t code;
	uint32_t width;
};

struct character utf8_decode_long(const char *at, const char *end);

/* Whether a character of two bytes starts at `at`, and if so, its code point. */
static inline bool
utf8_starts_pair(const char *at, const char *end)
{
	return (uint8_t)at[0] - 0xC2U < 0xE0 - 0xC2 && end - at >= 2 && (at[1] & 0xC0) == 0x80;
}

static inline uint32_t
utf8_pair_code(const char *at)
{
	return ((uint32_t)at[0] & 0x1F) << 6 | ((uint32_t)at[1] & 0x3F);
}

/* The character that starts at `at`, which is before `end`. */
static inline struct character
utf8_decode(const char *at, const char *end)
{
	uint32_t lead = (uint8_t)at[0];

	if (lead < 0x80)
		return (struct character){ lead, 1 };
	if (utf8_starts_pair(at, end))
		return (struct character){ utf8_pair_code(at), 2 };
	return utf8_decode_long(at, end);
}

/* As utf8_decode, but if `bytes` is set then each byte is a character. */
static inline struct character
utf8_decode_unless(bool bytes, const char *at, const char *end)
{
	return bytes ? (struct character){ (uint8_t)*at, 1 } : utf8_decode(at, end);
}

/* Where the text goes on after the BOM at `at`; or `at`, if there is none. */
static inline const char *
utf8_skip_bom(const char *at, const char *end)
{
	return end - at >= UTF8_BOM_SIZE && memcmp(at, UTF8_BOM, UTF8_BOM_SIZE) == 0
	           ? at + UTF8_BOM_SIZE
	           : at;
}

/* Where a line's content starts: after any NULs that a crash left before it, and after a BOM. */
static inline const char *
utf8_skip_lead(const char *at, const char *end)
{
	while (at < end && *at == '\0')
		at++;
	return utf8_skip_bom(at, end);
}

/* The character that ends at `at`, which is after `begin` and not inside a character. */
struct character utf8_decode_before(const char *begin, const char *at);

/* The start of the character that holds the byte at `at`. */
const char *utf8_align(const char *begin, const char *at, const char *end);

/* Writes up to UTF8_LONGEST bytes, and returns how many. */
size_t utf8_encode(uint32_t code, char *to);

/* The code point of a stray byte, 0x80 to 0xFF. */
uint32_t utf8_stray_code(uint8_t byte);

#endif
