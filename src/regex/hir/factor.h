/* factor.h: makes a trie of a long choice. */
#ifndef REGEX_HIR_FACTOR_H
#define REGEX_HIR_FACTOR_H

#include "regex/hir/hir.h"

/* A tree that matches as the AST_CHOICE node does, which it may use up. NULL: no memory. */
struct hir *factor_choice(struct arena *, struct hir *);

#endif
