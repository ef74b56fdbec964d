/* loops.h: chooses among the copies of the vector loops, of which each instruction set has one. */
#ifndef REGEX_META_LOOPS_H
#define REGEX_META_LOOPS_H

#include "base/cpu.h"
#include "regex/exec/loops.h"

extern const struct simd_loops loops_avx2, loops_narrow;

/* `without` is a sum of enum rx_without. */
const struct simd_loops *loops_choose(unsigned without);

#endif
