#include "regex/exec/subject.h"

void
subject_init(struct subject *subject, const struct alphabet *alphabet,
             const struct rx_options *options)
{
	subject->alphabet = alphabet;
	subject->bytes = options->bytes;
	subject->one_subject = options->one_subject;
	for (uint32_t byte = 0; byte < 256; byte++)
		subject->symbol_of[byte] =
		    byte < 0x80 || options->bytes ? alphabet->near[byte] : alphabet->count;
	subject->symbol_of['\r'] = alphabet->count;
	subject->symbol_of[(uint8_t)options->terminator] =
	    options->one_subject ? alphabet->count : SYMBOL_EDGE;
}

static struct character
line_end(const struct subject *subject, size_t width)
{
	return (struct character){ subject->one_subject ? (uint8_t)subject->text.terminator
		                                        : CODE_EDGE,
		                   (uint32_t)width };
}

static bool
is_inside_crlf(const struct text *text, const char *at)
{
	return at > text->begin && text_line_end_at(text, at - 1) == 2;
}

struct character
subject_character(const struct subject *subject, const char *at)
{
	if (at >= subject->text.end)
		return (struct character){ CODE_EDGE, 1 };

	size_t width = text_line_end_at(&subject->text, at);

	if (width > 0)
		return line_end(subject, width);
	return utf8_decode_unless(subject->bytes, at, subject->text.end);
}

struct character
subject_character_before(const struct subject *subject, const char *at)
{
	if (at <= subject->text.begin)
		return (struct character){ CODE_EDGE, 1 };
	if (text_line_end_at(&subject->text, at - 1) > 0)
		return line_end(subject, 1 + (size_t)is_inside_crlf(&subject->text, at - 1));
	return subject->bytes ? (struct character){ (uint8_t)at[-1], 1 }
	                      : utf8_decode_before(subject->text.begin, at);
}

const char *
subject_forward(const struct subject *subject, const char *at, size_t count)
{
	for (struct input_symbol next; count-- > 0; at += next.width)
		if ((next = subject_read(subject, at)).symbol == SYMBOL_EDGE)
			break;
	return at;
}

const char *
subject_back(const struct subject *subject, const char *at, size_t count)
{
	for (struct input_symbol last; count-- > 0; at -= last.width)
		if ((last = subject_read_before(subject, at)).symbol == SYMBOL_EDGE)
			break;
	return at;
}

const char *
subject_align(const struct subject *subject, const char *at)
{
	if (is_inside_crlf(&subject->text, at))
		return at - 1;
	return subject->bytes ? at : utf8_align(subject->text.begin, at, subject->text.end);
}
