#include "regex/exec/columns/window.h"

static const struct window_set any_byte = { { UINT64_MAX, UINT64_MAX }, true };

static struct window_set
set_of(const struct char_class *class)
{
	return (struct window_set){ { class->codes[0], class->codes[1] },
		                    class->wide != WIDE_NONE };
}

static struct window_set
complement_of(const struct char_class *class)
{
	return (struct window_set){ { ~class->codes[0], ~class->codes[1] },
		                    class->wide != WIDE_ALL };
}

static struct window_set
intersection(struct window_set one, struct window_set other)
{
	return (
	    struct window_set){ { one.ascii[0] & other.ascii[0], one.ascii[1] & other.ascii[1] },
		                one.wide && other.wide };
}

static int
size_of(struct window_set set)
{
	return __builtin_popcountll(set.ascii[0]) + __builtin_popcountll(set.ascii[1]) + set.wide;
}

static bool
set_has(struct window_set set, unsigned byte)
{
	return byte < 0x80 ? bits_have(set.ascii, byte) : set.wide;
}

/* Finding the windows */

/* Returns whether the set has grown. */
static bool
add_set(struct window_set *set, struct window_set more)
{
	bool has_grown = bits_add_all(set->ascii, more.ascii, 2) || (more.wide && !set->wide);

	set->wide |= more.wide;
	return has_grown;
}

/* What stands `offset` characters after the start of a MATCH step whose run takes `length`. */
static struct window_set
set_in_match(const struct column_step *step, const struct window *next, uint32_t length,
             uint32_t offset)
{
	if (offset < length)
		return set_of(step->run.class);
	offset -= length;
	return offset < step->tail->count ? set_of(step->tail->classes[offset])
	                                  : next->at[offset - step->tail->count];
}

static struct window_set
set_at(const struct column_step *step, const struct window *windows, uint32_t offset)
{
	const struct window *next = &windows[step->next];
	const struct hir *look = step->assertion;
	struct window_set set = { { 0 }, false };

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
		set = windows[step->other].at[offset];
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
windows_find(struct window *windows, const struct column_program *program)
{
	/* Each offset depends only on itself and on earlier ones. Loops need further passes. */
	for (uint32_t offset = 0; offset < WINDOW_WIDTH; offset++) {
		for (bool has_grown = true; has_grown;) {
			has_grown = false;
			for (size_t i = 0; i < program->steps.count; i++)
				has_grown |=
				    add_set(&windows[i].at[offset],
				            set_at(&program->steps.at[i], windows, offset));
		}
	}
}

bool
window_has_line_end(const struct window *window, struct line_enders enders)
{
	return set_has(window->at[0], (uint8_t)enders.terminator);
}

/* The last offset that counts bytes as well as characters, since no wide one can come before it. */
static int
last_sure_offset(const struct window *window)
{
	int offset = 0;

	while (offset < WINDOW_WIDTH - 1 && !window->at[offset].wide)
		offset++;
	return offset;
}

/* Tests of single bytes */

static struct window_set
sure_set(const struct window *window, int offset)
{
	return offset <= last_sure_offset(window) ? window->at[offset] : any_byte;
}

static bool
may_agree(const struct window *one, const struct window *other, int offset)
{
	return size_of(intersection(sure_set(one, offset), sure_set(other, offset))) > 0;
}

static void
rule_out_way(int8_t table[256], struct window_set set, int8_t way)
{
	for (unsigned half = 0; half < 2; half++)
		for (uint64_t left = ~set.ascii[half]; left != 0; left &= left - 1)
			table[64 * half + (unsigned)__builtin_ctzll(left)] |= way;
	for (unsigned byte = 0x80; !set.wide && byte <= UINT8_MAX; byte++)
		table[byte] |= way;
}

/* A lookahead's other way is taken when its body fails, and its cut has to find that choice. */
bool
window_plan_fork(struct column_step *step, const struct window *windows)
{
	const struct window *next = &windows[step->next];
	const struct window *other = &windows[step->assertion != NULL ? STEP_ACCEPT : step->other];
	int offset = 0;

	while (offset < WINDOW_WIDTH && may_agree(next, other, offset))
		offset++;

	bool both = offset == WINDOW_WIDTH;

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
window_plan_assertion(struct column_step *step)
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
test_of(struct window_set set, int offset)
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
window_plan_guards(struct column_step *step, const struct window *next)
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
static struct window_set
set_before(const struct column_program *program, struct window_set *first)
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
window_plan_starts(struct column_program *program, const struct window *windows)
{
	struct window window = windows[program->entry];
	struct window_set before = set_before(program, &window.at[0]);

	for (int offset = -1; offset < WINDOW_WIDTH; offset++) {
		struct window_set set = offset < 0 ? before : window.at[offset];
		struct byte_test *test = &program->start_tests[program->start_test_count];

		if (size_of(set) == size_of(any_byte) && offset != 0)
			continue;
		*test = test_of(set, offset);
		test->assumes_ascii = offset > last_sure_offset(&window);
		program->start_test_count++;
	}
	if (!window.at[0].wide)
		program->first_class = NULL;
}
