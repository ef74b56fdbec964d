#include "regex/exec/columns/first_sets.h"

static const struct first_set any_byte = { { UINT64_MAX, UINT64_MAX }, true };

static struct first_set
set_of(const struct char_class *class)
{
	return (struct first_set){ { class->codes[0], class->codes[1] }, class->wide != WIDE_NONE };
}

static struct first_set
complement_of(const struct char_class *class)
{
	return (struct first_set){ { ~class->codes[0], ~class->codes[1] },
		                   class->wide != WIDE_ALL };
}

static struct first_set
intersection(struct first_set one, struct first_set other)
{
	return (struct first_set){ { one.ascii[0] & other.ascii[0], one.ascii[1] & other.ascii[1] },
		                   one.wide && other.wide };
}

static int
size_of(struct first_set set)
{
	return __builtin_popcountll(set.ascii[0]) + __builtin_popcountll(set.ascii[1]) + set.wide;
}

static bool
set_has(struct first_set set, unsigned byte)
{
	return byte < 0x80 ? bits_have(set.ascii, byte) : set.wide;
}

/* Finding the sets */

/* Returns whether the set has grown. */
static bool
add_set(struct first_set *set, struct first_set more)
{
	bool has_grown = bits_add_all(set->ascii, more.ascii, 2) || (more.wide && !set->wide);

	set->wide |= more.wide;
	return has_grown;
}

/* What stands `offset` characters after the start of a MATCH step whose run takes `length`. */
static struct first_set
set_in_match(const struct column_step *step, const struct first_sets *next, uint32_t length,
             uint32_t offset)
{
	if (offset < length)
		return set_of(step->run.class);
	offset -= length;
	return offset < step->tail->count ? set_of(step->tail->classes[offset])
	                                  : next->at[offset - step->tail->count];
}

static struct first_set
set_at(const struct column_step *step, const struct first_sets *by_step, uint32_t offset)
{
	const struct first_sets *next = &by_step[step->next];
	const struct hir *look = step->assertion;
	struct first_set set = { { 0 }, false };

	switch (step->kind) {
	case STEP_RETRY:
		return set;
	case STEP_MATCH:
		for (uint32_t length = MIN(step->run.min, offset + 1);
		     length <= MIN(step->run.max, offset + 1); length++)
			add_set(&set, set_in_match(step, next, length, offset));
		return set;
	case STEP_ASSERT:
		if (offset > 0 || look->kind == AST_BOUNDARY || look->behind)
			return next->at[offset];
		return intersection(next->at[0],
		                    (look->negated ? complement_of : set_of)(step->run.class));
	case STEP_FORK:
	case STEP_EXTEND:
		set = by_step[step->other].at[offset];
		add_set(&set, next->at[offset]);
		return set;
	case STEP_MARK:
	case STEP_PIECE:
	case STEP_GIVE_BACK:
		return next->at[offset];
	default:
		return any_byte;
	}
}

void
first_sets_find(struct first_sets *by_step, const struct column_program *program)
{
	/* Each offset depends only on itself and on earlier ones. Loops need further passes. */
	for (uint32_t offset = 0; offset < FIRST_SET_COUNT; offset++) {
		for (bool has_grown = true; has_grown;) {
			has_grown = false;
			for (size_t i = 0; i < program->steps.count; i++)
				has_grown |=
				    add_set(&by_step[i].at[offset],
				            set_at(&program->steps.at[i], by_step, offset));
		}
	}
}

bool
first_sets_has_line_end(const struct first_sets *sets, struct line_enders enders)
{
	return set_has(sets->at[0], (uint8_t)enders.terminator);
}

/* The last offset that counts bytes as well as characters, since no wide one can come before it. */
static int
last_sure_offset(const struct first_sets *sets)
{
	int offset = 0;

	while (offset < FIRST_SET_COUNT - 1 && !sets->at[offset].wide)
		offset++;
	return offset;
}

/* Tests of single bytes */

static struct first_set
sure_set(const struct first_sets *sets, int offset)
{
	return offset <= last_sure_offset(sets) ? sets->at[offset] : any_byte;
}

static bool
may_agree(const struct first_sets *one, const struct first_sets *other, int offset)
{
	return size_of(intersection(sure_set(one, offset), sure_set(other, offset))) > 0;
}

static void
rule_out_way(int8_t table[256], struct first_set set, int8_t way)
{
	uint8_t *bits = (uint8_t *)table;

	for (unsigned half = 0; half < 2; half++)
		for (uint64_t left = ~set.ascii[half]; left != 0; left &= left - 1)
			bits[64 * half + (unsigned)__builtin_ctzll(left)] |= (uint8_t)way;
	for (unsigned byte = 0x80; !set.wide && byte <= UINT8_MAX; byte++)
		bits[byte] |= (uint8_t)way;
}

