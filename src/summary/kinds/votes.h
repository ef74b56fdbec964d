/* votes.h: masks the words that comparing all texts shows to be values. */
#ifndef SUMMARY_KINDS_VOTES_H
#define SUMMARY_KINDS_VOTES_H

#include "base/arena.h"
#include "summary/kinds/mask.h"
#include "summary/kinds/tokens.h"

/*
 * Puts a wildcard in each place (places.h) that reaches its quorum. A text that changes is
 * pointed at a copy in the arena. Returns whether any did. `reading` is scratch space.
 */
bool kind_mask_by_votes(struct kind_text *texts, size_t count, struct kind_reading *reading,
                        struct arena *copies);

#endif
