/*
 * shapes.h: reads a line quickly if an earlier one had the same shape, as most in a log do.
 *
 * A line's *leaves* are its values other than objects; an array is one leaf, whatever it holds. Its
 * *shape* is the literal text around them, so {"a":1,"b":{"c":"x"}} has the three *steps*
 *
 *	{"a":  LEAF    ,"b":{"c":  LEAF    }}
 *
 * Any valid leaves make a valid object of that shape, with the same keys in the same places. So a
 * line needs only a vector comparison for each literal and a check of each leaf; no key is looked
 * up. The known shapes form a trie of steps, so a log that mixes shapes is still read in one pass.
 * The trie has a bounded size, and starts afresh when it has had to turn many shapes away.
 *
 * On an access log as JSON, of 310 bytes a line, a Zen 5 takes 66 ns a line with AVX2 and 83 with
 * SSE2, against 190 for a full parse.
 *
 * No shape holds a CR or an LF, so a match never runs past the end of a line.
 */
#ifndef PARSE_JSON_SHAPES_H
#define PARSE_JSON_SHAPES_H

#include "parse/keys.h"

enum { JSON_MOST_LEAVES = 512 };

/* A place in every line of a shape: so many bytes after the start of a step's literal. */
struct json_position {
	uint32_t step, offset;
};

/* Where the lines of a shape have the value of a wanted key. */
struct json_binding {
	size_t index; /* the key's, as given to keyset_add */
	bool present;
	struct json_position start, end;
};

struct json_step {
	struct json_step *next;        /* the first step to try after the leaf */
	struct json_step *alternative; /* the step to try if this one does not match */
	struct json_binding *bindings; /* only in a shape's last step, which has no leaf */
	uint32_t depth;                /* how many objects are open at the leaf */
	uint32_t lanes;                /* a bit for each of the literal's first 32 bytes */
	uint32_t size;
	char literal[]; /* padded for a vector */
};

struct json_leaf {
	struct span text;
	size_t depth;
};

/* A line as the trie has read it. */
struct json_match {
	const char *end;                          /* past the closing brace */
	bool escaped;                             /* a leaf that is a string has an escape */
	const char *starts[JSON_MOST_LEAVES + 1]; /* of each step's literal */
};

/* A zeroed trie is empty and ready. */
struct json_shapes {
	struct json_step *first;
	struct arena arena;
	size_t refused; /* shapes that there was no room for */
};

/*
 * Adds the shape of a valid object. Returns its `count` zeroed bindings for the caller to fill, or
 * NULL if the shape is not taken.
 */
struct json_binding *json_shapes_add(struct json_shapes *, struct span object,
                                     const struct json_leaf *, size_t leaf_count, size_t count);

void json_shapes_free(struct json_shapes *);

/* If [start, end) starts with a valid object of a known shape, its bindings; else NULL. */
typedef const struct json_binding *json_matcher(const struct json_shapes *, const char *start,
                                                const char *end, struct json_match *);

/* The fastest matcher that this CPU can run, or the one for the machine's base vectors. */
json_matcher *json_shapes_matcher(bool wide_vectors);

/* For the matchers. */

json_matcher json_shapes_match_avx2;

/* The end of the array at `start`, inside `depth` objects; NULL unless valid and on one line. */
const char *json_shapes_array_end(const char *start, const char *end, size_t depth);

#endif
