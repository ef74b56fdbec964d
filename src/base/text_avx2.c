/* text_avx2.c: the loop of text_loop.h on vectors of 32 bytes. */
#include "base/cpu.h"
#include "base/text.h"

#ifdef CPU_X86
#define VECTOR_AVX2
#include "base/text_loop.h"

VEC_TARGET size_t
text_count_line_ends_avx2(const struct text *text, const char *from, const char *to)
{
	return count_line_ends(text, from, to);
}
#endif
