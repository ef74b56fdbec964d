/*
 * pseudonym.h: the modifier :hash. A run has one key, so that a value gets the same pseudonym in
 * every thread, file and template. The key is set before threads start, and only read after.
 */
#ifndef EXPR_MODIFIER_PSEUDONYM_H
#define EXPR_MODIFIER_PSEUDONYM_H

#include "base/buffer.h"

/* Makes the file's bytes the key. False, after a message, if it cannot be read. */
bool pseudonym_load_key(const char *path);

/* Draws a random key, unless there is one. False if this build has no SHA-256. */
bool pseudonym_prepare(void);

/* Appends the first 16 hexadecimal digits of the text's HMAC-SHA-256. */
void pseudonym_write(struct buffer *out, const char *start, const char *end);

#endif
