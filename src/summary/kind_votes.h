/* kind_votes.h: masks the words that comparing all texts shows to be values. */
#ifndef SUMMARY_KIND_VOTES_H
#define SUMMARY_KIND_VOTES_H

#include "base/arena.h"
#include "summary/kind_tokens.h"
#include "summary/mask.h"

/*
 * Puts a wildcard in each place (kind_places.h) that reaches its quorum. A text that changes is
 * pointed at a copy in the arena. Returns whether any did. `reading` is scratch space.
 */
bool kind_mask_by_votes(struct kind_text *texts, size_t count, struct kind_reading *reading,
                        struct arena *copies);

#endif
