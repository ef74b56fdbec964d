/*
 * gate.h: a *gate* tells which of some rules may match in each line, by running lazy DFAs over
 * many lines ahead. It needs no literals, and once its states are built it is the quickest way to
 * select rules. One DFA starts with all the rules, and one that fills up gives way to two, each
 * with half of them.
 *
 * The balance
 *
 * Whether the states pay depends on the input, so a gate keeps an account, in about nanoseconds.
 * For each byte it reads, it earns what selecting without it has cost for a byte, and it pays for
 * its own work. It opens only while the balance is positive. A share of the time spent without it
 * is credited too, so it is tried now and then, and can lose no more than that share.
 */
#ifndef REGEX_RULES_GATE_GATE_H
#define REGEX_RULES_GATE_GATE_H

#include "regex/rules/gate/gate_scan.h"

/* It belongs to one thread. */
struct rule_gate {
	const struct rule_set *set;
	const rule_numbers *rules;
	struct gate_parts *parts; /* NULL until it first opens */
	bool is_refused;          /* its NFA would be too large */
	const char *end;          /* where the current window ends; NULL if there is none */
	size_t window_size;

	int64_t balance;
	uint64_t cost_without, bytes_without; /* of the lines that were handled without it */
};

/* The arguments must outlive the gate. */
void rule_gate_init(struct rule_gate *, const struct rule_set *, const rule_numbers *);
void rule_gate_free(struct rule_gate *);

/* To be called for each new text. */
void rule_gate_start(struct rule_gate *);

/*
 * Has the window hold the line that starts at `start`, which must not move backwards within a text.
 * RX_NONE: that would not pay, so the line must be handled without the gate.
 */
enum rx_status rule_gate_cover(struct rule_gate *, const struct subject *, const char *start);

/* The current window, once rule_gate_cover has succeeded. */
const struct gate_window *rule_gate_window(const struct rule_gate *);

/* Books the time that went into a line: one that the gate had covered, or one that it had not. */
void rule_gate_charge(struct rule_gate *, size_t cost);
void rule_gate_credit(struct rule_gate *, size_t cost, size_t bytes);

#endif
