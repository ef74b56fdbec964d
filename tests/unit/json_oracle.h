/*
 * json_oracle.h: the plain twin of json.h, and a check of every path of the parser against it.
 * It reads a byte at a time by recursive descent, builds the whole tree, and looks names up there.
 */
#ifndef TESTS_JSON_ORACLE_H
#define TESTS_JSON_ORACLE_H

#include "base/lines.h"
#include "base/utf8.h"
#include "keys_check.h"
#include "parse/json/json.h"
#include "parse/json/token.h"
#include "value/escape.h"

struct json_tree {
	struct key_entry entry;
	struct json_tree *first, *next; /* what it holds, and the next beside it */
};

struct json_oracle {
	const char *at, *end;
	struct arena arena;
};

static inline bool
oracle_take(struct json_oracle *oracle, const char *choices)
{
	if (oracle->at == oracle->end || *oracle->at == '\0' || !strchr(choices, *oracle->at))
		return false;
	oracle->at++;
	return true;
}

static inline bool
oracle_take_run(struct json_oracle *oracle, const char *choices)
{
	const char *start = oracle->at;

	while (oracle_take(oracle, choices))
		continue;
	return oracle->at > start;
}

/* With the blanks around it. */
static inline bool
oracle_take_mark(struct json_oracle *oracle, const char *mark)
{
	oracle_take_run(oracle, " \t\r\n");
	if (!oracle_take(oracle, mark))
		return false;
	oracle_take_run(oracle, " \t\r\n");
	return true;
}

static inline bool
oracle_skip_string(struct json_oracle *oracle)
{
	if (!oracle_take(oracle, "\""))
		return false;
	while (!oracle_take(oracle, "\"")) {
		if (oracle->at == oracle->end || (uint8_t)*oracle->at < ' ')
			return false;
		if (*oracle->at++ != '\\' || oracle_take(oracle, "\"\\/bfnrt"))
			continue;
		if (!oracle_take(oracle, "u"))
			return false;
		for (int i = 0; i < 4; i++)
			if (!oracle_take(oracle, "0123456789abcdefABCDEF"))
				return false;
	}
	return true;
}

static inline uint32_t
oracle_code_unit(const char *escape)
{
	char digits[5] = { escape[2], escape[3], escape[4], escape[5], '\0' };

	return (uint32_t)strtoul(digits, NULL, 16);
}

/* What the valid string from `start` to the oracle's position spells. */
static inline struct span
oracle_unescape(struct json_oracle *oracle, const char *start)
{
	static const char letters[] = "\"\\/bfnrt", bytes[] = "\"\\/\b\f\n\r\t";
	char *text = must(arena_alloc(&oracle->arena, (size_t)(oracle->at - start), 1)), *to = text;

	for (const char *at = start + 1; at < oracle->at - 1;) {
		if (*at != '\\') {
			*to++ = *at++;
		} else if (at[1] != 'u') {
			*to++ = bytes[strchr(letters, at[1]) - letters];
			at += 2;
		} else {
			uint32_t code = oracle_code_unit(at);

			at += 6;
			if (code >> 10 == 0x36 && at[0] == '\\' && at[1] == 'u' &&
			    oracle_code_unit(at) >> 10 == 0x37) {
				code =
				    0x10000 + ((code & 1023) << 10 | (oracle_code_unit(at) & 1023));
				at += 6;
			}
			to += utf8_encode(code >> 11 == 0x1B ? 0xFFFD : code, to);
		}
	}
	return (struct span){ text, to };
}

static inline bool
oracle_skip_number(struct json_oracle *oracle)
{
	static const char digits[] = "0123456789";

	oracle_take(oracle, "-");
	if (!oracle_take(oracle, "0") && !oracle_take_run(oracle, digits))
		return false;
	if (oracle_take(oracle, ".") && !oracle_take_run(oracle, digits))
		return false;
	if (!oracle_take(oracle, "eE"))
		return true;
	oracle_take(oracle, "+-");
	return oracle_take_run(oracle, digits);
}

static inline bool
oracle_skip_word(struct json_oracle *oracle, const char *word)
{
	for (; *word != '\0'; word++)
		if (!oracle_take(oracle, (char[]){ *word, '\0' }))
			return false;
	return true;
}

static bool oracle_read_value(struct json_oracle *, struct json_tree *);

static inline bool
oracle_read_parts(struct json_oracle *oracle, struct json_tree *tree, bool is_object)
{
	struct json_tree **link = &tree->first;
	const char *closer = is_object ? "}" : "]";

	oracle->at++;
	oracle_take_run(oracle, " \t\r\n");
	if (oracle_take(oracle, closer))
		return true;
	do {
		const char *start = oracle->at;

		*link = must(arena_alloc(&oracle->arena, 1, sizeof **link));
		if (is_object) {
			if (!oracle_skip_string(oracle))
				return false;
			(*link)->entry.key = oracle_unescape(oracle, start);
			if (!oracle_take_mark(oracle, ":"))
				return false;
		}
		if (!oracle_read_value(oracle, *link))
			return false;
		link = &(*link)->next;
	} while (oracle_take_mark(oracle, ","));
	return oracle_take(oracle, closer);
}

