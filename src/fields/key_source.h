/* key_source.h: JSON and logfmt lines as sources of fields. A field is a key, of any name. */
#ifndef FIELDS_KEY_SOURCE_H
#define FIELDS_KEY_SOURCE_H

#include "fields/source.h"

enum key_syntax { KEYS_OF_JSON, KEYS_OF_LOGFMT };

/* With `one_subject`, each text is one record. */
struct field_source *key_source_new(enum key_syntax, bool one_subject);

#endif
