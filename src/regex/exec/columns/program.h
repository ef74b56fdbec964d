/*
 * program.h: a pattern as a graph of steps, each of which runs over many rows. The steps are those
 * of a backtracker, but few of them leave a choice open, since most choices are settled by the next
 * byte or two. For
 *
 *	^(\S+) (?:user )?(.*)!
 *
 * they are:
 *
 *	MARK		field 1 starts here
 *	MATCH		the run \S+ and the tail " ". Giving back part of the run could not help
 *	MARK		field 1 ended a byte ago
 *	FORK		at "us" a row goes to the next step, and keeps the one after it in reserve
 *	MATCH		the tail "user "
 *	MARK, MATCH	field 2 starts; the run .*
 *	GIVE_BACK	to the last "!" that has not been tried
 *	MATCH, MARK	the tail "!"; field 2 ended a byte ago
 *	ACCEPT
 *
 * What the steps cannot do becomes DECLINE, and a row that comes there is left to the automata:
 * a lookbehind of several characters, a field inside a repeat, or a repeat of what may be empty.
 */
#ifndef REGEX_EXEC_COLUMNS_PROGRAM_H
#define REGEX_EXEC_COLUMNS_PROGRAM_H

#include "regex/exec/columns/tail.h"
#include "regex/exec/engine.h"
#include "regex/simd/sparse_set.h"

enum {
	MOST_STEPS = 2048,
	MOST_COLUMN_FIELDS = 64,
	FIRST_SET_COUNT = 12,
};

/* Each of the first three kinds has one step, whose number is the kind. */
enum step_kind {
	STEP_RETRY, /* the row has failed, and goes back to its last open choice, if it has one */
	STEP_DECLINE,
	STEP_ACCEPT,

	STEP_MATCH,     /* takes as much of a run as it can, and then a tail */
	STEP_MARK,      /* sets one end of a field */
	STEP_ASSERT,    /* tests the characters next to the position: ^, $, \b, (?=x), (?<!x) */
	STEP_FORK,      /* goes to `next`, and to `other` if that fails */
	STEP_GIVE_BACK, /* shortens the run just taken, up to where `next` may succeed */
	STEP_EXTEND,    /* lengthens a lazy run likewise; `other` takes one more character */
	STEP_CUT,       /* the body of the lookahead that the fork `other` began has matched */
	STEP_WALK_BACK, /* goes to the start of the run that ends at the row's pivot */
	STEP_PIECE,     /* a piece starts: see "From the end" in whole_pattern.c */
	STEP_PLACE, /* fails unless the piece ends before the next starts, and goes to its start */
};

typedef uint16_t step_number;

/* From `min` to `max` characters of a class. */
struct char_run {
	const struct char_class *class; /* NULL if there is no run */
	uint32_t min, max;

	struct shufti passed; /* the bytes that vectors take as part of the run */
	bool is_undecided;    /* a wide byte stops them, and its character has to be decoded */

	/* `passed` in a quicker form. Under SPARSE_IF_PLAIN it is wrong for wide bytes or CRs. */
	struct sparse_set sparse;
	enum { SPARSE_NEVER, SPARSE_IF_PLAIN, SPARSE_ALWAYS } sparse_use;

	bool is_rest_of_line; /* it takes any number of any characters */
};

/* The bytes that a character may start with: see first_sets.h. */
struct first_set {
	uint64_t ascii[2];
	bool wide; /* any byte past ASCII */
};

/* The bytes that may stand at an offset from a position. */
struct byte_test {
	int offset;
	struct shufti set;
	struct byte_range range; /* the same bytes, unless its count is 0 */
	bool assumes_ascii;      /* a wide character before the offset would make it wrong */
};

/*
 * Two tables, by the bytes at two offsets. For a fork, the OR of both entries has NOT_NEXT and
 * NOT_OTHER for the ways that must fail. For an assertion, the sum of both is odd if it holds, and
 * is at least BYTE_UNDECIDED if the bytes do not tell.
 */
struct byte_tables {
	int8_t first[256], second[256];
	int offset; /* of the second byte; the first is at the position */

	struct first_set next_starts, other_starts; /* what each way of a fork can start with */
};

enum { NOT_OTHER = 1, NOT_NEXT = ~NOT_OTHER, BYTE_UNDECIDED = 4 };

struct column_step {
	enum step_kind kind;
	step_number next, other;

	struct char_run run;         /* MATCH, GIVE_BACK, EXTEND, WALK_BACK */
	struct tail *tail;           /* MATCH */
	struct byte_tables *tables;  /* ASSERT, FORK */
	const struct hir *assertion; /* ASSERT; a FORK or CUT of a lookahead */
	struct byte_test guards[2];  /* GIVE_BACK, EXTEND: `next` fails unless both pass */

	uint32_t edge, back; /* MARK: 2f for the start of field f, or 2f + 1, is `back` bytes ago */

	bool is_first_piece; /* PIECE: it starts where the line does */
	bool leaves_choice;  /* a row may have to come back to this step */
	uint64_t unsets;     /* the fields that such a row may have set in vain, a bit for each */
};

/* Where the rows start. */
enum row_kind {
	ROWS_AT_LINES,     /* where lines do */
	ROWS_AT_CANDIDATES /* wherever the start tests pass */
};

struct column_program {
	ARRAY(struct column_step) steps; /* a step's successors come before it, except in a loop */
	step_number entry;
	enum row_kind rows;

	/*
	 * A pattern such as (\w+)=(\S+) is matched from its *pivot*, the end of its first run,
	 * which is rarer than its start. The run is read backwards once the rest has matched.
	 */
	bool has_pivot;
	struct byte_test start_tests[FIRST_SET_COUNT + 1];
	size_t start_test_count;
	/*
	 * The class of a match's first character. A row starts at a member of it or, with a pivot,
	 * at a character that is none. NULL if no row can start at a wide character.
	 */
	const struct char_class *first_class;

	/* For rows at lines: if the pattern fails there, it matches nowhere in the line. */
	bool failure_is_final;
	bool is_from_end; /* the rows start where their lines end: see whole_pattern.c */

	size_t field_count;       /* 0 if only lines are wanted */
	uint64_t optional_fields; /* those that a match may leave unset, a bit for each */
	struct line_enders enders;
	struct arena arena;
};

/* What a column program is made from. */
struct column_pattern {
	const struct regex_program *program;
	const struct field_binding *bindings;
	size_t binding_count, field_count;
};

#endif
