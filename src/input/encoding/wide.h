/* wide.h: UTF-16 and UTF-32 that have no BOM. */
#ifndef INPUT_ENCODING_WIDE_H
#define INPUT_ENCODING_WIDE_H

#include "input/file/detect.h"

enum { LATIN_PROOF = 4 }; /* this many Latin-1 units before a line end prove the form */

static inline bool
is_latin(uint32_t code)
{
	return (code >= ' ' && code <= '~') || code == '\t' || (code >= 0xA0 && code <= 0xFF);
}

struct wide_form {
	const char *name; /* for iconv */
	size_t unit;      /* the bytes in a code unit */
	bool big_endian;
};

/* The form with that iconv name, in either case; NULL if there is none. */
const struct wide_form *wide_form_named(const char *name);
const struct wide_form *wide_form_of(size_t unit, bool big_endian);

static inline uint32_t
wide_unit_at(const struct wide_form *form, const char *at)
{
	uint32_t code = 0;

	for (size_t i = 0; i < form->unit; i++)
		code = code << 8 | (uint8_t)at[form->big_endian ? i : form->unit - 1 - i];
	return code;
}

struct wide_guess {
	const struct wide_form *form;
	bool certain; /* no text in another encoding would look like that */
};

/* Whether the head is UTF-16 or UTF-32. Fills in the guess if the verdict is yes. */
enum verdict wide_detect(struct head, struct wide_guess *);

/* Whether any of a complete head may be UTF-16 or UTF-32, though wide_detect says no. */
bool wide_is_possible(struct head);

/* Whether a line ends in Latin-1 units of that form, at any offset. */
bool wide_holds_a_line(const struct wide_form *, struct head);

/* Whether some of the lines are UTF-16 or UTF-32, as when such a file was appended to another. */
bool wide_is_among(const char *lines, size_t length);

#endif
