/* support.h: masks the words that differ among texts which are otherwise alike. */
#ifndef SUMMARY_KINDS_SUPPORT_H
#define SUMMARY_KINDS_SUPPORT_H

#include "base/arena.h"
#include "summary/kinds/mask.h"
#include "summary/kinds/tokens.h"

/*
 * The *support* of a place (places.h) is the number of texts that have its key. This puts a
 * wildcard in each place whose support reaches its threshold. A text that changes is pointed at a
 * copy in the arena. Returns whether any did. `reading` is scratch space.
 */
bool kind_mask_by_support(struct span *texts, size_t count, struct kind_reading *reading,
                          struct arena *copies);

#endif
