/* transliteration.h: the y command. */
#ifndef SED_TRANSLITERATION_H
#define SED_TRANSLITERATION_H

#include "base/arena.h"
#include "base/buffer.h"

struct transliteration;

/* The result is in the arena. NULL if the two lists have different numbers of characters. */
struct transliteration *transliteration_new(struct arena *, const struct buffer *from,
                                            const struct buffer *to, bool bytes);

/* Appends the text with its characters mapped. */
void transliterate(const struct transliteration *, const char *at, const char *end,
                   struct buffer *out);

#endif
