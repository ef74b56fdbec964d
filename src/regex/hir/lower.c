/* lower.c: lowers a parsed pattern, exactly or to a filter for the backtracker. */
#include "regex/hir/lower.h"

#include "base/utf8.h"
#include "regex/hir/hir.h"

enum {
	/* The most characters of a trailing context, which the next match reads again. */
	LONGEST_CONTEXT = 255,
	FEW_BRANCHES = 64, /* a choice of up to so many stays as it is, for the prefilter */
	MOST_COPIES = 16,  /* the most backreferences that lower_relaxed replaces by their groups */
};

struct lowerer {
	const struct lowering *job;
	const struct ast *context; /* the trailing lookahead, if it was moved behind the match */
	bool relaxed, in_copy;
	unsigned copies;
};

static struct hir *
make_set(const struct lowering *job, const struct charset *set)
{
	struct hir *node =
	    hir_make(job->arena, (struct hir){ .kind = AST_SET, .set = set }, NULL, 0);

	if (node == NULL)
		return NULL;
	if (!job->options->bytes && set->count > 0 && set->ranges[set->count - 1].last > 0x7F)
		node->longest_bytes = UTF8_LONGEST;
	else /* a CRLF inside a subject is read as one LF */
		node->longest_bytes = job->options->one_subject && charset_has(set, '\n') ? 2 : 1;
	return node;
}

static struct hir *lower(struct lowerer *, const struct ast *);

/*
 * What a backreference matches, its group matches too, once the assertions in that are left out. So
 * it is replaced by such a copy or, where none will do, by .*.
 */
static struct hir *
relax_backreference(struct lowerer *lowerer, const struct ast *ast)
{
	const struct lowering *job = lowerer->job;
	const struct ast *group = NULL;

	if (ast->ignore_case || lowerer->in_copy || ++lowerer->copies > MOST_COPIES ||
	    ast_find_group(job->parsed->tree, ast->group, &group) != 1 || group == NULL)
		return hir_repeat(job->arena, make_set(job, charset_any(job->options->bytes)), 0,
		                  UNBOUNDED);

	struct lowerer copier = { .job = job, .relaxed = true, .in_copy = true };

	return lower(&copier, group);
}

static bool
needs_backtracking(const struct ast *ast)
{
	bool needs = ast->kind == AST_ATOMIC || ast->kind == AST_BACKREF;

	for (size_t i = 0; i < ast->count && !needs; i++)
		needs = needs_backtracking(ast->children[i]);
	return needs;
}

static bool
is_left_out(const struct lowerer *lowerer, const struct ast *ast)
{
	if (ast->kind == AST_KEEP)
		return lowerer->relaxed || lowerer->job->uses[0] == 0;
	if (ast->kind == AST_LOOK && lowerer->relaxed)
		return lowerer->in_copy || needs_backtracking(ast);
	return ast == lowerer->context || (ast->kind == AST_BOUNDARY && lowerer->in_copy);
}

/* Simplifies a node that has one child, where that can be done. */
static struct hir *
simplified(const struct lowerer *lowerer, struct hir *node)
{
	struct hir *child = node->children[0];

	switch (node->kind) {
	case AST_SEQUENCE:
		return child;
	case AST_GROUP:
		return lowerer->relaxed || lowerer->job->uses[node->group] == 0 ? child : node;
	case AST_REPEAT:
		return node->min == 1 && node->max == 1 ? child : node;
	case AST_LOOK:
		return hir_look(lowerer->job->arena, child, node->behind, node->negated);
	case AST_ATOMIC:
		return lowerer->relaxed ? child : atomic_spell_out(lowerer->job->arena, node);
	default:
		return node;
	}
}

/* Holds if any of the groups that a condition names is set or, if `negated`, if none is. */
static struct hir *
test_groups(struct arena *arena, const struct ast *condition, bool negated)
{
	if (condition->kind == AST_BACKREF)
		return hir_make(arena,
		                (struct hir){ .kind = AST_IS_SET,
		                              .group = condition->group,
		                              .negated = negated },
		                NULL, 0);

	struct hir *tests =
	    hir_blank(arena, (struct hir){ .kind = negated ? AST_SEQUENCE : AST_CHOICE,
	                                   .count = condition->count });

	for (size_t i = 0; tests != NULL && i < tests->count; i++)
		tests->children[i] = test_groups(arena, condition->children[i], negated);
	return tests != NULL ? hir_measured(tests) : NULL;
}