static inline bool
oracle_read_value(struct json_oracle *oracle, struct json_tree *tree)
{
	struct key_entry *entry = &tree->entry;
	const char *start = oracle->at;
	int first = start < oracle->end ? *start : 0;
	bool valid;

	if (first == 'N' || first == 'I' ||
	    (first == '-' && start + 1 < oracle->end && start[1] == 'I')) {
		oracle_take(oracle, "-");
		valid = oracle_skip_word(oracle, first == 'N' ? "NaN" : "Infinity");
		entry->value = (struct span){ start, oracle->at };
		entry->detail = (struct value_detail){ TYPE_STRING, entry->value };
		return valid;
	}
	if (first == '"') {
		if (!oracle_skip_string(oracle))
			return false;
		entry->detail = (struct value_detail){ TYPE_STRING, { start + 1, oracle->at - 1 } };
		entry->value = oracle_unescape(oracle, start);
		return true;
	}
	if (first == 'n') {
		entry->detail.type = TYPE_NULL;
		return oracle_skip_word(oracle, "null");
	}
	if (first == '{' || first == '[') {
		entry->detail.type = first == '{' ? TYPE_OBJECT : TYPE_ARRAY;
		valid = oracle_read_parts(oracle, tree, first == '{');
	} else if (first == 't' || first == 'f') {
		entry->detail.type = TYPE_BOOLEAN;
		valid = oracle_skip_word(oracle, first == 't' ? "true" : "false");
	} else {
		entry->detail.type = TYPE_NUMBER;
		valid = oracle_skip_number(oracle);
	}
	entry->value = entry->detail.place = (struct span){ start, oracle->at };
	return valid;
}

static inline bool
oracle_read_line(struct json_oracle *oracle, struct json_tree *tree)
{
	while (oracle->at < oracle->end && *oracle->at == '\0')
		oracle->at++;
	if (oracle->end - oracle->at >= 3 && memcmp(oracle->at, "\xEF\xBB\xBF", 3) == 0)
		oracle->at += 3;
	oracle_take_run(oracle, " \t\r\n");
	if (oracle->at == oracle->end || *oracle->at != '{' || !oracle_read_value(oracle, tree))
		return false;
	oracle_take_run(oracle, " \t\r\n");
	return oracle->at == oracle->end;
}

/* The last from `part` on with this key; NULL if there is none. */
static const struct json_tree *
oracle_last_with(const struct json_tree *part, struct span key)
{
	const struct json_tree *last = NULL;

	for (; part != NULL; part = part->next)
		if (same_text(part->entry.key, key))
			last = part;
	return last;
}

static inline void
oracle_look_up(const struct json_tree *object, const char *name, struct key_entry *found)
{
	for (const struct json_tree *part = object->first; part != NULL; part = part->next) {
		struct span key = part->entry.key;
		size_t size = (size_t)(key.end - key.start);

		if (size > strlen(name) || memcmp(name, key.start, size) != 0 ||
		    oracle_last_with(part, key) != part)
			continue;
		if (name[size] == '\0')
			*found = part->entry;
		else if (name[size] == '.' && part->entry.detail.type == TYPE_OBJECT)
			oracle_look_up(part, name + size + 1, found);
	}
}

/* The check. */

static const char *const checked_names[] = {
	"a", "b", "a.b", "a.b.c", "b.a.a", "c.c", "", "a.", "é"
};

enum {
	CHECKED_NAMES = COUNT_OF(checked_names),
	CHECKED_STRIDE = CHECKED_NAMES + 1, /* the text itself comes last in a row */
	CHECKED_PARSERS = 4,
	CHECKED_ROWS = 256,
};

/* A parser for each path. They keep what they learn from one call to the next. */
struct json_checker {
	struct keyset keys;
	struct key_values values;
	struct json_parser *parsers[CHECKED_PARSERS];
	struct span spans[CHECKED_ROWS * CHECKED_STRIDE];
	struct value_detail details[CHECKED_ROWS * CHECKED_STRIDE];
	struct key_list list;
	size_t rows_written; /* by json_write_row */
	size_t known_shapes; /* how many texts had one when the second parser saw them again */
};

