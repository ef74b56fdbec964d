/* draw.h: automata in Graphviz's language, in the notation of Borsotti and Trafimovich. */
#ifndef REGEX_AUTOMATA_DRAW_DRAW_H
#define REGEX_AUTOMATA_DRAW_DRAW_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/draw/dot.h"

void draw_tnfa(const struct dot_writer *, const struct tnfa *);
void draw_dfa(const struct dot_writer *, const struct dfa *);

#endif
