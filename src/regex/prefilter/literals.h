/*
 * literals.h: works out from a HIR the *required literals*: a few short strings, one of which every
 * match holds. Each of their characters may be a set, so /\w\w\w/ is one for a date, and each word
 * is one for -i 'error|fatal'. They may lie anywhere in the match.
 */
#ifndef REGEX_PREFILTER_LITERALS_H
#define REGEX_PREFILTER_LITERALS_H

#include "regex/prefilter/literal_list.h"

/* RX_NONE if some match may hold none. The encodings go into the arena. */
enum rx_status literals_choose(struct required_literals *, struct arena *, const struct hir *,
                               const struct literal_criteria *);

#endif
