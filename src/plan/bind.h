/* bind.h: what make.c needs of binding. */
#ifndef PLAN_BIND_H
#define PLAN_BIND_H

#include "plan/plan.h"

/* Adds the message "OPTION: ..." with a caret under the text. Both may be NULL. Returns false. */
bool plan_complain(struct buffer *messages, const char *option, const char *text,
                   const struct error *);

/* The parser of the job's patterns or named format. NULL, with a message, if that is bad. */
struct parser *bind_open_parser(const struct plan *, struct buffer *messages);

/* Takes over the parser, which is NULL for lines of no known format. The plan keeps the result. */
struct bound_plan *bind_parser(const struct plan *, struct parser *);

/*
 * For a guess: checks what no format could take, before any input is read. If the job has
 * conditions, `*condition` gets them as some format reads them, for the caller to free.
 */
bool bind_check_for_any_format(const struct plan *, struct condition **condition,
                               struct buffer *messages);

void bind_skip_boms(const struct plan *, const struct bound_plan *);
void bind_free_all(struct bindings *);

#endif
