/* lines_avx2.c: the loop of lines.h on vectors of 32 bytes. */
#include "base/cpu.h"
#include "base/lines.h"

#ifdef CPU_X86
#define VECTOR_AVX2
#include "base/lines_loop.h"

VEC_TARGET size_t
lines_find_ends_avx2(const struct text *text, const char **ends, size_t most)
{
	return find_line_ends(text, ends, most);
}
#endif
