/*
 * gate_nfa.h: an NFA that only tells which rules may match in a line, made from their position
 * programs. It gives up precision wherever that would cost a DFA many states: .{0,80} is read as .*
 * and lookaheads are left out. Where a match starts and ends does not matter, so \w+=.* is \w=.
 */
#ifndef REGEX_RULES_GATE_GATE_NFA_H
#define REGEX_RULES_GATE_GATE_NFA_H

#include "regex/rules/set.h"

/* The text is read a byte for each symbol. ASCII stands for itself, and these for the rest. */
enum {
	BYTE_WIDE = 0x80,   /* plus the symbol of a character past ASCII, if that fits */
	BYTE_RARE = 0xFD,   /* a character whose symbol does not fit, to be read from the text */
	BYTE_FILLER = 0xFE, /* it leaves the state as it is */
	BYTE_END = 0xFF,    /* the end of a subject that may hold line ends */
};

enum gate_node_kind {
	GATE_READ,     /* a symbol of the set `arg` */
	GATE_FORK,     /* to both `out` and `arg` */
	GATE_BEHIND,   /* the symbol before is in the set `arg` */
	GATE_AHEAD,    /* the symbol after is in the set `arg` */
	GATE_BOUNDARY, /* exactly one of those two is */
	GATE_ACCEPT,   /* on any symbol, to the rule's GATE_REPORT */
	GATE_REPORT,   /* the rule matched before the last symbol; it leads nowhere */
};

struct gate_node {
	/* Bit n % 64 is set if a path from here may read the symbol n next. */
	uint64_t first;
	uint32_t out;
	unsigned arg : 28, kind : 3, negated : 1;
};

struct gate_rule {
	uint32_t number; /* in the rule set */
	uint32_t start;  /* its first node */
	bool is_exact;   /* it is reported only in lines where it matches */
	bool is_anchored;
};

/* When a node was last visited by a closure, and last added to a kernel. */
struct gate_marks {
	uint64_t visited, entered;
};

/* It belongs to one thread. Node n is the GATE_REPORT of rules[n], for each of the rules. */
struct gate_nfa {
	struct arena arena;
	ARRAY(struct gate_node) nodes;
	struct gate_rule *rules;
	uint32_t rule_count;
	struct alphabet alphabet;
	uint8_t edge; /* the byte that ends a line: the terminator, or BYTE_END */
	/* By symbol: the first one that no assertion tells from it when looking behind. */
	uint32_t *behind;

	/* Scratch space for the DFAs, each with room for all nodes. */
	struct gate_marks *marks;
	uint32_t *stack, *kernel;
	uint64_t clock;
};

/* Fills a zeroed NFA, which must be freed even on failure. RX_REFUSED: it would be too large. */
enum rx_status gate_nfa_build(struct gate_nfa *, const struct rule_set *, const rule_numbers *);
void gate_nfa_free(struct gate_nfa *);

#endif
