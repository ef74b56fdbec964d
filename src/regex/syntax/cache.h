/* cache.h: what the parser keeps from one pattern to the next. */
#ifndef REGEX_SYNTAX_CACHE_H
#define REGEX_SYNTAX_CACHE_H

#include "base/intern.h"
#include "regex/regex.h"
#include "regex/syntax/ast.h"

enum { REMEMBERED_CLASSES = 64 };

struct remembered_class {
	struct rx_pattern text; /* the class as it was written, with its brackets */
	bool ignore_case, in_grok;
	const struct charset *set;
};

/*
 * What patterns with the same arena and options can share. A thousand rules then take a third of
 * the memory, and [\w.-] is worked out once for them all. A zeroed one is ready.
 */
struct syntax_cache {
	struct intern_table set_numbers;
	ARRAY(const struct charset *) sets;
	struct ast *literals[2][0x80]; /* by whether case is ignored; NULL until made */
	struct remembered_class classes[REMEMBERED_CLASSES];
};

#endif
