/*
 * aho_corasick.c: builds the automaton one level at a time, as a radix sort would order the
 * strings. Nodes come out in breadth-first order, which is what failure links need, and take 16
 * bytes each.
 */
#include "regex/exec/literal/aho_corasick.h"

#include <stdlib.h>
#include <string.h>

#include "regex/unicode/unicode.h"

enum { ROW_ENTRIES = 1 << 17 };

/* A string that has not ended yet. Those at one node are together, the earliest first. */
struct trie_cursor {
	const char *at, *end;
	uint32_t string, node, letter;
};

struct trie_letter_info {
	bool may_precede; /* a match may start after it */
	uint32_t tally;   /* for the counting sort at one node, and 0 between nodes */
};

struct trie_builder {
	struct trie *trie;
	const struct charset *forbidden;
	ARRAY(struct trie_letter_info) letters;
	ARRAY(uint32_t) seen;               /* the letters that leave the node at hand */
	struct trie_cursor *cursors, *next; /* the cursors of this level, and of the next */
	size_t next_count;
};

/* Letters */

static bool
add_page(struct trie *trie)
{
	if (!ARRAY_RESERVE(&trie->letters, trie->letters.count + TRIE_PAGE))
		return false;
	memset(trie->letters.at + trie->letters.count, 0, TRIE_PAGE * sizeof(uint32_t));
	trie->letters.count += TRIE_PAGE;
	return true;
}

static bool
set_letter(struct trie *trie, uint32_t code, uint32_t letter)
{
	uint16_t *page = &trie->pages[code / TRIE_PAGE];

	if (*page == 0) {
		*page = (uint16_t)(trie->letters.count / TRIE_PAGE);
		if (!add_page(trie))
			return false;
	}
	trie->letters.at[*page * (size_t)TRIE_PAGE + code % TRIE_PAGE] = letter;
	return true;
}

static bool
add_letter(struct trie_builder *builder, uint32_t code)
{
	struct trie *trie = builder->trie;
	bool bytes = trie->options.bytes;
	uint32_t letter = trie->letter_count++, other = code;
	bool may_precede = builder->forbidden == NULL || !charset_has(builder->forbidden, code);

	do {
		if (charset_fold(other, bytes) == charset_fold(code, bytes) &&
		    !set_letter(trie, other, letter))
			return false;
	} while (trie->options.ignore_case && (other = unicode_next_case(other)) != code);
	return ARRAY_PUSH(&builder->letters, (struct trie_letter_info){ may_precede, 0 });
}

/* Numbers a string's letters, measures it, and puts its cursor at the root. */
static bool
add_string(struct trie_builder *builder, struct rx_pattern string, uint32_t number)
{
	struct trie *trie = builder->trie;
	const char *at = string.length > 0 ? string.text : "", *end = at + string.length;

	builder->next[builder->next_count++] =
	    (struct trie_cursor){ at, end, number, TRIE_ROOT, 0 };
	for (; at < end; trie->lengths[number]++) {
		struct character character = utf8_decode_unless(trie->options.bytes, at, end);

		if (trie_letter(trie, character.code) == 0 && !add_letter(builder, character.code))
			return false;
		at += character.width;
	}
	return true;
}

/* Nodes */

static bool
add_node(struct trie *trie, uint32_t letter, uint32_t failure)
{
	return trie->nodes.count < UINT32_MAX &&
	       ARRAY_PUSH(&trie->nodes, (struct trie_node){ letter, 0, failure, TRIE_NO_STRING });
}

static int
compare_letters(const void *left, const void *right)
{
	uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;

	return (a > b) - (a < b);
}

/* Has the cursors of a node read on, tallies their letters, and notes the string that ends here. */
static void
read_letters(struct trie_builder *builder, struct trie_cursor *cursors, size_t count)
{
	struct trie *trie = builder->trie;
	struct trie_node *node = &trie->nodes.at[cursors->node];

	builder->seen.count = 0;
	for (struct trie_cursor *cursor = cursors; cursor < cursors + count; cursor++) {
		struct character character;

		if (cursor->at == cursor->end) {
			cursor->letter = 0;
			node->string = MIN(node->string, cursor->string);
			continue;
		}
		character = utf8_decode_unless(trie->options.bytes, cursor->at, cursor->end);
		cursor->at += character.width;
		cursor->letter = trie_letter(trie, character.code);
		if (builder->letters.at[cursor->letter].tally++ == 0)
			builder->seen.at[builder->seen.count++] = cursor->letter;
	}
	if (node->string == TRIE_NO_STRING)
		node->string = trie->nodes.at[node->failure].string;
	if (builder->seen.count > 1)
		qsort(builder->seen.at, builder->seen.count, sizeof(uint32_t), compare_letters);
}

