/* draw.h: automata in Graphviz's language, in the notation of Borsotti and Trafimovich. */
#ifndef REGEX_AUTOMATA_DRAW_H
#define REGEX_AUTOMATA_DRAW_H

#include "regex/automata/dfa.h"

struct dot_writer {
	void (*write)(void *context, const char *piece);
	void *context;
	bool bytes;                           /* the last character is 0xFF */
	const struct field_binding *bindings; /* for the caption */
	size_t binding_count;
};

void draw_tnfa(const struct dot_writer *, const struct tnfa *);
void draw_dfa(const struct dot_writer *, const struct dfa *);

#endif
