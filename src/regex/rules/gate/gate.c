#include "regex/rules/gate/gate.h"

#include <stdlib.h>

enum {
	MOST_DFAS = 8,
	DFAS_OF_ALL_THREADS = 16, /* but each thread may have two */

	/* Windows start narrow, so that little is lost where the gate proves not to pay. */
	NARROWEST_WINDOW = 256,
	TINY_WINDOW = 16,

	SHARE = 4, /* one part in so many of the time spent without the gate is credited */
	/* The gate is lent so much time once the input has this many bytes. */
	LOAN = 2000000,
	LONG_INPUT = 8 << 10,

	/* Rough times, in nanoseconds. */
	NFA_WORD_COST = 12, /* building the NFA, for each word of the rules' programs */
	DFA_COST = 100000,  /* setting up a DFA */
	WINDOW_COST = 100,
	STOP_COST = 20,
	BYTES_PER_NANOSECOND = 2,
};

struct gate_parts {
	struct gate_nfa nfa;
	struct gate_dfa dfas[MOST_DFAS];
	size_t dfa_count;
	struct gate_window window;
};

static bool
is_tiny(const struct rule_gate *self)
{
	return self->set->rx->options.without & RX_WITHOUT_WARM_UP;
}

void
rule_gate_init(struct rule_gate *self, const struct rule_set *set, const rule_numbers *rules)
{
	*self = (struct rule_gate){ set, rules, .is_refused = rules->count == 0,
		                    .window_size = NARROWEST_WINDOW, .balance = -DFA_COST };
	for (size_t i = 0; i < rules->count; i++) {
		const struct position_program *program = &set->rules.at[rules->at[i]].program;

		self->balance -= NFA_WORD_COST * (int64_t)(program->end - program->first);
	}
}

void
rule_gate_free(struct rule_gate *self)
{
	struct gate_parts *parts = self->parts;

	if (parts == NULL)
		return;
	for (size_t i = 0; i < parts->dfa_count; i++)
		gate_dfa_free(&parts->dfas[i]);
	gate_window_free(&parts->window);
	gate_nfa_free(&parts->nfa);
	free(parts);
	self->parts = NULL;
}

void
rule_gate_start(struct rule_gate *self)
{
	self->end = NULL;
}

const struct gate_window *
rule_gate_window(const struct rule_gate *self)
{
	return &self->parts->window;
}

void
rule_gate_charge(struct rule_gate *self, size_t cost)
{
	self->balance -= (int64_t)cost;
}

void
rule_gate_credit(struct rule_gate *self, size_t cost, size_t bytes)
{
	if (self->bytes_without < LONG_INPUT && self->bytes_without + bytes >= LONG_INPUT)
		self->balance += LOAN;
	self->cost_without += cost;
	self->bytes_without += bytes;
	self->balance += (int64_t)(cost / SHARE);
}

static bool
add_dfa(struct rule_gate *self, uint32_t first, uint32_t end)
{
	struct gate_parts *parts = self->parts;

	return gate_dfa_init(&parts->dfas[parts->dfa_count++], &parts->nfa, first, end,
	                     is_tiny(self));
}

static enum rx_status
make_parts(struct rule_gate *self)
{
	if ((self->parts = calloc(1, sizeof *self->parts)) == NULL)
		return RX_NO_MEMORY;

	enum rx_status status = gate_nfa_build(&self->parts->nfa, self->set, self->rules);

	if (status == RX_OK && add_dfa(self, 0, self->parts->nfa.rule_count))
		return RX_OK;
	rule_gate_free(self);
	self->is_refused = true;
	return status == RX_REFUSED ? RX_NONE : RX_NO_MEMORY;
}

/* Replaces a full DFA by two, or if there are too many, by an empty one. */
static bool
replace_dfa(struct rule_gate *self, struct gate_dfa *dfa)
{
	struct gate_parts *parts = self->parts;
	size_t threads = atomic_load_explicit(self->set->searches, memory_order_relaxed);
	uint32_t first = dfa->first, end = dfa->end, middle = first + (end - first) / 2;
	bool splits = middle > first &&
	              parts->dfa_count < MIN(MOST_DFAS, MAX(DFAS_OF_ALL_THREADS / threads, 2));

	self->balance -= DFA_COST;
	gate_dfa_free(dfa);
	*dfa = parts->dfas[--parts->dfa_count];
	return splits ? add_dfa(self, first, middle) && add_dfa(self, middle, end)
	              : add_dfa(self, first, end);
}

/* RX_NONE: a DFA has filled up. */
static enum rx_status
scan_window(struct rule_gate *self)
{
	struct gate_parts *parts = self->parts;
	struct gate_window *window = &parts->window;
	size_t size = (size_t)(window->end - window->begin);

	for (struct gate_dfa *dfa = parts->dfas; dfa < parts->dfas + parts->dfa_count; dfa++) {
		enum rx_status status =
		    gate_window_scan(window, dfa, self->set->rx->fields.count == 0);

		rule_gate_charge(self, WINDOW_COST + size / BYTES_PER_NANOSECOND + dfa->work);
		dfa->work = 0;
		if (status != RX_OK)
			return status == RX_REFUSED && replace_dfa(self, dfa) ? RX_NONE
			                                                      : RX_NO_MEMORY;
	}
	rule_gate_charge(self, STOP_COST * window->stops);
	self->balance +=
	    (int64_t)(size * (16 * self->cost_without / (self->bytes_without + 1)) / 16);
	return RX_OK;
}

enum rx_status
rule_gate_cover(struct rule_gate *self, const struct subject *subject, const char *start)
{
	if (self->end != NULL && start < self->end)
		return RX_OK;
	if (self->is_refused || (self->balance <= 0 && !is_tiny(self))) {
		self->window_size = NARROWEST_WINDOW;
		return RX_NONE;
	}

	enum rx_status status = self->parts != NULL ? RX_OK : make_parts(self);

	if (status != RX_OK)
		return status;
	if (!gate_window_set(&self->parts->window, subject, &self->parts->nfa, start,
	                     is_tiny(self) ? TINY_WINDOW : self->window_size))
		return RX_NO_MEMORY;
	self->window_size = MIN(2 * self->window_size, WIDEST_WINDOW);
	status = scan_window(self);
	self->end = status == RX_OK ? self->parts->window.end : NULL;
	return status;
}
