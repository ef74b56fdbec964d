/*
 * formula.h: the literals that a line must have for a rule to match in it, as in RE2's
 * FilteredRE2. The *formula* is an AND of *clauses*, each an OR of *atoms*. For
 * (iPad|iPhone).*Safari/\d it is (ipad OR iphone) AND safari/.
 */
#ifndef REGEX_RULES_FILTER_FORMULA_H
#define REGEX_RULES_FILTER_FORMULA_H

#include "base/array.h"
#include "regex/hir/hir.h"

/*
 * An atom has from 3 to 8 keys (see flat_line.h) in one word, the first in the lowest byte. A
 * longer literal gives a clause for each of its pieces.
 */
enum { SHORTEST_ATOM = 3, LONGEST_ATOM = 8 };

/* The atoms of each clause in turn, with a 0 after each clause. */
typedef ARRAY(uint64_t) literal_formula;

/* Overwrites the formula; it is empty if nothing is required. False if memory is short. */
bool formula_of_tree(literal_formula *, const struct hir *, bool bytes);

static inline unsigned
atom_length(uint64_t atom)
{
	return LONGEST_ATOM - (unsigned)__builtin_clzll(atom) / 8;
}

#endif