/* A lookahead's other way is taken when its body fails, and its cut has to find that choice. */
bool
first_sets_plan_fork(struct column_step *step, const struct first_sets *by_step)
{
	const struct first_sets *next = &by_step[step->next];
	const struct first_sets *other =
	    &by_step[step->assertion != NULL ? STEP_ACCEPT : step->other];
	int offset = 0;

	while (offset < FIRST_SET_COUNT && may_agree(next, other, offset))
		offset++;

	bool both = offset == FIRST_SET_COUNT;

	step->tables->next_starts = next->at[0];
	step->tables->other_starts = other->at[0];
	step->tables->offset = offset = both ? 1 : offset;
	rule_out_way(step->tables->first, next->at[0], NOT_NEXT);
	rule_out_way(step->tables->first, other->at[0], NOT_OTHER);
	rule_out_way(step->tables->second, sure_set(next, offset), NOT_NEXT);
	rule_out_way(step->tables->second, sure_set(other, offset), NOT_OTHER);
	return both;
}

void
first_sets_plan_assertion(struct column_step *step)
{
	const struct hir *node = step->assertion;
	const struct char_class *class = step->run.class;
	struct byte_tables *tables = step->tables;
	bool looks_back = node->kind == AST_BOUNDARY || node->behind;

	tables->offset = looks_back ? -1 : 0;
	for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
		int entry = byte >= 0x80 && class->wide == WIDE_SOME ? BYTE_UNDECIDED
		                                                     : char_class_has(class, byte);

		tables->first[byte] = (int8_t)((node->behind ? 0 : entry) + node->negated);
		tables->second[byte] = (int8_t)(looks_back ? entry : 0);
	}
}

/* Tests by vector */

static struct byte_test
test_of(struct first_set set, int offset)
{
	struct byte_test test = { offset, .set = shufti_of_wide(set.wide) };
	unsigned first = 0x80, last = 0;

	for (unsigned byte = 0; byte < 0x80; byte++) {
		if (set_has(set, byte)) {
			shufti_add(&test.set, byte);
			first = MIN(first, byte);
			last = byte;
		}
	}
	if (!set.wide && first <= last && (unsigned)size_of(set) == last - first + 1)
		test.range = (struct byte_range){ (uint8_t)first, (uint8_t)size_of(set) };
	return test;
}

/* The second guard is the smallest set. A set like the first, or a blank, tells little. */
void
first_sets_plan_guards(struct column_step *step, const struct first_sets *next)
{
	int best = 0, least = 0x80;

	for (int offset = 1; offset <= last_sure_offset(next); offset++) {
		int size = size_of(next->at[offset]) + 4 * set_has(next->at[offset], ' ');

		if (size <= least) {
			least = size;
			best = offset;
		}
	}
	step->guards[0] = test_of(next->at[0], 0);
	step->guards[1] = test_of(next->at[best], best);
}

/* What may stand before a row's start. With a pivot, narrows *first too. */
static struct first_set
set_before(const struct column_program *program, struct first_set *first)
{
	const struct column_step *step = &program->steps.at[program->entry];

	if (program->has_pivot) {
		*first = intersection(*first, complement_of(program->first_class));
		return set_of(program->first_class);
	}
	while (step->kind == STEP_MARK)
		step = &program->steps.at[step->next];
	if (step->kind != STEP_ASSERT)
		return any_byte;

	const struct hir *node = step->assertion;

	if (node->kind == AST_LOOK && node->behind)
		return (node->negated ? complement_of : set_of)(step->run.class);
	if (node->kind == AST_BOUNDARY && !node->negated &&
	    charset_includes(node->set, program->first_class->set))
		return complement_of(step->run.class);
	return any_byte;
}

void
first_sets_plan_starts(struct column_program *program, const struct first_sets *by_step)
{
	struct first_sets sets = by_step[program->entry];
	struct first_set before = set_before(program, &sets.at[0]);

	for (int offset = -1; offset < FIRST_SET_COUNT; offset++) {
		struct first_set set = offset < 0 ? before : sets.at[offset];
		struct byte_test *test = &program->start_tests[program->start_test_count];

		if (size_of(set) == size_of(any_byte) && offset != 0)
			continue;
		*test = test_of(set, offset);
		test->assumes_ascii = offset > last_sure_offset(&sets);
		program->start_test_count++;
	}
	if (!sets.at[0].wide)
		program->first_class = NULL;
}
