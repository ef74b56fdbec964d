/* factor.h: makes a trie of a long choice. */
#ifndef REGEX_AUTOMATA_FACTOR_H
#define REGEX_AUTOMATA_FACTOR_H

#include "regex/automata/tree.h"

/* A tree that matches as the AST_CHOICE node does, which it may use up. NULL: no memory. */
struct node *factor_choice(struct arena *, struct node *);

#endif
