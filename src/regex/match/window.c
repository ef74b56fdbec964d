/*
 * window.c: a sequence has a window at each of its parts, made of the ways in which the rest of it
 * can begin. A choice has the windows of its branches, taken together.
 */
#include "regex/match/window.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/bits.h"

enum {
	MOST_SPELLINGS = 256,
	MOST_PARTS = 256, /* of a sequence, that are considered */
	MOST_TRIALS = 32, /* each reads the sample */
	UNROLLED = 3,     /* optional rounds of a repeat */
	DEEPEST = 8,      /* choices within choices */
	ODD_ONE_IN = 500, /* bytes of the sample; a character whose odd spellings are commoner ends
	                     a strand */
};

struct chooser {
	const struct window_search *search;
	struct arena *arena;
	struct spelling *spellings[MOST_SPELLINGS];
	size_t spelling_count;
	unsigned trials;
	uint8_t leads[MOST_LEADS]; /* of two-byte characters that the sample is full of */
	size_t lead_count;
	bool branches; /* the strand at hand may split, by a repeat's rounds or a set's leads */
	bool out_of_memory; /* then strands just end early, which is safe */
};

static void *
allocate(struct chooser *self, size_t size)
{
	void *memory = calloc(1, size);

	self->out_of_memory |= memory == NULL;
	return memory;
}

/* NULL if there are too many. */
static const struct spelling *
spelling_of(struct chooser *self, const struct charset *set)
{
	for (size_t i = 0; i < self->spelling_count; i++) {
		const struct charset *known = self->spellings[i]->set;

		if (known == set || (known->count == 1 && set->count == 1 &&
		                     known->ranges->first == set->ranges->first &&
		                     known->ranges->last == set->ranges->last))
			return self->spellings[i];
	}
	if (self->spelling_count == MOST_SPELLINGS)
		return NULL;

	struct spelling *spelling = arena_alloc(self->arena, 1, sizeof *spelling);

	if (spelling == NULL) {
		self->out_of_memory = true;
		return NULL;
	}
	spelling_make(spelling, set, self->search->options);
	return self->spellings[self->spelling_count++] = spelling;
}

static size_t
count_odd(const struct chooser *self, const struct spelling *spelling)
{
	size_t count = 0;

	for (unsigned byte = 0; byte < 256; byte++)
		if (bits_have(spelling->odd.bits, byte))
			count += self->search->frequency[byte];
	return count;
}

static bool
is_open(const struct window *window)
{
	for (uint32_t i = 0; i < window->count; i++)
		if (window->strands[i].open)
			return true;
	return false;
}

static void
close_strands(struct window *window)
{
	for (uint32_t i = 0; i < window->count; i++)
		window->strands[i].open = false;
}

static void
extend_strand(struct strand *strand, const struct spelling *spelling)
{
	strand->open &= strand->width + spelling->width <= WINDOW;
	if (strand->open) {
		strand->characters[strand->count++] = spelling;
		strand->width += spelling->width;
		strand->open = !spelling->partial;
	}
}

/* Turns the window's one strand into one for each variant of the spelling. False if it has none. */
static bool
extend_by_variants(struct chooser *self, struct window *window, const struct spelling *spelling)
{
	struct spelling variants[MOST_VARIANTS];
	size_t count = spelling_split(variants, spelling, self->leads, self->lead_count);

	if (count < 2)
		return false;

	const struct spelling *kept = arena_copy(self->arena, variants, count * sizeof *variants);

	if (kept == NULL) {
		self->out_of_memory = true;
		return false;
	}
	window->count = (uint32_t)count;
	while (count-- > 0) {
		window->strands[count] = window->strands[0];
		extend_strand(&window->strands[count], &kept[count]);
	}
	return true;
}

static void
extend_by_set(struct chooser *self, struct window *window, const struct charset *set)
{
	const struct spelling *spelling = spelling_of(self, set);

	if (spelling != NULL && self->branches && window->count == 1 &&
	    extend_by_variants(self, window, spelling))
		return;
	if (spelling == NULL ||
	    count_odd(self, spelling) * ODD_ONE_IN > self->search->sample_size) {
		close_strands(window);
		return;
	}
	for (uint32_t i = 0; i < window->count; i++)
		extend_strand(&window->strands[i], spelling);
}

/* Appends those strands of `from` that are open, or that are not. False if there is no room. */
static bool
take_strands(struct window *to, const struct window *from, bool open)
{
	for (uint32_t i = 0; i < from->count; i++) {
		if (from->strands[i].open != open)
			continue;
		if (to->count == MOST_STRANDS)
			return false;
		to->strands[to->count++] = from->strands[i];
	}
	return true;
}

static void extend(struct chooser *, struct window *, const struct node *, unsigned depth);

static void
replace_strands(struct window *window, const struct window *by, bool only_open)
{
	window->count = 0;
	if (!only_open)
		take_strands(window, by, false);
	take_strands(window, by, true);
}

