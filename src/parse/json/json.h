/*
 * json.h: the fields of lines that are each one JSON object, found without building a tree.
 *
 *	keyset_add(&keys, "http.status", 11, 0);
 *	values = (struct key_values){ &keys, spans, details };
 *	parser = json_parser_new(&values);
 *	key_values_reset(&values, size_of_all_lines);
 *	json_parse(parser, lines, 1, count, verdicts);
 *	if (verdicts[row] >= JSON_NEW_NAMES)
 *		use(spans[row], details[row].type);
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

/* A parser serves one thread, and the values must outlive it. */
struct json_parser *json_parser_new(struct key_values *);

void json_parser_free(struct json_parser *);

enum json_verdict {
	JSON_REFUSED,     /* the line does not fit, and its values are left as they were */
	JSON_TOO_DEEP,    /* likewise, and the reason is json_too_deep */
	JSON_NEW_NAMES,   /* it fits, and may have a dotted name that no other line has had */
	JSON_KNOWN_NAMES, /* it fits, and each of its names is in a line of the verdict above */
};

/*
 * Parses `count` texts, such as lines, records or the values of a column. All must be set. They may
 * lie anywhere, but are read fastest if they lie in order in one buffer.
 *
 * Text number `row` is texts[row * stride]. Its value for a key goes to the parser's
 * spans[row * stride + index] and to the same place in `details`, and its verdict to verdicts[row].
 */
void json_parse(struct json_parser *, const struct span *texts, size_t stride, size_t count,
                uint8_t *verdicts);

/* Why the text does not fit. The reason is NULL if it does. */
struct key_fault json_fault(struct json_parser *, struct span text);

/* For tests and benchmarks: does without a fast path from here on. The results are the same. */
enum json_fast_path { JSON_WIDE_VECTORS, JSON_EXACT_SHAPES, JSON_SHAPES };
void json_parser_forgo(struct json_parser *, enum json_fast_path);

/* For tests: learns the shape of every line that there is room for, whether or not that pays. */
void json_learn_every_shape(struct json_parser *);

/*
 * Usually JSON_KNOWN_NAMES is said only where that costs nothing. A caller that does much work for
 * each JSON_NEW_NAMES can have the parser watch the names, so that few lines get that verdict.
 */
void json_watch_names(struct json_parser *, bool watches);

/* Has each name count as new again. */
void json_forget_names(struct json_parser *);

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

/*
 * Appends a line as json_compact does, but with its own keys and strings spelled as by escape_json.
 * That is the same as writing out its json_list, and much faster. Sets *converted as json_compact
 * would. It may give up, and return false with nothing written. It always does if the line repeats
 * a key of its own; and, where asked, if one of those starts with an underscore.
 */
bool json_write_row(struct buffer *out, struct span line, bool refuses_underscores,
                    bool *converted);

/* Calls `visit` with the dotted name of each key of an object and of the objects nested in it. */
void json_visit_names(const char *start, const char *end,
                      void (*visit)(void *context, const char *name, size_t size), void *context);

#endif
