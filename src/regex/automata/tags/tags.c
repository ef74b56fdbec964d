#include "regex/automata/tags/tags.h"

#include "base/array.h"

struct tag_fixer {
	struct tnfa_pattern *pattern;
	uint8_t *seen; /* by group: in how many places it stands, up to 2; (?|...) repeats one */
	bool fix;
};

static void
count_groups(struct tag_fixer *fixer, const struct hir *node)
{
	if (node->kind == AST_GROUP && fixer->seen[node->group] < 2)
		fixer->seen[node->group]++;
	for (size_t i = 0; i < node->count; i++)
		count_groups(fixer, node->children[i]);
}

/* `level` holds the nearest later mark that every path from here passes at a known distance. */
static void
fix_mark(const struct tag_fixer *fixer, uint32_t mark, struct tag_base *level)
{
	struct tag_base own = { .base = mark, .used = true };

	if ((fixer->pattern->uses[mark / 2] & USE_SPAN) == 0)
		return;
	if (!fixer->fix || fixer->seen[mark / 2] > 1) {
		fixer->pattern->bases[mark] = own;
		return;
	}
	if (!level->used)
		*level = own;
	fixer->pattern->bases[mark] = *level;
	fixer->pattern->bases[mark].movable = level->base == mark;
}

/* Goes from right to left, so that tags are set late and few configurations carry them. */
static void
fix_marks(const struct tag_fixer *fixer, const struct hir *node, struct tag_base *level)
{
	if (node->kind == AST_GROUP) {
		fix_mark(fixer, 2 * node->group + 1, level);
		fix_marks(fixer, node->children[0], level);
		fix_mark(fixer, 2 * node->group, level);
	} else if (node->kind == AST_SEQUENCE) {
		for (size_t i = node->count; i-- > 0;)
			fix_marks(fixer, node->children[i], level);
	} else {
		for (size_t i = 0; i < node->count; i++)
			fix_marks(fixer, node->children[i], &(struct tag_base){ 0 });
		if (hir_has_fixed_width(node))
			level->back += node->longest_bytes;
		else
			level->used = false;
	}
}

const struct tag_layout *
tags_none(void)
{
	static const struct tag_layout none = { .end = FIRST_TAG };

	return &none;
}

bool
tags_assign(struct tag_layout *tags, struct arena *arena, struct tnfa_pattern *patterns,
            size_t count, bool fix)
{
	size_t marks = 2;
	bool has_keep = false;

	for (size_t i = 0; i < count; i++)
		marks = MAX(marks, 2 * ((size_t)patterns[i].group_count + 1));
	*tags = (struct tag_layout){ .of_mark = arena_alloc(arena, marks + 1, sizeof(uint32_t)) };
	if (tags->of_mark == NULL)
		return false;

	for (struct tnfa_pattern *pattern = patterns; pattern < patterns + count; pattern++) {
		size_t groups = (size_t)pattern->group_count + 1;
		struct tag_fixer fixer = { pattern, arena_alloc(arena, groups, 1), fix };

		pattern->bases = arena_alloc(arena, 2 * groups, sizeof *pattern->bases);
		if (fixer.seen == NULL || pattern->bases == NULL)
			return false;
		count_groups(&fixer, pattern->tree);
		fix_marks(&fixer, pattern->tree, &(struct tag_base){ 0 });
		has_keep |= pattern->tree->has_keep;
		for (uint32_t mark = 0; mark < 2 * groups; mark++) {
			tags->history |=
			    fixer.seen[mark / 2] && (pattern->uses[mark / 2] & USE_HISTORY);
			if (pattern->bases[mark].used && pattern->bases[mark].base == mark)
				tags->of_mark[mark] = 1;
			else if (pattern->bases[mark].used)
				tags->fixed++;
		}
	}

	/* So far of_mark only says which marks have a tag in some pattern. Number them. */
	tags->end = FIRST_TAG;
	for (size_t mark = 0; mark <= marks; mark++) {
		uint32_t has_tag = tags->of_mark[mark];

		tags->of_mark[mark] = tags->end;
		tags->end += has_tag;
	}
	tags->keep = has_keep ? tags->end++ : REG_UNSET;
	return true;
}

struct tag_offset
tags_offset(const struct tag_layout *tags, const struct tnfa_pattern *pattern, size_t mark)
{
	const struct tag_base *base = &pattern->bases[mark];

	return (struct tag_offset){ .tag = base->used ? tags->of_mark[base->base] : REG_UNSET,
		                    .back = base->back,
		                    .characters = base->characters };
}
