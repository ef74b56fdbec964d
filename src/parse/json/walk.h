/*
 * walk.h: the general parser. It checks the lines of an index (index.h), whatever their keys and
 * the order of those, and finds the values of the wanted ones.
 *
 * A parser that reads one line at a time spends most of its time on branches that the CPU cannot
 * predict: whether a value is a string, whether a key is wanted, whether an object ends. Here each
 * kind of token has a *queue* of the lines that have one next, and a loop reads that token for all
 * those lines. The byte after a token is the index of the line's next queue, which takes no branch.
 *
 *	        +--> KEY ------+--> STRING --+
 *	OPEN ---+              +--> BARE ----+--> KEY, ELEMENT or CLOSE
 *	        +--> ELEMENT --+--> OPEN
 *
 * The walker never accepts an invalid line, but it gives up on a few valid ones: those that nest
 * more than 31 deep, and those that repeat a key under which a wanted one may be nested.
 */
#ifndef PARSE_JSON_WALK_H
#define PARSE_JSON_WALK_H

#include "parse/json/index.h"
#include "parse/json/names.h"
#include "parse/keys.h"

enum json_queue {
	QUEUE_ELEMENT, /* of an array. The last bit of a nesting, below, is this or QUEUE_KEY */
	QUEUE_KEY,
	QUEUE_CLOSE,
	QUEUE_BARE, /* a number or a word */
	QUEUE_STRING,
	QUEUE_OPEN,
	JSON_QUEUES
};

/* A set of keys, by their hashes. It may seem to hold a key that was never added. */
enum { JSON_FILTER_BITS = 10, JSON_FILTER_SIZE = 1 << JSON_FILTER_BITS };

struct json_key_filter {
	bool has[JSON_FILTER_SIZE];
};

/* The place of a padded key in a filter. */
static ALWAYS_INLINE size_t
json_filter_slot(const char *key, size_t size)
{
	uint64_t head = load_word(key) & load_word(chunk_mask(size));

	return (size_t)((head + size) * 0x9E3779B97F4A7C15U >> (64 - JSON_FILTER_BITS));
}

/* Where each line has the value of one key_node, as written. The end is 0 if it has none. */
struct json_values {
	uint32_t starts[JSON_INDEX_LINES], ends[JSON_INDEX_LINES];
	const struct key_node *outers[JSON_INDEX_LINES]; /* for an array or object: what holds it */
};

enum { IN_NOTHING = 1, IN_OUTER_OBJECT = 3 }; /* two nestings, as defined below */

struct json_walker {
	/* Each of these lists holds the numbers of some lines. */
	uint32_t *tails[JSON_QUEUES], queues[JSON_QUEUES][JSON_INDEX_LINES];
	uint32_t candidates[JSON_INDEX_LINES]; /* their last key may lead to a wanted one */

	/* The rest is by line. */
	uint32_t cursors[JSON_INDEX_LINES]; /* how far it has been read */
	uint32_t key_starts[JSON_INDEX_LINES], key_ends[JSON_INDEX_LINES];     /* of the last key */
	uint32_t value_starts[JSON_INDEX_LINES], value_ends[JSON_INDEX_LINES]; /* likewise */

	/*
	 * A *nesting* is a 1, followed by a bit for each open bracket, which is set for an
	 * object's. The *parent* is the innermost open array or object that has a node.
	 */
	uint32_t nestings[JSON_INDEX_LINES], parent_nestings[JSON_INDEX_LINES];
	const struct key_node *parents[JSON_INDEX_LINES];
	bool has_repeated_parent[JSON_INDEX_LINES];

	struct json_values *values; /* by the number of the node */
	struct json_names *names;   /* NULL unless names are watched */
	struct buffer key;          /* a key with its escapes undone */
};

#endif
