/*
 * json.h: the fields of a line that is one JSON object, found without building a tree.
 *
 *	keyset_add(&keys, "http.status", 11, 0);
 *	values = (struct key_values){ &keys, spans, details };
 *	parser = json_parser_new(&values);
 *	key_values_reset(&values, line.end);
 *	if (json_parse(parser, line.start, line.end))
 *		use(spans[0], details[0].type);
 *
 * - A line fits if all of it is an object by RFC 8259, nested at most JSON_DEEPEST deep. Blanks may
 *   stand around it, and NULs or a byte order mark before. Strings may hold bytes that are not
 *   UTF-8, which are kept. Half a surrogate pair, as in "\ud800", is read as U+FFFD. NaN,
 *   Infinity and -Infinity may stand for a number, and are read as strings.
 * - The name a.b.c stands for nested keys, dotted ones or any mix, such as {"a":{"b.c":1}}. Names
 *   do not reach into arrays. A key that an object repeats replaces the earlier one, with all that
 *   was inside it. If several spellings of a name are left, the last in the line counts.
 * - TEXT_PADDING readable bytes must follow every text given here, whatever they hold. As many
 *   follow every span that comes back.
 */
#ifndef PARSE_JSON_JSON_H
#define PARSE_JSON_JSON_H

#include "base/text.h"
#include "parse/keys.h"

/*
 * A parser serves one thread, and the values must outlive it. A line that does not fit leaves them
 * as they were. With no wanted keys it only checks lines.
 */
struct json_parser *json_parser_new(struct key_values *);

void json_parser_free(struct json_parser *);

/* Whether [start, end), a line or a record of several, fits. */
bool json_parse(struct json_parser *, const char *start, const char *end);

/* As `*line = text_line_from(text, start)` and a json_parse of that, but mostly in one pass. */
bool json_parse_line(struct json_parser *, const struct text *, const char *start,
                     struct line *line);

/* After a parse that returned false: why. */
struct key_fault json_fault(const struct json_parser *);

extern const char json_too_deep[]; /* the reason for a line that is past JSON_DEEPEST */

/* For tests and benchmarks: does without a fast path from here on. The results are the same. */
enum json_fast_path { JSON_WIDE_VECTORS, JSON_SHAPES };
void json_parser_forgo(struct json_parser *, enum json_fast_path);

/* Has each shape count as new again: see `is_new_shape`. */
void json_forget_shapes(struct json_parser *);

/* The rest takes valid JSON: a line that fits, or a value of one that is an array or an object. */

/*
 * Fills the list with an array's elements, or with an object's own keys and their values, each key
 * once, in the order in which they first appear.
 */
void json_list(struct key_list *, const char *start, const char *end);

/*
 * Appends the text without the blanks between its tokens, as valid UTF-8 and strict JSON. Returns
 * whether a stray byte had to be converted (see utf8.h).
 */
bool json_compact(struct buffer *out, const char *start, const char *end);

/* Calls `visit` with the dotted name of each key of an object and of the objects nested in it. */
void json_visit_names(const char *start, const char *end,
                      void (*visit)(void *context, const char *name, size_t size), void *context);

#endif
