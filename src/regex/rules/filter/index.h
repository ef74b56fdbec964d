/*
 * index.h: finds the rules whose formulas a line satisfies, in one pass over it and at a cost
 * that hardly depends on how many rules there are.
 */
#ifndef REGEX_RULES_FILTER_INDEX_H
#define REGEX_RULES_FILTER_INDEX_H

#include "regex/rules/filter/flat_line.h"
#include "regex/rules/filter/formula.h"

typedef ARRAY(uint32_t) rule_numbers;

/* In this file, NULL or false means that memory is short. Once finished, an index is read-only. */
struct rule_index *rule_index_new(void);
void rule_index_free(struct rule_index *);

/* Adds the next rule; they are numbered from 0. One with an empty formula is never found. */
bool rule_index_add(struct rule_index *, const literal_formula *);
bool rule_index_finish(struct rule_index *);

size_t rule_index_atom_count(const struct rule_index *);

/* A finder holds one thread's state for searching an index. */
struct rule_finder *rule_finder_new(const struct rule_index *);
void rule_finder_free(struct rule_finder *);

/* Notes the atoms in a line, or in one piece of it. */
void rule_finder_read(struct rule_finder *, const struct flat_line *);

/* Appends the rules that those atoms satisfy, in no order, and forgets the atoms. */
bool rule_finder_select(struct rule_finder *, rule_numbers *);

#endif
