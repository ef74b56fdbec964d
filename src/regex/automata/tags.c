#include "regex/automata/tags.h"

#include "base/array.h"

struct fixer {
	struct rule *rule;
	uint8_t *seen; /* by group: in no place, in one, or in more */
	bool fix, has_keep;
};

static void
count_groups(struct fixer *fixer, const struct node *node)
{
	fixer->has_keep |= node->kind == AST_KEEP;
	if (node->kind == AST_GROUP && fixer->seen[node->group] < 2)
		fixer->seen[node->group]++;
	for (size_t i = 0; i < node->count; i++)
		count_groups(fixer, node->children[i]);
}

/* `level` holds the nearest later mark that every path from here passes at a known distance. */
static void
anchor_mark(const struct fixer *fixer, uint32_t mark, struct anchor *level)
{
	struct anchor own = { mark, 0, true };

	if ((fixer->rule->uses[mark / 2] & USE_SPAN) == 0)
		return;
	if (!fixer->fix || fixer->seen[mark / 2] > 1) {
		fixer->rule->anchors[mark] = own;
		return;
	}
	if (!level->used)
		*level = own;
	fixer->rule->anchors[mark] = *level;
}

/* Goes from right to left, so that tags are set late and few threads carry them. */
static void
anchor_marks(const struct fixer *fixer, const struct node *node, struct anchor *level)
{
	if (node->kind == AST_GROUP) {
		anchor_mark(fixer, 2 * node->group + 1, level);
		anchor_marks(fixer, node->children[0], level);
		anchor_mark(fixer, 2 * node->group, level);
	} else if (node->kind == AST_SEQUENCE) {
		for (size_t i = node->count; i-- > 0;)
			anchor_marks(fixer, node->children[i], level);
	} else {
		for (size_t i = 0; i < node->count; i++)
			anchor_marks(fixer, node->children[i], &(struct anchor){ 0 });
		if (tree_has_fixed_width(node))
			level->back += node->longest_bytes;
		else
			level->used = false;
	}
}

const struct tags *
tags_none(void)
{
	static const struct tags none = { .end = FIRST_TAG };

	return &none;
}

bool
tags_assign(struct tags *tags, struct arena *arena, struct rule *rules, size_t count, bool fix)
{
	size_t marks = 2;
	bool has_keep = false;

	for (size_t i = 0; i < count; i++)
		marks = MAX(marks, 2 * ((size_t)rules[i].group_count + 1));
	*tags = (struct tags){ .of_mark = arena_alloc(arena, marks + 1, sizeof(uint32_t)) };
	if (tags->of_mark == NULL)
		return false;

	for (struct rule *rule = rules; rule < rules + count; rule++) {
		size_t groups = (size_t)rule->group_count + 1;
		struct fixer fixer = { rule, arena_alloc(arena, groups, 1), fix, false };

		rule->anchors = arena_alloc(arena, 2 * groups, sizeof *rule->anchors);
		if (fixer.seen == NULL || rule->anchors == NULL)
			return false;
		count_groups(&fixer, rule->tree);
		anchor_marks(&fixer, rule->tree, &(struct anchor){ 0 });
		has_keep |= fixer.has_keep;
		for (uint32_t mark = 0; mark < 2 * groups; mark++) {
			tags->history |=
			    fixer.seen[mark / 2] && (rule->uses[mark / 2] & USE_HISTORY);
			if (rule->anchors[mark].used && rule->anchors[mark].base == mark)
				tags->of_mark[mark] = 1;
			else if (rule->anchors[mark].used)
				tags->fixed++;
		}
	}

	tags->end = FIRST_TAG;
	for (size_t mark = 0; mark <= marks; mark++) {
		uint32_t has_tag = tags->of_mark[mark];

		tags->of_mark[mark] = tags->end;
		tags->end += has_tag;
	}
	tags->keep = has_keep ? tags->end++ : CELL_UNSET;
	return true;
}
