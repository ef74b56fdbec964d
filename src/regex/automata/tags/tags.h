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

/* A match is an array of registers, which a TDFA extends. A tag is its register's number. */
union tag_register {
	const char *at; /* NULL if unset */
	size_t number;
};

enum {
	REG_UNSET,   /* always zero */
	REG_HERE,    /* scratch: the position before the symbol being read */
	REG_NEXT,    /* scratch: the position after that symbol */
	REG_SPARE,   /* scratch */
	REG_PATTERN, /* which pattern matched, if there are several */
	REG_HISTORY, /* the last node of the match's history, if one is kept */
	FIRST_TAG,
};

/* To find a mark, go back from the tag of the mark `base` by `characters`, then by `back` bytes. */
struct tag_base {
	uint32_t base; /* the mark that has the tag; it may be this mark itself */
	uint32_t characters, back;
	/* For a mark that is its own base: how many characters later its tag is set. */
	uint32_t delay;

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
	uint32_t fixed;    /* how many marks are fixed on another, and have no tag */
	bool history;      /* the history of some group is kept */
	bool counts_characters; /* some mark's `characters` is not 0 */
};

/* Where a match's registers have one end of a group: before a tag, as in struct tag_base. */
struct tag_offset {
	uint32_t tag, back, characters;
};

#define NO_GROUP UINT32_MAX

/* Ties a field to one group of a pattern. With NO_GROUP, `open` and `close` are at REG_UNSET. */
struct field_binding {
	uint32_t field, group;
	struct tag_offset open, close;
	/* An earlier binding has the same field; the group that was set last counts. */
	bool shares_field;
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

/* The first register for which each configuration of an automaton has a value of its own. */
static inline uint32_t
tags_first_register(const struct tag_layout *tags)
{
	return tags->history ? REG_HISTORY : FIRST_TAG;
}

#endif
