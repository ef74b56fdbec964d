/* unquote.h: the modifiers that undo escapes. One that is malformed stays as it is. */
#ifndef EXPR_MODIFIER_UNQUOTE_H
#define EXPR_MODIFIER_UNQUOTE_H

#include "base/buffer.h"
#include "regex/regex.h"

/* Drops a pair of " or ' around the text, and undoes JSON's escapes and \xHH. It needs padding. */
void unquote_string(struct buffer *out, struct span text);

/* Undoes %HH. A + stays, since only in a form's query is it a blank. */
void unquote_url(struct buffer *out, struct span text);

#endif
