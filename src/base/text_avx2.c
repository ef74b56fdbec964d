/* text_avx2.c: the terminator_finder on vectors of 32 bytes. */
#include "base/cpu.h"

#ifdef CPU_X86
#define VECTOR_AVX2
#include "base/text_loop.h"

VEC_TARGET size_t
text_find_terminators_avx2(const struct text *text, const char *at, struct span *lines, size_t most)
{
	return find_terminators(text, at, lines, most);
}
#endif