/*
 * (?(?=x)a|b) is (?=x)a|(?!x)b, and (?(?!x)a|b) is (?!x)a|(?=x)b. So, as in PCRE, what x captures
 * is kept for the branch that is taken when x matches.
 */
static struct hir *
lower_conditional(struct lowerer *lowerer, const struct ast *ast)
{
	struct arena *arena = lowerer->job->arena;
	const struct ast *condition = ast->children[0];
	struct hir *holds, *fails;

	if (lowerer->relaxed && (condition->kind != AST_LOOK || is_left_out(lowerer, condition))) {
		holds = fails = hir_empty(arena);
	} else if (condition->kind == AST_LOOK) {
		struct hir *body = lower(lowerer, condition->children[0]);

		holds = hir_look(arena, body, condition->behind, condition->negated);
		fails = hir_look(arena, body, condition->behind, !condition->negated);
	} else {
		holds = test_groups(arena, condition, false);
		fails = test_groups(arena, condition, true);
	}
	holds = hir_sequence(arena, holds, lower(lowerer, ast->children[1]));
	return hir_choice(arena, holds,
	                  hir_sequence(arena, fails, lower(lowerer, ast->children[2])));
}

static struct hir *
lower(struct lowerer *lowerer, const struct ast *ast)
{
	struct arena *arena = lowerer->job->arena;

	if (is_left_out(lowerer, ast))
		return hir_empty(arena);
	if (ast->kind == AST_SET)
		return make_set(lowerer->job, ast->set);
	if (ast->kind == AST_BACKREF && lowerer->relaxed)
		return relax_backreference(lowerer, ast);
	if (ast->kind == AST_CONDITIONAL)
		return lower_conditional(lowerer, ast);

	struct hir *node = hir_blank(arena, (struct hir){ .kind = ast->kind,
	                                                  .lazy = ast->lazy,
	                                                  .negated = ast->negated,
	                                                  .behind = ast->behind,
	                                                  .ignore_case = ast->ignore_case,
	                                                  .min = ast->min,
	                                                  .max = ast->max,
	                                                  .group = ast->group,
	                                                  .set = ast->set,
	                                                  .count = ast->count });

	if (node == NULL)
		return NULL;
	for (size_t i = 0; i < ast->count; i++)
		node->children[i] = lower(lowerer, ast->children[i]);
	if (hir_measured(node) == NULL)
		return NULL;
	if (node->kind == AST_CHOICE &&
	    (node->count > FEW_BRANCHES || (lowerer->job->options->without & RX_WITHOUT_WARM_UP)))
		return factor_choice(arena, node);
	return node->count == 1 ? simplified(lowerer, node) : node;
}

static struct hir *
lower_for_lines(struct lowerer *lowerer)
{
	struct arena *arena = lowerer->job->arena;
	struct hir *tree = lower(lowerer, lowerer->job->parsed->tree);

	return hir_trimmed(arena, hir_trimmed(arena, tree, true), false);
}

static void
use_referenced_groups(const struct ast *ast, uint8_t *uses)
{
	if (ast->kind == AST_BACKREF)
		uses[ast->group] |= USE_SPAN;
	for (size_t i = 0; i < ast->count; i++)
		use_referenced_groups(ast->children[i], uses);
}

struct hir *
lower_exact(const struct lowering *job)
{
	struct lowerer lowerer = { .job = job };
	const struct ast *last = job->parsed->tree;
	struct hir *context = NULL;

	use_referenced_groups(job->parsed->tree, job->uses);
	if (job->uses[0] == 0)
		return lower_for_lines(&lowerer);

	/* Trailing context: x(?=y) is (x)y, with the match's end as a tag between them. */
	while (last->kind == AST_SEQUENCE && last->count > 0)
		last = last->children[last->count - 1];
	if (job->options->policy == RX_GREEDY && last->kind == AST_LOOK && !last->behind &&
	    !last->negated) {
		context = lower(&lowerer, last->children[0]);
		if (context == NULL)
			return NULL;
		if (context->kind != AST_SET && context->longest <= LONGEST_CONTEXT)
			lowerer.context = last;
	}

	struct hir *body = lower(&lowerer, job->parsed->tree);
	struct hir *match = hir_make(job->arena, (struct hir){ .kind = AST_GROUP }, &body, 1);

	return lowerer.context != NULL ? hir_sequence(job->arena, match, context) : match;
}

struct hir *
lower_relaxed(const struct lowering *job)
{
	return lower_for_lines(&(struct lowerer){ .job = job, .relaxed = true });
}
