/* detect.c: the simplest tests of an input's first bytes. */
#include "input/file/detect.h"

#include <stdint.h>
#include <string.h>

#include "base/array.h"

enum verdict
detect_prefix(struct head head, const char *prefix, size_t length)
{
	if (memcmp(head.bytes, prefix, MIN(head.length, length)) != 0)
		return VERDICT_NO;
	return head.length >= length ? VERDICT_YES : not_yet(head);
}

enum verdict
detect_lone_cr(struct head head)
{
	if (memchr(head.bytes, '\n', head.length) != NULL)
		return VERDICT_NO;
	if (!head.complete)
		return VERDICT_UNDECIDED;
	return memchr(head.bytes, '\r', head.length) != NULL ? VERDICT_YES : VERDICT_NO;
}
