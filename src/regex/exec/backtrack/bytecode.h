/*
 * bytecode.h: a TNFA as the backtracker's program, with an instruction for each state.
 *
 * Each instruction knows which symbols can come next on a path that leads anywhere. Most forks then
 * have only one way open, and need no frame on the stack. A *set loop*, such as \w*, is run as one
 * instruction with one frame.
 */
#ifndef REGEX_EXEC_BACKTRACK_BYTECODE_H
#define REGEX_EXEC_BACKTRACK_BYTECODE_H

#include "base/arena.h"
#include "regex/exec/attempt.h"

/* Symbol s is bit s % 64, so a mask may hold more symbols than it should, but never fewer. */
typedef uint64_t symbol_mask;

enum set_loop_kind { NO_LOOP, GREEDY_LOOP, LAZY_LOOP };

struct instruction {
	struct nfa_state state;
	symbol_mask open; /* the symbols that can come next */
	/* The state's successors; `arg` equals `out` if it has only one. */
	const struct instruction *out, *arg;
	/* The symbols that it reads, as a row of the alphabet's `members`. */
	const uint32_t *members;

	uint32_t number;
	enum set_loop_kind loop; /* whether this is the fork of a set loop, and of which kind */
	bool may_backtrack;      /* what follows the loop can begin as the loop does */
};

struct bytecode {
	struct arena arena;               /* for the sets that merge_choice makes */
	struct instruction *instructions; /* by state */
	symbol_mask *starts; /* by the symbol before: the symbols that can start a match */
	/* The first instruction to run; past an assertion that `starts` has checked. */
	const struct instruction *entry;
	/* The loop of x+ or x{n,}, if every match starts with that; else NULL. */
	const struct instruction *first_loop;
	bool starts_once;  /* no match can start between two characters of that loop */
	bool ignores_case; /* some backreference ignores case */
	bool anchored;     /* matches start only where a line does */
};

/* False if memory is short. The bytecode must be freed even then. */
bool bytecode_build(struct bytecode *, const struct tnfa *);
void bytecode_free(struct bytecode *);

/* The byte that must follow a loop, if a backreference says so; else -1. */
int set_loop_next_byte(const struct instruction *loop, const union tag_register *,
                       const struct tag_layout *);

/*
 * Moves *at to the next place, in the order that the loop prefers, where the loop may end and the
 * path go on. If `may_stay`, that may be where it is. The byte there must be `due`, unless that is
 * -1. False if there is no such place.
 */
bool set_loop_move(const struct instruction *loop, const struct subject *, const char *entry,
                   const char **at, bool may_stay, int due);

static inline bool
mask_has(symbol_mask mask, uint32_t symbol)
{
	return mask >> symbol % 64 & 1;
}

static inline bool
instruction_reads(const struct instruction *instruction, uint32_t symbol)
{
	return instruction->members[symbol / 32] >> symbol % 32 & 1;
}

static inline const struct instruction *
set_loop_exit(const struct instruction *loop)
{
	return loop->loop == GREEDY_LOOP ? loop->arg : loop->out;
}

/*
 * The run of text that a loop last read. Many paths enter the loop inside that run, and it ends at
 * the same place for them all.
 */
struct set_loop_extent {
	const struct instruction *loop;
	const char *start, *end;
};

enum { EXTENTS = 8 };

static inline const char *
set_loop_end(const struct instruction *loop, const struct subject *subject, const char *at,
             struct set_loop_extent extents[static EXTENTS])
{
	struct set_loop_extent *known = &extents[loop->number % EXTENTS];
	const char *start = at;

	if (known->loop == loop && at >= known->start && at <= known->end)
		return known->end;
	for (struct input_symbol input;
	     instruction_reads(loop, (input = subject_read(subject, at)).symbol);)
		at += input.width;
	*known = (struct set_loop_extent){ loop, start, at };
	return at;
}

#endif
