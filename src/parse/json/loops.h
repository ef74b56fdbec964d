/* loops.h: the parser's vector loops, as compiled for one instruction set (see vector.h). */
#ifndef PARSE_JSON_LOOPS_H
#define PARSE_JSON_LOOPS_H

#include "parse/json/compact.h"
#include "parse/json/shapes.h"

struct json_loops {
	/* Fills the index with the first text, which must be within its reach, and some more. */
	void (*build_index)(struct json_index *, const struct span *texts, size_t stride,
	                    size_t count);

	/* Sorts the lines of the index into groups. The walker checks some leaves. */
	void (*match_shapes)(struct json_match *, const struct json_shapes *,
	                     const struct json_index *, struct json_walker *);

	/*
	 * Reads the object that each of the lines has at offsets[line], and replaces that offset
	 * with its end; or with 0, if it is not accepted. The values of the keys below `root` go to
	 * the walker, in which their ends must be 0. Without a root, it reads an array instead.
	 */
	void (*walk_values)(struct json_walker *, const struct json_index *, struct json_lines,
	                    const struct key_node *root, uint32_t *offsets);

	/* Copies all the pending text. False if it gives up on a row, as json_write_row may. */
	bool (*compact_text)(struct json_compactor *);
};

/* The fastest that this CPU can run. */
const struct json_loops *json_loops_fastest(void);

extern const struct json_loops json_loops_base, json_loops_avx2;

#endif
