/*
 * shapes.h: reads lines quickly if earlier ones had the same shape, as most in a log do.
 *
 * A line's *leaves* are its values other than objects; an array is one leaf, whatever it holds, and
 * a string's quotes are not part of it. Its *shape* is the literal text around the leaves, so
 * {"a":1,"b":{"c":"x"}} has the three *steps*
 *
 *	{"a":  LEAF    ,"b":{"c":"  LEAF    "}}
 *
 * Any valid leaves make a valid object of that shape, with the same keys in the same places. So a
 * line needs only a vector comparison for each literal and a check of each leaf; no key is looked
 * up. The known shapes form a trie of steps.
 *
 * Each step is run over all the lines of an index before the next one. The lines do not wait for
 * each other, so the CPU works on several at once, and a step's branches go the same way for all.
 * The lines that a step does not match go on together to its alternative. An access log as JSON
 * takes 250 instructions a line in this way, against 1,200 in the general parser.
 *
 * A dozen optional keys make thousands of shapes. Such a log gets *loose* shapes, which spell out
 * only the keys that are wanted or that nearly all lines have. A member is an *other member* if its
 * key is none of those and has no escape, and its value is no array or object. A run of them is one
 * leaf, which the walker checks. So if x and y are optional, {"x":1,"y":"z","a":2} has the steps
 *
 *	{  OTHERS    "a":  LEAF    }
 */
#ifndef PARSE_JSON_SHAPES_H
#define PARSE_JSON_SHAPES_H

#include "parse/json/walk.h"

enum { JSON_MOST_STEPS = 512 };

/* A place in every line of a shape: so many bytes after the start of a step's literal. */
struct json_position {
	uint32_t step, offset;
};

enum json_leaf {
	LEAF_NONE,
	LEAF_STRING,
	LEAF_BARE, /* a number or a word */
	LEAF_ARRAY,
	LEAF_OTHERS, /* from the quote of a key to that of a later one, or to the closing brace */
};

/* Where the lines of a shape have the value of a wanted key, as written. */
struct json_binding {
	bool is_present;
	struct json_position start, end;
};

struct json_step {
	struct json_step *next;        /* the first step to try after the leaf */
	struct json_step *alternative; /* the step to try if this one does not match */
	struct json_binding *bindings; /* in a last step: one for each wanted key, in order */
	enum json_leaf leaf;           /* LEAF_NONE in a last step */
	uint32_t size;
	char literal[]; /* padded for a vector */
};

/* A zeroed trie is empty and ready. Its size is bounded. */
struct json_shapes {
	struct json_step *first;
	struct json_key_filter *spelled; /* the keys that loose shapes spell out; else NULL */
	struct arena arena;
};

/* Some lines of the index, which have all come to one step. */
struct json_group {
	const struct json_step *step; /* NULL if no known shape is theirs */
	size_t level;                 /* how many steps they have passed */
	struct json_lines lines;
};

/* The lines of an index, sorted by their shapes. */
struct json_match {
	struct json_group groups[JSON_INDEX_LINES]; /* each at a last step, or at none */
	size_t group_count;
	size_t cost; /* of the match, in the units below */

	uint8_t lines[JSON_INDEX_LINES];                        /* what the groups point into */
	uint32_t starts[JSON_MOST_STEPS + 1][JSON_INDEX_LINES]; /* of literals, by level and line */
};

/* What work costs, in units of about 15 instructions. A mispredicted branch counts as 4. */
enum {
	COST_OF_LOOP = 7,    /* to start and end a loop over the lines of a group */
	COST_OF_SIFTING = 1, /* to compare one line with the head of a literal */
	COST_OF_STEP = 2,    /* to run a step on one line */
	COST_OF_WALKING = 6, /* for the walker to read as much of one line as a step does */
	COST_OF_OTHERS = 6 * COST_OF_LOOP, /* for the loops over a run of other members */
	COST_OF_LEARNING = 250,            /* to add a shape */
};

/* Adds the shape of a line that the walker has accepted, if there is room for it. */
void json_shapes_add(struct json_shapes *, const struct json_index *, size_t line,
                     const struct keyset *, const struct json_walker *);

/* Has an empty trie take loose shapes. The lines of the index show which keys are usual. */
void json_shapes_loosen(struct json_shapes *, const struct json_index *, const struct keyset *);

void json_shapes_free(struct json_shapes *);

/* Moves the lines whose offset is not 0 to the front, in order, and returns how many they are. */
size_t json_partition(struct json_lines, const uint32_t *offsets);

#endif