/* By any one of a choice's branches, or by any number of a repeat's optional rounds. */
static void
extend_by_any(struct chooser *self, struct window *window, const struct node *node, unsigned depth)
{
	struct window *all = depth < DEEPEST ? allocate(self, 3 * sizeof *all) : NULL;
	bool is_repeat = node->kind == AST_REPEAT;
	size_t rounds = is_repeat ? MIN(node->max - node->min, (uint32_t)UNROLLED) : node->count;
	bool fits = all != NULL && take_strands(all, window, false) &&
	            (!is_repeat || take_strands(all, window, true));

	for (size_t i = 0; i < rounds && fits; i++) {
		struct window *branch = all + 1 + i % 2, *before = all + 2 - i % 2;

		replace_strands(branch, is_repeat && i > 0 ? before : window, true);
		extend(self, branch, node->children[is_repeat ? 0 : i], depth + 1);
		if (is_repeat && i + 1 == rounds && node->max - node->min > rounds)
			close_strands(branch);
		fits = take_strands(all, branch, false) && take_strands(all, branch, true);
	}
	if (fits)
		replace_strands(window, all, false);
	else
		close_strands(window);
	free(all);
}

/* Spelling out a few rounds of \d+ lets \.\d+\. be a window, and not just \.\d. */
static bool
may_branch(const struct chooser *self, const struct window *window, const struct node *repeat)
{
	if (repeat->max == repeat->min + 1)
		return window->count < BUCKETS;
	return self->branches && window->count == 1 && repeat->children[0]->kind == AST_SET;
}

static void
extend(struct chooser *self, struct window *window, const struct node *node, unsigned depth)
{
	if (node->longest == 0 || !is_open(window))
		return;
	switch (node->kind) {
	case AST_SET:
		extend_by_set(self, window, node->set);
		break;
	case AST_CHOICE:
		extend_by_any(self, window, node, depth);
		break;
	case AST_REPEAT:
		for (uint32_t i = 0; i < node->min && i <= WINDOW; i++)
			extend(self, window, node->children[0], depth);
		if (node->min > WINDOW ||
		    (node->max > node->min && !may_branch(self, window, node)))
			close_strands(window);
		else if (node->max > node->min)
			extend_by_any(self, window, node, depth);
		break;
	default:
		for (size_t i = 0; i < node->count; i++)
			extend(self, window, node->children[i], depth);
	}
}

static void
add_lead(struct chooser *self, struct byteset *lead, const struct node *node)
{
	const struct spelling *spelling =
	    node->kind == AST_SET ? spelling_of(self, node->set) : NULL;

	if (spelling != NULL)
		bits_add_all(lead->bits, spelling->any.bits, COUNT_OF(lead->bits));
	else if (node->kind == AST_SET)
		byteset_add(lead, 0, 0xFF);
	for (size_t i = 0; i < node->count && node->longest > 0; i++)
		add_lead(self, lead, node->children[i]);
}

/* The parts of a sequence, with sequences and groups opened up. */
struct parts {
	const struct node *at[MOST_PARTS];
	size_t count;
	bool cut_short;
	uint32_t behind;
};

static void
list_parts(struct parts *parts, const struct node *node)
{
	if (node->kind == AST_SEQUENCE || node->kind == AST_GROUP) {
		for (size_t i = 0; i < node->count; i++)
			list_parts(parts, node->children[i]);
	} else if (node->longest > 0 ||
	           (node->kind == AST_LOOK && node->count > 0 && !node->negated)) {
		parts->cut_short = parts->count == MOST_PARTS;
		if (!parts->cut_short)
			parts->at[parts->count++] = node;
	}
}

/* The text of a leading lookbehind, and of a trailing lookahead, must be there too. */
static void
open_lookarounds(struct parts *parts)
{
	const struct node **first = parts->at;
	const struct node **last = parts->at + parts->count - 1;

	if ((*first)->kind == AST_LOOK && (*first)->behind &&
	    (*first)->children[0]->longest <= WINDOW) {
		*first = (*first)->children[0];
		parts->behind = (*first)->longest_bytes;
	}
	if ((*last)->kind == AST_LOOK && (*last)->count > 0 && !(*last)->negated &&
	    !(*last)->behind && !parts->cut_short) {
		parts->count--;
		list_parts(parts, (*last)->children[0]);
	}
}

static bool
is_usable(const struct window *window)
{
	for (uint32_t i = 0; i < window->count; i++)
		if (window->strands[i].count == 0)
			return false;
	return window->count > 0;
}

static void
add_to_lead(struct window *window, const struct byteset *lead, uint32_t bytes)
{
	bits_add_all(window->lead.bits, lead->bits, COUNT_OF(lead->bits));
	window->lead_bytes = (uint32_t)MIN((uint64_t)window->lead_bytes + bytes, UNBOUNDED);
}

