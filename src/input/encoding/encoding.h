/* encoding.h: the encoding of an input, from --encoding and its first bytes. */
#ifndef INPUT_ENCODING_ENCODING_H
#define INPUT_ENCODING_ENCODING_H

#include "input/block.h"
#include "input/file/detect.h"

/*
 * A stand-in for the encoding of a file that may be UTF-16 or UTF-32, and so must not be edited. A
 * decoder for it only reports that fault.
 */
extern const char encoding_in_doubt[];

/* VERDICT_YES, with an iconv name, if the input must be decoded. */
enum verdict encoding_detect(const struct input_options *, struct head, const char **encoding);

#endif
