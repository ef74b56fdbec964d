/*
 * detect.h: what the first bytes of an input say about it.
 *
 * A pipe delivers them piecemeal, so each test may be undecided. Once a test has decided, no
 * further byte would change its verdict, so results do not depend on how the bytes arrive. No test
 * is undecided about ordinary text that holds a whole line.
 */
#ifndef INPUT_FILE_DETECT_H
#define INPUT_FILE_DETECT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum verdict { VERDICT_NO, VERDICT_YES, VERDICT_UNDECIDED };

struct head {
	const char *bytes;
	size_t length;
	bool complete; /* there is no more to see: the input ends, or this is INPUT_HEAD bytes */
	bool stalled;  /* the writer has sent no more so far */
	bool idle;     /* the writer has sent nothing for a while */
};

static inline enum verdict
not_yet(struct head head)
{
	return head.complete ? VERDICT_NO : VERDICT_UNDECIDED;
}

static inline bool
is_ascii_text(uint32_t code)
{
	return (code >= ' ' && code <= '~') || code == '\t' || code == '\n' || code == '\r';
}

enum verdict detect_prefix(struct head, const char *prefix, size_t length);

/* Whether there is a CR but no LF. */
enum verdict detect_lone_cr(struct head);

#endif
