/*
 * diff.h: a unified diff of one file, made as the file streams past.
 *
 * The caller tells, in order, which bytes stay (a BOM too) and which are replaced. The pieces may
 * be matches, lines, records or whole blocks: they are regrouped into the LF-ended lines that patch
 * knows, and a line that comes out as it was is no change. A file without changes gives no output.
 */
#ifndef EDIT_DIFF_H
#define EDIT_DIFF_H

#include <stdbool.h>
#include <stddef.h>

struct diff;

/* The diff goes to `write`, piece by piece. With `color` it has GNU diff's colours. */
struct diff *diff_begin(const char *name, bool color,
                        void (*write)(void *context, const char *bytes, size_t size),
                        void *context);

void diff_keep(struct diff *, const char *bytes, size_t size);
void diff_replace(struct diff *, const char *old, size_t old_size, const char *new,
                  size_t new_size);

/* Both free the diff. diff_end writes the last hunk; cancel if the file was not read in full. */
void diff_end(struct diff *);
void diff_cancel(struct diff *);

#endif
