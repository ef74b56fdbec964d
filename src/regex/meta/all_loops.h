/* all_loops.h: every vector loop, for the instruction set that the including file has chosen. */
#ifndef REGEX_META_ALL_LOOPS_H
#define REGEX_META_ALL_LOOPS_H

#include "regex/exec/backtrack/start_filter_loop.h"
#include "regex/exec/columns/starts_loop.h"
#include "regex/exec/columns/steps_loop.h"
#include "regex/exec/literal/class_runs_loop.h"
#include "regex/exec/tdfa/table_loop.h"
#include "regex/prefilter/teddy_loop.h"

#define ALL_LOOPS(name)                                                                            \
	{                                                                                          \
		name, run_table, run_prefilter, list_runs, filter_starts, fill_bitmap,             \
		    find_starts, match_rows, run_vector_step                                       \
	}

#endif
