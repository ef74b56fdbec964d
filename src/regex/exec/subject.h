/*
 * subject.h: a text as the engines read it, a symbol at a time.
 *
 * This is the engines' one definition of a character and of a line's end, CRLF included.
 * The line end is a symbol like any other, so no loop checks a bound or splits the text into lines.
 * Most bytes map to their symbol by table; the rest are sent to subject_decode.
 */
#ifndef REGEX_EXEC_SUBJECT_H
#define REGEX_EXEC_SUBJECT_H

#include "base/text.h"
#include "base/utf8.h"
#include "regex/automata/nfa/alphabet.h"
#include "regex/regex.h"

#define CODE_EDGE UINT32_MAX /* the line's start or end, as a character */

struct subject {
	struct text text;
	/* Matches start before this: the text's end, plus one if a match may start there. */
	const char *limit;

	const struct alphabet *alphabet;
	bool bytes, one_subject;
	uint32_t symbol_of[256]; /* a byte's symbol, or alphabet->count if it needs decoding */
};

struct input_symbol {
	uint32_t symbol, width;
};

void subject_init(struct subject *, const struct alphabet *, const struct rx_options *);

/* The character that starts at `at`, and the one that ends there. */
struct character subject_character(const struct subject *, const char *at);
struct character subject_character_before(const struct subject *, const char *at);

/* The position up to `count` characters away, without leaving the line. */
const char *subject_forward(const struct subject *, const char *at, size_t count);
const char *subject_back(const struct subject *, const char *at, size_t count);

/* The nearest position at or before `at` that is not inside a character or a CRLF. */
const char *subject_align(const struct subject *, const char *at);

static inline void
subject_set_text(struct subject *subject, const struct text *text)
{
	bool open = subject->one_subject ||
	            (text->end > text->begin && text_line_end_at(text, text->end - 1) == 0);

	subject->text = *text;
	subject->limit = text->end + open;
}

/* The line from `at` on. */
static inline struct line
subject_rest_of_line(const struct subject *subject, const char *at)
{
	if (subject->one_subject)
		return (struct line){ at, subject->text.end, subject->text.end };
	return text_line_from(&subject->text, at);
}

static inline const char *
subject_line_start(const struct subject *subject, const char *at)
{
	const struct text *text = &subject->text;

	return subject->one_subject ? text->begin : text_line_start(text, text->begin, at);
}

/* Where the search goes on after the line that ends at `end`. */
static inline const char *
subject_next_line(const struct subject *subject, const char *end)
{
	return end + (end < subject->text.end ? text_line_end_at(&subject->text, end) : 1);
}

/* Where the search goes on after the line that holds `at`. */
static inline const char *
subject_line_after(const struct subject *subject, const char *at)
{
	const struct text *text = &subject->text;

	if (subject->one_subject)
		return subject->limit;
	if (*at != text->terminator)
		at = text_line_from(text, at).end;
	return subject_next_line(subject, at);
}

/* As subject_character, for a position inside a line. It makes a call only where a line may end. */
static inline struct character
subject_character_at(const struct subject *subject, const char *at)
{
	if ((uint8_t)*at <= '\r')
		return subject_character(subject, at);
	return utf8_decode_unless(subject->bytes, at, subject->text.end);
}

static inline struct input_symbol
subject_symbol(const struct subject *subject, struct character character)
{
	return (struct input_symbol){ character.code == CODE_EDGE
		                          ? SYMBOL_EDGE
		                          : alphabet_symbol(subject->alphabet, character.code),
		                      character.width };
}

static inline struct input_symbol
subject_decode(const struct subject *subject, const char *at)
{
	if ((uint8_t)*at < 0x80)
		return subject_symbol(subject, subject_character(subject, at));

	struct character character = utf8_decode(at, subject->text.end);

	return (struct input_symbol){ alphabet_symbol(subject->alphabet, character.code),
		                      character.width };
}

static inline struct input_symbol
subject_read(const struct subject *subject, const char *at)
{
	uint32_t symbol = subject->symbol_of[(uint8_t)*at];

	return symbol < subject->alphabet->count ? (struct input_symbol){ symbol, 1 }
	                                         : subject_decode(subject, at);
}

static inline struct input_symbol
subject_read_before(const struct subject *subject, const char *at)
{
	uint32_t symbol =
	    at > subject->text.begin ? subject->symbol_of[(uint8_t)at[-1]] : SYMBOL_EDGE;

	return symbol < subject->alphabet->count
	           ? (struct input_symbol){ symbol, 1 }
	           : subject_symbol(subject, subject_character_before(subject, at));
}

#endif
