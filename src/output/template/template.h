/*
 * template.h: what to write for a match. The templates of -p and -W, the formats (format.h) and
 * sed's replacements all compile to one form, which is read-only and may be shared by threads.
 *
 * Compile a template before its source, since it has the source track the fields that it uses.
 */
#ifndef OUTPUT_TEMPLATE_TEMPLATE_H
#define OUTPUT_TEMPLATE_TEMPLATE_H

#include <stdbool.h>
#include <stdint.h>

#include "output/expansion.h"

struct template;

/*
 * NULL if the template is bad: then `error` has the message and the offset in `text`.
 * With `bytes`, :upper and :lower change only ASCII.
 */
struct template *template_compile(const char *text, size_t length, struct field_source *,
                                  bool bytes, struct error *error);

/* One that always gives just this text. */
struct template *template_of_text(const char *text, size_t length);

/* Gives the source's values that it names without a :default, perhaps twice. False past the last.
 */
bool template_needed_field(const struct template *, size_t index, const char **name, size_t *slot);

/* Has each expansion end with one more byte, at no cost: the newline of -p. */
void template_end_with(struct template *, char);

/* Appends the result for the current match. */
void template_expand(const struct template *, struct expansion *, struct buffer *out);

/* Whether it reads nothing of a match but its spans, as the next two calls demand. */
bool template_takes_blocks(const struct template *);

/* Appends the result for each match of a block. */
void template_expand_block(const struct template *, struct expansion *, struct rx_block,
                           struct buffer *out);

/* The same, each after the text between it and the match before, which ended at `copied`. */
void template_replace_block(const struct template *, struct expansion *, struct rx_block,
                            const char *copied, struct buffer *out);

void template_free(struct template *);
void expansion_free(struct expansion *);

#endif