static inline void
checker_start(struct json_checker *checker)
{
	*checker =
	    (struct json_checker){ .values = { &checker->keys, checker->spans, checker->details } };
	for (size_t i = CHECKED_NAMES; i-- > 0;)
		keyset_add(&checker->keys, checked_names[i], strlen(checked_names[i]), i);
	for (size_t i = 0; i < CHECKED_PARSERS; i++)
		checker->parsers[i] = json_parser_new(&checker->values);
	json_parser_forgo(checker->parsers[0], JSON_WIDE_VECTORS);
	json_learn_every_shape(checker->parsers[1]);
	json_parser_forgo(checker->parsers[2], JSON_SHAPES);
	json_parser_forgo(checker->parsers[3], JSON_EXACT_SHAPES);
	json_learn_every_shape(checker->parsers[3]);
}

static inline void
checker_free(struct json_checker *checker)
{
	for (size_t i = 0; i < CHECKED_PARSERS; i++)
		json_parser_free(checker->parsers[i]);
	buffer_free(&checker->values.unescaped);
	key_list_free(&checker->list);
	keyset_free(&checker->keys);
}

static inline bool
is_entry(const struct key_entry *expected, struct span value, struct value_detail detail)
{
	return same_text(value, expected->value) && detail.type == expected->detail.type &&
	       detail.place.start == expected->detail.place.start &&
	       detail.place.end == expected->detail.place.end;
}

/* Compares json_list with the tree, for the array or object and all those inside it. */
static inline void
check_lists(struct key_list *list, const struct json_tree *tree, struct span text)
{
	bool is_object = tree->entry.detail.type == TYPE_OBJECT;
	size_t count = 0;

	json_list(list, text.start, text.end);
	for (const struct json_tree *part = tree->first; part != NULL; part = part->next) {
		const struct json_tree *first = is_object ? tree->first : part;

		while (!same_text(first->entry.key, part->entry.key))
			first = first->next;
		if (first != part)
			continue;
		CHECK_LINE(count < list->entries.count, text);

		const struct json_tree *last =
		    is_object ? oracle_last_with(part, part->entry.key) : part;
		const struct key_entry *entry = &list->entries.at[count++];

		CHECK_LINE(same_text(entry->key, last->entry.key), text);
		CHECK_LINE(is_entry(&last->entry, entry->value, entry->detail), text);
	}
	CHECK_LINE(count == list->entries.count, text);
	for (const struct json_tree *part = tree->first; part != NULL; part = part->next)
		if (part->entry.detail.type == TYPE_ARRAY || part->entry.detail.type == TYPE_OBJECT)
			check_lists(list, part, part->entry.value);
}

/* Appends what strict JSON has in place of the token at `at`, and returns that token's width. */
static inline size_t
oracle_respell(struct buffer *out, const char *at, const char *end, bool in_string, bool *converted)
{
	struct character character = utf8_decode(at, end);
	size_t width = character.width;
	char spelled[UTF8_LONGEST], *to = spelled;

	if (*at == '\\') {
		width = (size_t)(json_read_escape(at, end, &to) - at);
		if (width == 6 && (at[2] | 0x20) == 'd' && at[3] >= '8')
			buffer_add_string(out, "\\ufffd");
		else
			buffer_add(out, at, width);
	} else if (in_string) {
		*converted |= character.code >= 0x80 && width == 1;
		buffer_add(out, spelled, utf8_encode(character.code, spelled));
	} else if (*at == 'N' || *at == 'I' || (*at == '-' && at[1] == 'I')) {
		width = *at == 'N' ? strlen("NaN") : (*at == '-') + strlen("Infinity");
		buffer_printf(out, "\"%.*s\"", (int)width, at);
	} else if (*at > ' ') {
		buffer_add_byte(out, *at);
	}
	return width;
}

/* The plain twin of json_compact. */
static inline bool
oracle_compact(struct buffer *out, struct span text)
{
	bool in_string = false, converted = false;

	for (const char *at = utf8_skip_lead(text.start, text.end); at < text.end;) {
		in_string ^= *at == '"';
		at += oracle_respell(out, at, text.end, in_string, &converted);
	}
	return converted;
}

/* The plain twin of json_write_row. */
static inline bool
oracle_write_row(struct buffer *out, struct key_list *list, struct span line)
{
	bool converted = false;

	json_list(list, line.start, line.end);
	buffer_add_byte(out, '{');
	for (size_t i = 0; i < list->entries.count; i++) {
		const struct key_entry *entry = &list->entries.at[i];

		buffer_add_string(out, i > 0 ? "," : "");
		converted |= escape_json(out, entry->key.start, entry->key.end);
		buffer_add_byte(out, ':');
		if (entry->detail.type == TYPE_STRING)
			converted |= escape_json(out, entry->value.start, entry->value.end);
		else if (entry->detail.type == TYPE_NULL)
			buffer_add_string(out, "null");
		else
			converted |= oracle_compact(out, entry->value);
	}
	buffer_add_byte(out, '}');
	return converted;
}

