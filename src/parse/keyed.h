/* keyed.h: the parser for JSON and logfmt, whose lines name their own fields. */
#ifndef PARSE_KEYED_H
#define PARSE_KEYED_H

#include "parse/parser.h"

enum key_syntax { KEYS_OF_JSON, KEYS_OF_LOGFMT };

struct parser *keyed_parser_new(enum key_syntax, bool by_records);

#endif
