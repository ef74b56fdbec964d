/* atomic.h: spells atomic groups without backtracking. */
#ifndef REGEX_AUTOMATA_ATOMIC_H
#define REGEX_AUTOMATA_ATOMIC_H

#include "regex/automata/tree.h"

/* A tree that matches as the AST_ATOMIC node does; that node if none is known; NULL: no memory. */
struct node *atomic_spell_out(struct arena *, struct node *);

#endif
