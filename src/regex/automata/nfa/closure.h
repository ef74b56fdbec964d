/*
 * closure.h: one step of a TNFA, which all automata are made of. Pike's simulation takes such steps
 * as it reads, the lazy automaton caches them, and the register automata turn them into operations.
 *
 * A *kernel* is the TNFA states just after a symbol, best first. Its ε-closure is only taken once
 * the next symbol is known. That settles \b, ^ and $, and is the lookahead of TDFA(1): only the
 * tags on paths that can read that symbol are ever set.
 */
#ifndef REGEX_AUTOMATA_NFA_CLOSURE_H
#define REGEX_AUTOMATA_NFA_CLOSURE_H

#include "regex/automata/nfa/kernel.h"

/* As the symbol ahead, it passes every assertion and cuts off no path. */
#define SYMBOL_UNKNOWN UINT32_MAX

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

/* Scratch space for one TNFA. What the functions return lasts until the next closure. */
struct closure *closure_new(const struct tnfa *);
void closure_free(struct closure *);

/* Takes the ε-closure of a kernel that the symbol `ahead` follows. */
void closure_take(struct closure *, const struct kernel *, uint32_t ahead);

/* Whether the last closure would be the same with this symbol ahead. */
bool closure_serves(const struct closure *, uint32_t symbol);

/* Reads `ahead`, or another symbol that the closure serves. */
struct closure_step closure_step(struct closure *, uint32_t symbol);

/*
 * Lists symbols that would give the very step that was just taken on `symbol`, itself among them.
 * A large pattern has some seventy symbols, of which a state tells only a few classes apart.
 */
const uint32_t *closure_alike(struct closure *, const struct closure_step *, uint32_t symbol,
                              uint32_t *count);

/* A path's NFA_TAG, NFA_UNSET and NFA_EVENT states in order, less some that later ones undo. */
const uint32_t *closure_tags(struct closure *, const struct closure_path *, uint32_t *count);

/* How many of the closure's paths have come to a state that reads. */
size_t closure_size(const struct closure *);

/* Whether the closure came to a state. */
bool closure_reached(const struct closure *, uint32_t state);

#endif
