/* loops.c: the parser's loops on the machine's base vectors. */
#include "parse/json/loops.h"

#include "parse/json/index_loop.h"
#include "parse/json/shapes_loop.h"

const struct json_loops json_loops_base = { build_index, match_shapes, walk_values };
