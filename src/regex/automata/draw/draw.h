/* draw.h: automata in Graphviz's language, and the pieces (dot.c) that drawings are made of. */
#ifndef REGEX_AUTOMATA_DRAW_DRAW_H
#define REGEX_AUTOMATA_DRAW_DRAW_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/nfa/alphabet.h"
#include "regex/automata/tags/tags.h"

struct dot_writer {
	void (*write)(void *context, const char *piece);
	void *context;
	bool bytes;                           /* the last character is 0xFF */
	const struct field_binding *bindings; /* for the caption */
	size_t binding_count;
};

/* Both use the notation of Borsotti and Trafimovich. */
void draw_tnfa(const struct dot_writer *, const struct tnfa *);
void draw_dfa(const struct dot_writer *, const struct dfa *);

/* Opens a graph, with a node called `start`. */
void dot_begin(const struct dot_writer *, const char *name);

/* Closes it, with a caption that says which tags give each group, each between the two strings. */
void dot_end(const struct dot_writer *, const char *before_tag, const char *after_tag);

/* Writes a short piece, as printf would. */
void dot_say(const struct dot_writer *, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* One of the alphabet's sets, as a class. */
void dot_say_set(const struct dot_writer *, const struct alphabet *, uint32_t set);

/* The symbols s for which arcs[s] is `arc`, as a class; `edge` stands for the line's edge. */
void dot_say_symbols(const struct dot_writer *, const struct alphabet *, const uint32_t *arcs,
                     uint32_t arc, char edge);

/* A mark, as "(1" or "1)"; and a list of them as it is added to a history. */
void dot_say_mark(const struct dot_writer *, uint32_t mark);
void dot_say_marks(const struct dot_writer *, const struct interned *list);

/* The papers count tags from 1. */
static inline uint32_t
dot_tag_number(uint32_t tag)
{
	return tag - FIRST_TAG + 1;
}

#endif
