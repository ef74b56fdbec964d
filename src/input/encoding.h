/* encoding.h: the encoding of an input, from --encoding and its first bytes. */
#ifndef INPUT_ENCODING_H
#define INPUT_ENCODING_H

#include "input/detect.h"
#include "input/input.h"

/* VERDICT_YES, with an iconv name, if the input must be decoded. */
enum verdict encoding_detect(const struct input_options *, struct head, const char **encoding);

#endif
