/* draw.h: automata in Graphviz's language, in the notation of Borsotti and Trafimovich. */
#ifndef REGEX_AUTOMATA_DRAW_H
#define REGEX_AUTOMATA_DRAW_H

#include "regex/automata/dfa.h"

struct pen {
	void (*write)(void *context, const char *piece);
	void *context;
	bool bytes;                     /* the last character is 0xFF */
	const struct reading *readings; /* for the caption */
	size_t reading_count;
};

void draw_tnfa(const struct pen *, const struct tnfa *);
void draw_dfa(const struct pen *, const struct dfa *);

#endif
