/* loops_plain.c: the loops on the plain C form of their vectors, for tests. */
#include "regex/exec/lanes/lanes_loop.h"

const struct lane_loops lane_loops_plain = { classify, step, list_events, replay, read_spans };