/* Checks both ways to write a valid line. The compact form must be valid too. */
static inline void
check_writers(struct json_checker *checker, struct span line)
{
	struct buffer fast = { 0 }, plain = { 0 };
	struct json_tree tree = { 0 };
	bool converted = false;

	CHECK_LINE(json_compact(&fast, line.start, line.end) == oracle_compact(&plain, line), line);
	CHECK_LINE(same_text(buffer_span(&fast), buffer_span(&plain)), line);

	struct json_oracle oracle = { fast.data, fast.data + fast.length, { 0 } };

	CHECK_LINE(oracle_read_line(&oracle, &tree), line);
	fast.length = plain.length = 0;
	if (json_write_row(&fast, line, false, &converted)) {
		CHECK_LINE(converted == oracle_write_row(&plain, &checker->list, line), line);
		checker->rows_written++;
	}
	CHECK_LINE(same_text(buffer_span(&fast), buffer_span(&plain)), line);
	arena_free(&oracle.arena);
	buffer_free(&fast);
	buffer_free(&plain);
}

/* What the oracle makes of a text. */
struct json_expected {
	bool fits;
	struct key_entry values[CHECKED_NAMES];
};

/* Asks the oracle, whose values go to the arena, and checks what takes a single text. */
static inline struct json_expected
check_alone(struct json_checker *checker, struct span text, struct arena *arena)
{
	struct json_oracle oracle = { text.start, text.end, *arena };
	struct json_tree tree = { 0 };
	struct json_expected expected = { .fits = oracle_read_line(&oracle, &tree) };
	struct key_fault fault = json_fault(checker->parsers[0], text);

	*arena = oracle.arena;
	CHECK_LINE((fault.reason == NULL) == expected.fits, text);
	CHECK_LINE(text.start + fault.offset == oracle.at, text);
	if (!expected.fits)
		return expected;
	for (size_t i = 0; i < CHECKED_NAMES; i++)
		oracle_look_up(&tree, checked_names[i], &expected.values[i]);
	check_lists(&checker->list, &tree, text);
	check_writers(checker, text);
	return expected;
}

/* Checks up to CHECKED_ROWS texts in every way. Returns how many of them fit. */
static inline size_t
check_json(struct json_checker *checker, const struct span *texts, size_t count)
{
	struct json_expected expected[CHECKED_ROWS];
	uint8_t verdicts[CHECKED_ROWS];
	struct arena arena = { 0 };
	size_t size = 0, fitting = 0;

	for (size_t row = 0; row < count; row++) {
		expected[row] = check_alone(checker, texts[row], &arena);
		checker->spans[row * CHECKED_STRIDE + CHECKED_NAMES] = texts[row];
		size += span_length(texts[row]);
		fitting += expected[row].fits;
	}

	/* Twice each, since the first parse teaches shapes. */
	for (size_t turn = 0; turn < 2 * (size_t)CHECKED_PARSERS; turn++) {
		key_values_reset(&checker->values, size);
		memset(checker->details, 0xFF, count * CHECKED_STRIDE * sizeof *checker->details);
		json_parse(checker->parsers[turn % CHECKED_PARSERS], &checker->spans[CHECKED_NAMES],
		           CHECKED_STRIDE, count, verdicts);
		for (size_t row = 0; row < count; row++) {
			size_t cell = row * CHECKED_STRIDE;

			CHECK_LINE((verdicts[row] >= JSON_NEW_NAMES) == expected[row].fits,
			           texts[row]);
			for (size_t i = 0; expected[row].fits && i < CHECKED_NAMES; i++, cell++)
				CHECK_LINE(is_entry(&expected[row].values[i], checker->spans[cell],
				                    checker->details[cell]),
				           texts[row]);
			if (turn == CHECKED_PARSERS + 1)
				checker->known_shapes += verdicts[row] == JSON_KNOWN_NAMES;
		}
	}
	arena_free(&arena);
	return fitting;
}

/* Also checks lines_take, which is asked for `most` lines at a time, against text_line_from. */
static inline void
check_json_lines(struct json_checker *checker, struct text text, size_t most)
{
	struct line lines[CHECKED_ROWS];
	struct span texts[CHECKED_ROWS];
	const char *at = text.begin;

	for (size_t count; (count = lines_take(&text, lines, most)) > 0;) {
		for (size_t i = 0; i < count; i++) {
			struct line line = text_line_from(&text, at);

			texts[i] = (struct span){ line.start, line.end };
			CHECK_LINE(memcmp(&line, &lines[i], sizeof line) == 0, texts[i]);
			at = line.next;
		}
		check_json(checker, texts, count);
	}
	CHECK_LINE(at == text.end, ((struct span){ at, at }));
}

#endif
