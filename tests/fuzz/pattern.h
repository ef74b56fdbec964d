/* pattern.h: what the parsers' fuzz targets share: a parse, and a check of ast.h's promises. */
#ifndef TESTS_FUZZ_PATTERN_H
#define TESTS_FUZZ_PATTERN_H

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "../unit/parse_one.h"
#include "regex/syntax/syntax.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline struct rx_options
options_from(uint8_t bits)
{
	return (struct rx_options){ .ignore_case = bits & 1,
		                    .bytes = bits & 2,
		                    .whole_words = bits & 4,
		                    .one_subject = bits & 8,
		                    .multiline = (bits & 0x18) == 0x18,
		                    .terminator = '\n' };
}

static inline void
check_set(const struct charset *set, bool bytes)
{
	for (size_t i = 0; i < set->count; i++) {
		assert(set->ranges[i].first <= set->ranges[i].last);
		assert(set->ranges[i].last <= charset_any(bytes)->ranges[0].last);
		assert(i == 0 || set->ranges[i - 1].last + 1 < set->ranges[i].first);
	}
}

static inline void
check_tree(const struct ast *node, const struct parse_result *parsed, bool bytes, size_t depth,
           bool in_look)
{
	assert(depth <= (size_t)8 * RX_MAX_NESTING);
	assert(node->kind != AST_KEEP || !in_look);
	assert(node->kind != AST_CHOICE || node->count >= 2);
	assert(node->min <= node->max && node->min <= RX_MAX_REPEAT);
	if (node->kind == AST_GROUP || node->kind == AST_BACKREF)
		assert(node->group >= 1 && node->group <= parsed->group_count);
	if (node->kind == AST_SET)
		check_set(node->set, bytes);
	for (size_t i = 0; i < node->count; i++)
		check_tree(node->children[i], parsed, bytes, depth + 1,
		           in_look || node->kind == AST_LOOK);
}

static inline void
check_pattern(const uint8_t *text, size_t length, const struct rx_options *options)
{
	struct rx_pattern pattern = { (const char *)text, length };
	string_array strings = { 0 };
	struct arena arena = { 0 };
	struct parse_result parsed;
	struct error error;
	enum rx_status status = parse_one(&parsed, &arena, pattern, options, &error);

	if (status == RX_OK)
		check_tree(parsed.tree, &parsed, options->bytes, 0, false);
	else
		assert(status == RX_REFUSED && error.offset <= length && strlen(error.message) > 0);
	if (syntax_plain_strings(&strings, &arena, pattern, options) == RX_OK) {
		assert(status == RX_OK && parsed.group_count == 0);
		for (size_t i = 0; i < strings.count; i++)
			assert(strings.at[i].length <= length);
	}
	free(strings.at);
	arena_free(&arena);
}

#endif
