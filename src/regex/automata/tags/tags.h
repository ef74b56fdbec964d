/*
 * tags.h: which ends of which groups get a tag, and where every engine leaves its result.
 *
 * Group g has two *marks*: 2g where it opens and 2g + 1 where it closes. A mark that always lies
 * the same number of bytes before another is *fixed* on that one and needs no tag of its own: in
 * (\d\d):(\w+) only the last two do (Borsotti and Trafimovich 2022, section 3). A tag is set at
 * its mark, unless points.c has moved it to a later point.
 */
#ifndef REGEX_AUTOMATA_TAGS_TAGS_H
#define REGEX_AUTOMATA_TAGS_TAGS_H

#include "regex/hir/lower.h"

/*
 * A match is an array of registers, which a TDFA's registers extend. A tag is its register's
 * number.
 */
union tag_register {
	const char *at; /* NULL if unset */
	size_t number;
};

enum {
	REG_UNSET,   /* always zero */
	REG_HERE,    /* scratch: the position before the symbol being read */
	REG_NEXT,    /* and after it */
	REG_SPARE,   /* scratch */
	REG_PATTERN, /* which pattern matched, if there are several */
	REG_HISTORY, /* the last node of the match's history, if one is kept */
	FIRST_TAG,
};

/* To find a mark, go back from the tag of the mark `base` by `characters`, then by `back` bytes. */
struct tag_base {
	uint32_t base; /* it may be the mark itself */
	uint32_t characters, back;
	uint32_t
	    delay; /* of a mark that is its own base: its tag is set so many characters later */
	bool used;
	bool movable; /* it is its own base, and stands in only one place of the pattern */
};

/* A pattern, ready for the TNFA. */
struct tnfa_pattern {
	struct hir *tree;
	const uint8_t *uses;
	uint32_t group_count;
	struct tag_base *bases; /* by mark; from tags_assign */
};

struct tag_layout {
	uint32_t *of_mark; /* a mark's tag, if it has one; else that of the next mark that has */
	uint32_t keep;     /* the tag of \K, or REG_UNSET */
	uint32_t end;      /* one past the last tag */
	uint32_t fixed;    /* how many marks do without */
	bool history;      /* some group's is kept */
	bool counts_characters; /* some mark's `characters` is not 0 */
};

/* Where a match's registers have one end of a group: before a tag, as in struct tag_base. */
struct tag_offset {
	uint32_t tag, back, characters;
};

#define NO_GROUP UINT32_MAX

/* Group `group` of a pattern is the field. With NO_GROUP, both places are REG_UNSET. */
struct field_binding {
	uint32_t field, group;
	struct tag_offset open, close;
	bool
	    shares_field; /* an earlier binding is of the same field, and the one set last counts */
};

/* The layout of an automaton without tags. */
const struct tag_layout *tags_none(void);

/*
 * Fills in the layout and each pattern's `bases`. Without `fix`, every mark that is used has its
 * own tag, at its own place. False if memory is short.
 */
bool tags_assign(struct tag_layout *, struct arena *, struct tnfa_pattern *, size_t count,
                 bool fix);

/* Where a match of the pattern has a mark; at REG_UNSET if the mark is not used. */
struct tag_offset tags_offset(const struct tag_layout *, const struct tnfa_pattern *, size_t mark);

/* The first of the registers that each configuration of an automaton has values of its own for. */
static inline uint32_t
tags_first_register(const struct tag_layout *tags)
{
	return tags->history ? REG_HISTORY : FIRST_TAG;
}

#endif
