/* atomic.h: spells atomic groups without backtracking. */
#ifndef REGEX_HIR_ATOMIC_H
#define REGEX_HIR_ATOMIC_H

#include "regex/hir/hir.h"

/* A tree that matches as the AST_ATOMIC node does; that node if none is known; NULL: no memory. */
struct hir *atomic_spell_out(struct arena *, struct hir *);

#endif
