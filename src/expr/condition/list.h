/*
 * list.h: the items of `FIELD in LIST`. Each kind of item has an index of its own, so a
 * test takes one look-up by hash and two bisections, however long the list is. Items such as 5xx
 * take one more look-up for each way in which they place their free digits.
 */
#ifndef EXPR_CONDITION_LIST_H
#define EXPR_CONDITION_LIST_H

#include "base/span.h"

struct condition_list;

struct condition_list *condition_list_new(void);
void condition_list_free(struct condition_list *);

/*
 * Adds a copy of one item, which has no blanks around it. Returns NULL, or what is wrong with it.
 * Words that are all numbers, ranges or networks are taken as an item each.
 */
const char *condition_list_add(struct condition_list *, struct span item);

/* After the last item. From then on threads may share it. */
void condition_list_finish(struct condition_list *);

enum list_answer {
	LIST_HAS,
	LIST_LACKS,
	LIST_LACKS_WHOLE, /* it lacks the text, which may yet be several numbers or addresses */
	LIST_CANNOT_READ, /* the same, and the text ought to have been a number or an address */
};

enum list_answer condition_list_find(const struct condition_list *, struct span text);

/* What a text could not be read as, after LIST_CANNOT_READ: "number", "address" or both. */
const char *condition_list_noun(const struct condition_list *);

bool condition_list_has_only_numbers(const struct condition_list *);

/* The items that are nothing but text, with any quotes; unset past the last. */
struct span condition_list_plain_item(const struct condition_list *, size_t index);

/* How many such items there are, if the list has no others; else 0. */
size_t condition_list_count_plain(const struct condition_list *);

/* Whether the text means more as an item than as a value: it is a range, a network or like 5xx. */
bool condition_list_is_pattern(struct span text);

/* Whether it has digits and x's and nothing else, as 5xx has. */
bool condition_is_mask(struct span text);

/* Whether it starts with a quote and ends with another of that kind. */
static inline bool
condition_is_quoted(struct span text)
{
	return span_length(text) >= 2 && (*text.start == '"' || *text.start == '\'') &&
	       text.end[-1] == *text.start;
}

static inline struct span
condition_unquote(struct span text)
{
	return condition_is_quoted(text) ? (struct span){ text.start + 1, text.end - 1 } : text;
}

static inline bool
condition_is_blank(char byte)
{
	return byte == ' ' || byte == '\t';
}

#endif
