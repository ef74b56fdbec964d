/*
 * kernel.h: the TNFA states just after a symbol, best first, before their ε-closure is taken (see
 * closure.h). A state of a deterministic automaton is known by its kernel.
 */
#ifndef REGEX_AUTOMATA_NFA_KERNEL_H
#define REGEX_AUTOMATA_NFA_KERNEL_H

#include "regex/automata/nfa/tnfa.h"

struct configuration {
	uint32_t state;
	/* How many open subexpressions it shares with the one before: see closure.c. */
	uint32_t shared;
};

struct kernel {
	const struct configuration *configs;
	uint32_t count;
	uint32_t behind; /* the symbol just read, or one that is alike */
	/* The lookarounds known here, each as 2 * its number + whether it holds. */
	const uint32_t *answers;

	uint32_t answer_count;
};

typedef ARRAY(uint32_t) word_array;

/* The sets that the kernel's closure may test the symbol behind against: see struct tnfa. */
uint32_t kernel_behind_tested(const struct tnfa *, const struct kernel *);

/* The first symbol that would give the same closure as the one behind. */
uint32_t kernel_first_alike_behind(const struct tnfa *, const struct kernel *);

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
 * NO_ANSWER. It leaves out what cannot matter, and would only multiply the states.
 * False if memory is short. The kernel that is unpacked points into the key.
 */
bool kernel_pack(word_array *key, const struct tnfa *, const struct kernel *, uint32_t answer);
struct kernel kernel_unpack(const uint32_t *key);

#endif
