/*
 * closure.h: one step of a TNFA, which all automata are made of. Pike's simulation takes such steps
 * as it reads, the lazy automaton caches them, and the register automata turn them into operations.
 *
 * A *kernel* is the TNFA states just after a symbol, best first. Its ε-closure is only taken once
 * the next symbol is known. That settles \b, ^ and $, and is the lookahead of TDFA(1): only the
 * tags on paths that can read that symbol are ever set.
 */
#ifndef REGEX_AUTOMATA_CLOSURE_H
#define REGEX_AUTOMATA_CLOSURE_H

#include "regex/automata/tnfa.h"

#define SYMBOL_UNKNOWN UINT32_MAX /* as the symbol ahead: all paths pass, and none is cut */

struct configuration {
	uint32_t state;
	uint32_t shared; /* open subexpressions in common with the one before: see closure.c */
};

struct kernel {
	const struct configuration *configs;
	uint32_t count;
	uint32_t behind;         /* the kind of the symbol just read */
	const uint32_t *answers; /* at this position: 2 * lookaround + whether it holds */
	uint32_t answer_count;
};

/* An ε-path from a configuration of the kernel to a state. */
struct closure_path {
	uint32_t state, shared;
	uint32_t origin;   /* the index of that configuration */
	uint32_t sequence; /* the tags on the way, for closure_tags; 0 if none */
	uint32_t question; /* the first lookaround on the way that is not answered, plus one */
};

enum step_outcome {
	STEP_MOVES,   /* on to `next` */
	STEP_ASKS,    /* the step depends on the lookaround `question` */
	STEP_MATCHES, /* the last accept, at this step or an earlier one, is the match */
	STEP_FAILS,   /* the line ends without a match */
};

struct closure_step {
	enum step_outcome outcome;
	uint32_t question;
	const struct closure_path *accept; /* a match ends before the symbol; or NULL */
	struct kernel next;
	const struct closure_path *moves; /* how each configuration of `next` came about */
};

typedef ARRAY(uint32_t) word_array;

/* Scratch space for one TNFA. What the functions return lasts until the next closure. */
struct closure *closure_new(const struct tnfa *);
void closure_free(struct closure *);

/* Takes the ε-closure of a kernel that the symbol `ahead` follows. */
void closure_take(struct closure *, const struct kernel *, uint32_t ahead);

/* Reads `ahead`, or another symbol with the same ahead_kind (see struct tnfa). */
struct closure_step closure_step(struct closure *, uint32_t symbol);

/* A path's NFA_TAG, NFA_UNSET and NFA_EVENT states in order, less some that later ones undo. */
const uint32_t *closure_tags(struct closure *, const struct closure_path *, uint32_t *count);

/* Whether the closure came to a state. */
bool closure_reached(const struct closure *, uint32_t state);

/* The kernel of a search that starts after the symbol. */
struct kernel kernel_at_start(const struct tnfa *, uint32_t behind);

/* No attempt is under way: only the configuration of •*? is left. */
static inline bool
kernel_is_idle(const struct kernel *kernel)
{
	return kernel->count == 1 && kernel->configs[0].state == NFA_START;
}

#define NO_ANSWER UINT32_MAX

/*
 * Writes a kernel as the key of a hash table, with `answer` added to its answers unless that is
 * NO_ANSWER. False if memory is short. The kernel that is unpacked points into the key.
 */
bool kernel_pack(word_array *key, const struct tnfa *, const struct kernel *, uint32_t answer);
struct kernel kernel_unpack(const uint32_t *key);

#endif
