/* shapes_avx2.c: the json_matcher on vectors of 32 bytes. */
#include "parse/json/shapes.h"

#ifdef __x86_64__
#define VECTOR_AVX2
#include "parse/json/shapes_loop.h"

VEC_TARGET const struct json_binding *
json_shapes_match_avx2(const struct json_shapes *shapes, const char *start, const char *end,
                       struct json_match *match)
{
	return match_shapes(shapes, start, end, match);
}
#endif
