/*
 * superset.c: from patterns for a record or a field, a pattern for whole lines that finds at least
 * the lines in which they can match.
 *
 * Assertions are left out, since the subject's ends are not the line's: ^/api/\w+$ gives /api/\w+.
 * Where a match may go on over several lines, only its most telling part within one line is kept:
 * in a record, ERROR\s+at\s gives ERROR.
 */
#include <assert.h>

#include "regex/meta/compiled.h"

enum {
	MOST_LEAVES = 4000, /* Larger patterns take too long to compile a second time. */
	SINGLE_WEIGHT = 4,  /* One character, in any case, tells as much as so many classes. */
};

/* A tree that matches some part of each match of another. */
struct fragment {
	struct ast *tree; /* NULL if memory is short */
	size_t weight;    /* how much it tells about a line; 0 if it matches in all lines */
	bool is_whole;    /* The part is the whole match, so it can be joined to its neighbours. */
};

static struct fragment
empty_fragment(struct arena *arena, bool is_whole)
{
	return (struct fragment){ ast_new(arena, AST_SEQUENCE, 0), 0, is_whole };
}

static struct fragment
fragment_of_set(struct arena *arena, const struct rx_options *options, struct ast *ast)
{
	const struct charset *set = ast->set;
	bool is_single = set->count <= 3;

	if (options->one_subject && (charset_has(set, '\n') || charset_has(set, '\r') ||
	                             charset_has(set, (uint8_t)options->terminator)))
		return empty_fragment(arena, false);
	for (size_t i = 0; i < set->count && is_single; i++)
		is_single = set->ranges[i].first == set->ranges[i].last;
	return (struct fragment){ ast, is_single ? SINGLE_WEIGHT : 1, true };
}

static struct fragment
fragment_of_repeat(struct arena *arena, const struct ast *ast, struct fragment body)
{
	if (body.tree == NULL || (!body.is_whole && ast->min > 0))
		return body;
	if (!body.is_whole)
		return empty_fragment(arena, false);

	struct ast *repeat = ast_new(arena, AST_REPEAT, 1);

	if (repeat != NULL) {
		repeat->min = ast->min;
		repeat->max = ast->max;
		repeat->children[0] = body.tree;
	}
	return (struct fragment){ repeat, MIN(body.weight * ast->min, (size_t)MOST_LEAVES), true };
}

/* Makes a sequence or a choice of the parts. */
static struct fragment
join(struct arena *arena, enum ast_kind kind, const struct fragment *parts, size_t count)
{
	struct fragment joined = { ast_new(arena, kind, count), 0, true };

	for (size_t i = 0; i < count && joined.tree != NULL; i++) {
		joined.tree->children[i] = parts[i].tree;
		joined.is_whole &= parts[i].is_whole;
		joined.weight = kind == AST_SEQUENCE || i == 0
		                    ? joined.weight + parts[i].weight
		                    : MIN(joined.weight, parts[i].weight);
	}
	return joined;
}

/* The candidates are each run of whole parts, and each other part by itself. */
static struct fragment
best_of_sequence(struct arena *arena, const struct fragment *parts, size_t count)
{
	struct fragment best = empty_fragment(arena, true);

	for (size_t first = 0, end = 1; first < count && best.tree != NULL; first = end++) {
		while (end < count && parts[first].is_whole && parts[end].is_whole)
			end++;

		struct fragment run = join(arena, AST_SEQUENCE, parts + first, end - first);

		if (first == 0 || run.weight > best.weight || run.tree == NULL)
			best = run;
		best.is_whole &= first == 0;
	}
	return best;
}

static struct fragment
fragment_of(struct arena *arena, const struct rx_options *options, struct ast *ast)
{
	if (ast->kind == AST_SET)
		return fragment_of_set(arena, options, ast);
	if (ast->kind == AST_LOOK || ast->kind == AST_BOUNDARY || ast->kind == AST_KEEP)
		return empty_fragment(arena, true);
	if (ast->kind == AST_BACKREF || ast->kind == AST_CONDITIONAL)
		return empty_fragment(arena, false);

	struct fragment *parts = arena_alloc(arena, ast->count + 1, sizeof *parts);

	if (parts == NULL)
		return (struct fragment){ 0 };
	for (size_t i = 0; i < ast->count; i++)
		if ((parts[i] = fragment_of(arena, options, ast->children[i])).tree == NULL)
			return parts[i];
	if (ast->kind == AST_REPEAT)
		return fragment_of_repeat(arena, ast, parts[0]);
	if (ast->kind == AST_CHOICE)
		return join(arena, AST_CHOICE, parts, ast->count);
	return best_of_sequence(arena, parts, ast->count);
}

/* The new patterns take the place of the old ones, whose trees they still point into. */
static enum rx_status
relax_patterns(struct rx *rx, const struct rx_options *options)
{
	for (size_t i = 0; i < rx->count; i++) {
		struct parse_result *parsed = &rx->patterns[i].parsed;
		struct fragment fragment = fragment_of(&rx->arena, options, parsed->tree);

		if (fragment.tree == NULL)
			return RX_NO_MEMORY;
		if (fragment.weight == 0)
			return RX_NONE;
		parsed->tree = fragment.tree;
		parsed->group_count = 0;
	}
	return RX_OK;
}

static enum rx_status
copy_patterns(struct rx *rx, const struct rx *const *sources, size_t count)
{
	size_t total = 0, leaves = 0;

	for (size_t i = 0; i < count; i++) {
		if (sources[i]->strings.count > 0 || (total += sources[i]->count) > MOST_LEAVES)
			return RX_NONE;
	}
	if ((rx->patterns = arena_alloc(&rx->arena, total + 1, sizeof *rx->patterns)) == NULL)
		return RX_NO_MEMORY;
	for (size_t i = 0; i < count; i++) {
		assert(sources[i]->options.bytes == rx->options.bytes);
		for (size_t k = 0; k < sources[i]->count; k++) {
			rx->patterns[rx->count++].parsed = sources[i]->patterns[k].parsed;
			leaves += sources[i]->patterns[k].parsed.leaves;
		}
	}
	return total > 0 && leaves <= MOST_LEAVES ? RX_OK : RX_NONE;
}

enum rx_status
rx_superset(struct rx **result, const struct rx *const *sources, size_t count,
            const struct rx_options *like)
{
	struct rx *rx = rx_new(&(struct rx_options){ .policy = RX_GREEDY,
	                                             .bytes = like->bytes,
	                                             .terminator = like->terminator,
	                                             .without = like->without },
	                       0);
	enum rx_status status = rx != NULL ? copy_patterns(rx, sources, count) : RX_NO_MEMORY;
	struct error error;

	if (status == RX_OK)
		status = relax_patterns(rx, like);
	if (status == RX_OK)
		status = rx_compile(rx, &error);
	*result = status == RX_OK ? rx : NULL;
	if (status != RX_OK)
		rx_free(rx);
	return status == RX_REFUSED ? RX_NONE : status;
}