/* The best window of a sequence so far, and the lead of the part at hand. */
struct contest {
	struct window *best;
	size_t cost; /* SIZE_MAX until there is a rival */
	struct byteset lead;
	uint32_t lead_bytes;
	struct window rival;
	struct parts parts;
};

static void
enter_contest(struct chooser *self, struct contest *contest)
{
	const struct window_search *search = self->search;

	if (!is_usable(&contest->rival))
		return;
	add_to_lead(&contest->rival, &contest->lead, contest->lead_bytes);
	contest->rival.behind = MAX(contest->rival.behind, contest->parts.behind);
	if (contest->best->count > 0) {
		if (++self->trials > MOST_TRIALS)
			return;
		if (contest->cost == SIZE_MAX)
			contest->cost = search->cost(search->context, contest->best);

		size_t cost = search->cost(search->context, &contest->rival);

		if (cost >= contest->cost)
			return;
		contest->cost = cost;
	}
	*contest->best = contest->rival;
}

/* The windows that start at a part: the plain one, and one that branches if that differs. */
static void
enter_windows_at(struct chooser *self, struct contest *contest, size_t part)
{
	uint32_t plain_count = 0;

	for (int round = 0; round < 2; round++) {
		self->branches = round == 1;
		contest->rival = (struct window){ .strands[0].open = true, .count = 1 };
		for (size_t i = part; i < contest->parts.count; i++)
			extend(self, &contest->rival, contest->parts.at[i], 0);
		close_strands(&contest->rival);
		if (contest->rival.count > plain_count)
			enter_contest(self, contest);
		plain_count = contest->rival.count;
	}
}

static void choose(struct chooser *, struct window *, const struct node *, unsigned depth,
                   bool outer);

/* Leaves the window empty unless some branch's best window has a lead, and so is news. */
static void
choose_in_branches(struct chooser *self, struct window *window, const struct node *node,
                   unsigned depth, bool outer)
{
	struct window *branch = depth < DEEPEST ? allocate(self, sizeof *branch) : NULL;
	bool fits = branch != NULL;

	*window = (struct window){ 0 };
	for (size_t i = 0; i < node->count && fits; i++) {
		choose(self, branch, node->children[i], depth + 1,
		       outer && node->kind == AST_CHOICE);
		fits = branch->count > 0 && take_strands(window, branch, false);
		add_to_lead(window, &branch->lead,
		            branch->lead_bytes - MIN(branch->lead_bytes, window->lead_bytes));
		window->behind = MAX(window->behind, branch->behind);
	}
	if (!fits || (window->lead_bytes == 0 && window->behind == 0))
		window->count = 0;
	free(branch);
}

/* A part that follows a plain character gives no better window than that character does. */
static bool
is_plain(struct chooser *self, const struct node *node)
{
	const struct spelling *spelling =
	    node->kind == AST_SET ? spelling_of(self, node->set) : NULL;

	return spelling != NULL && node->set->count <= 3 && count_odd(self, spelling) == 0;
}

/* `outer`: the node is a whole pattern. The window is left empty if there is none. */
static void
choose(struct chooser *self, struct window *best, const struct node *node, unsigned depth,
       bool outer)
{
	struct contest *contest = allocate(self, sizeof *contest);

	best->count = best->lead_bytes = best->behind = 0;
	if (contest == NULL)
		return;

	struct parts *parts = &contest->parts;

	contest->best = best;
	contest->cost = SIZE_MAX;
	list_parts(parts, node);
	if (outer && parts->count > 0)
		open_lookarounds(parts);
	for (size_t i = 0; i < parts->count; i++) {
		const struct node *part = parts->at[i];

		if (i % (WINDOW / 2) == 0 || !is_plain(self, parts->at[i - 1]))
			enter_windows_at(self, contest, i);
		if (part->kind == AST_CHOICE || (part->kind == AST_REPEAT && part->min > 0)) {
			choose_in_branches(self, &contest->rival, part, depth,
			                   outer && parts->count == 1);
			enter_contest(self, contest);
		}
		add_lead(self, &contest->lead, part);
		contest->lead_bytes =
		    (uint32_t)MIN((uint64_t)contest->lead_bytes + part->longest_bytes, UNBOUNDED);
	}
	free(contest);
}

enum rx_status
window_choose(struct window *window, struct arena *arena, const struct node *tree,
              const struct window_search *search)
{
	struct chooser self = { .search = search, .arena = arena };

	for (unsigned lead = 0xC2; lead <= 0xDF && self.lead_count < MOST_LEADS; lead++)
		if (!search->options->bytes &&
		    search->frequency[lead] * ODD_ONE_IN > search->sample_size)
			self.leads[self.lead_count++] = (uint8_t)lead;
	choose(&self, window, tree, 0, true);
	return self.out_of_memory ? RX_NO_MEMORY : window->count > 0 ? RX_OK : RX_NONE;
}
