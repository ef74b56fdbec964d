/* value.h: the type that a log such as JSON gives a value, and where the line spells the value. */
#ifndef BATCH_VALUE_H
#define BATCH_VALUE_H

#include "base/span.h"

enum value_type {
	TYPE_ABSENT, /* the line has no such key, so the value is unset; or it is the line itself */
	TYPE_NULL,   /* the value is unset */
	TYPE_STRING, /* without quotes, and with escapes undone. All of logfmt's values are such */
	TYPE_NUMBER, /* this and the rest are JSON text, as written */
	TYPE_BOOLEAN,
	TYPE_ARRAY,
	TYPE_OBJECT,
};

struct value_detail {
	enum value_type type;
	struct span place; /* where the line spells it, less any quotes; unset if the value is */
};

#endif
