/* points.h: deterministic points, where a tag takes fewer registers than at its mark. */
#ifndef REGEX_AUTOMATA_TAGS_POINTS_H
#define REGEX_AUTOMATA_TAGS_POINTS_H

#include "regex/automata/tags/tags.h"

/*
 * Moves tags to such points, by changing the patterns' `bases`. Call it after tags_assign with
 * `fix`, and before tags_offset and tnfa_build. False if memory is short.
 */
bool points_move_tags(struct tag_layout *, struct tnfa_pattern *, size_t count);

#endif
