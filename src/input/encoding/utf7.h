/* utf7.h: UTF-7 (RFC 2152) to UTF-8, a byte at a time. */
#ifndef INPUT_ENCODING_UTF7_H
#define INPUT_ENCODING_UTF7_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF7_END = -1, UTF7_MOST = 8 };

/* Zeroed, it is at the start of a text. */
struct utf7_state {
	bool shifted, empty; /* it is in a run of base64; that run has no digit yet */
	uint32_t bits, bit_count;
	uint32_t high_surrogate; /* 0 if none is waiting */
	bool damaged;            /* a U+FFFD has been written */
};

/* Takes a byte or UTF7_END, writes up to UTF7_MOST bytes, and returns their end. */
char *utf7_decode(struct utf7_state *, int byte, char *out);

#endif