/* Makes a child for each letter seen, and moves the cursors down to them. */
static bool
add_children(struct trie_builder *builder, const struct trie_cursor *cursors, size_t count)
{
	struct trie *trie = builder->trie;
	uint32_t parent = cursors->node, child = (uint32_t)trie->nodes.count;
	size_t place = builder->next_count;

	trie->nodes.at[parent].children = child;
	for (size_t i = 0; i < builder->seen.count; i++) {
		uint32_t letter = builder->seen.at[i];
		struct trie_letter_info *info = &builder->letters.at[letter];
		uint32_t failure = trie_step(trie, trie->nodes.at[parent].failure, letter);
		size_t tally = info->tally;

		if (!add_node(trie, letter,
		              failure == TRIE_DEAD && info->may_precede ? TRIE_ROOT : failure))
			return false;
		info->tally = (uint32_t)builder->next_count;
		builder->next_count += tally;
	}
	for (size_t i = 0; i < count; i++)
		if (cursors[i].letter != 0)
			builder->next[builder->letters.at[cursors[i].letter].tally++] = cursors[i];
	for (size_t i = 0; i < builder->seen.count; i++, child++) {
		struct trie_letter_info *info = &builder->letters.at[builder->seen.at[i]];

		while (place < info->tally)
			builder->next[place++].node = child;
		info->tally = 0;
	}
	return true;
}

/*
 * Adds the row of the first node that has none: a copy of its failure node's row, with its own
 * children written over that.
 */
static bool
add_row(struct trie *trie)
{
	size_t width = trie->letter_count, number = trie->row_count;
	const struct trie_node *nodes = trie->nodes.at;
	uint32_t *row;

	if (!ARRAY_RESERVE(&trie->rows, (number + 1) * width))
		return false;
	row = trie->rows.at + number * width;
	trie->row_count++;
	if (number == TRIE_DEAD) {
		memset(row, 0, width * sizeof *row);
		return true;
	}
	memcpy(row, trie->rows.at + nodes[number].failure * width, width * sizeof *row);
	for (uint32_t child = nodes[number].children; child < trie->nodes.count; child++)
		row[nodes[child].letter] = child;
	return true;
}

static bool
add_level(struct trie_builder *builder)
{
	struct trie *trie = builder->trie;
	struct trie_cursor *cursors = builder->next;
	size_t count = builder->next_count, run;

	builder->next = builder->cursors;
	builder->cursors = cursors;
	builder->next_count = 0;
	if (!ARRAY_PUSH(&trie->levels, cursors->node))
		return false;
	for (; count > 0; cursors += run, count -= run) {
		for (run = 1; run < count && cursors[run].node == cursors->node;)
			run++;
		read_letters(builder, cursors, run);
		if (!add_children(builder, cursors, run) ||
		    (cursors->node < ROW_ENTRIES / trie->letter_count && !add_row(trie)))
			return false;
	}
	return true;
}

static bool
build(struct trie_builder *builder, const struct rx_pattern *strings, size_t count)
{
	struct trie *trie = builder->trie;

	trie->letter_count = 1;
	if (!add_page(trie) || !ARRAY_PUSH(&builder->letters, (struct trie_letter_info){ 0 }))
		return false;
	for (uint32_t i = 0; i < count; i++)
		if (!add_string(builder, strings[i], i))
			return false;
	if (!ARRAY_RESERVE(&builder->seen, trie->letter_count) || !add_node(trie, 0, TRIE_DEAD) ||
	    !add_row(trie) || !add_node(trie, 0, TRIE_DEAD))
		return false;
	while (builder->next_count > 0)
		if (!add_level(builder))
			return false;

	/* One more node marks the end of the last one's children, and of the last level. */
	if (!add_node(trie, 0, TRIE_DEAD))
		return false;
	trie->nodes.at[trie->nodes.count - 1].children =
	    count > 0 ? (uint32_t)trie->nodes.count - 1 : 0;
	return ARRAY_PUSH(&trie->levels, (uint32_t)trie->nodes.count - 1);
}

bool
trie_build(struct trie *trie, const struct rx_pattern *strings, size_t count,
           const struct charset *forbidden, const struct rx_options *options)
{
	struct trie_builder builder = { .trie = trie,
		                        .forbidden = forbidden,
		                        .cursors = calloc(count + 1, sizeof(struct trie_cursor)),
		                        .next = calloc(count + 1, sizeof(struct trie_cursor)) };
	bool built;

	trie->options = *options;
	trie->lengths = calloc(count + 1, sizeof *trie->lengths);
	built = count < TRIE_NO_STRING && builder.cursors != NULL && builder.next != NULL &&
	        trie->lengths != NULL && build(&builder, strings, count);
	free(builder.letters.at);
	free(builder.seen.at);
	free(builder.cursors);
	free(builder.next);
	return built;
}

void
trie_free(struct trie *trie)
{
	free(trie->letters.at);
	free(trie->nodes.at);
	free(trie->levels.at);
	free(trie->lengths);
	free(trie->rows.at);
}
