/* resync.h: how long a character is that iconv cannot decode, so that decoding goes on after it. */
#ifndef INPUT_ENCODING_RESYNC_H
#define INPUT_ENCODING_RESYNC_H

#include <iconv.h>
#include <stdbool.h>
#include <stddef.h>

/* How an encoding lays its characters out in bytes. */
enum byte_layout {
	LAYOUT_SINGLE, /* a byte each, as far as is known */
	LAYOUT_UTF8,
	LAYOUT_SHIFT_JIS,
	LAYOUT_EUC,
	LAYOUT_EUC_JP,
	LAYOUT_EUC_TW,
	LAYOUT_GBK, /* and GB18030 */
	LAYOUT_UHC,
	LAYOUT_JOHAB,
	LAYOUT_BIG5,
	LAYOUT_UTF16LE,
	LAYOUT_UTF16BE,
	LAYOUT_UTF32,

	/* These shift between sets of one byte and of two, and are measured as in a set of two. */
	LAYOUT_ISO2022,
	LAYOUT_EBCDIC,
};

enum byte_layout resync_layout(const char *encoding);

/* Whether a converter to UTF-8 reads UTF-7, which has none of these layouts. Resets it. */
bool resync_is_utf7(iconv_t);

/* Whether the decoder holds a letter back until it has seen that no accent follows. */
bool resync_holds_letters(const char *encoding);

/*
 * The length of the character at `at`, or of its valid beginning if it is damaged. A line end is
 * never counted in. 0 if the length depends on bytes past `end`.
 */
size_t resync_length(enum byte_layout, const char *at, const char *end);

#endif
