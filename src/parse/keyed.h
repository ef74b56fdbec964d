/* keyed.h: JSON and logfmt lines as sources of fields. A field is a key, of any name. */
#ifndef PARSE_KEYED_H
#define PARSE_KEYED_H

#include "parse/parser.h"

enum key_syntax { KEYS_OF_JSON, KEYS_OF_LOGFMT };

/* With `one_subject`, each text is one record. */
struct field_source *key_source_new(enum key_syntax, bool one_subject);

#endif
