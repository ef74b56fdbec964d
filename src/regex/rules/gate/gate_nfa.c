/*
 * gate_nfa.c: a position program runs from a rule's end to its start. That is the order in which
 * Thompson's construction needs no patching: each piece is made with what follows it in hand.
 */
#include "regex/rules/gate/gate_nfa.h"

#include <assert.h>
#include <stdlib.h>

enum {
	MOST_NODES = 1 << 20,

	/* A repeat with more copies than these goes on as a loop without a limit. */
	MOST_OPTIONAL = 4,
	MOST_REQUIRED = 12,
	MOST_REQUIRED_IN_WORD = 64, /* for a class without the space, whose runs seldom overlap */
};

struct gate_builder {
	struct gate_nfa *nfa;
	uint64_t *firsts;       /* by class: its symbols, as in gate_node.first */
	bool *is_behind;        /* by class: some assertion tests the symbol behind against it */
	struct gate_rule *rule; /* the rule in the making */
	uint32_t accept;        /* that rule's GATE_ACCEPT */
	enum rx_status status;
};

/* What a repeat repeats: the program's words [at, end), or if there are none, a class. */
struct repeat_body {
	const uint32_t *at, *end;
	uint32_t class;
};

/* After a failure it returns node 0, so that calls can nest unchecked. */
static uint32_t
add_node(struct gate_builder *self, struct gate_node node)
{
	if (self->status == RX_OK && self->nfa->nodes.count == MOST_NODES)
		self->status = RX_REFUSED;
	if (self->status == RX_OK && !ARRAY_PUSH(&self->nfa->nodes, node))
		self->status = RX_NO_MEMORY;
	return self->status == RX_OK ? (uint32_t)self->nfa->nodes.count - 1 : 0;
}

static struct gate_node
node_of(enum gate_node_kind kind, uint32_t arg, uint32_t out, uint64_t first)
{
	return (struct gate_node){ first, out, arg & 0xFFFFFFF, kind & 7, false };
}

static struct gate_node
fork_of(const struct gate_builder *self, uint32_t one, uint32_t other)
{
	const struct gate_node *nodes = self->nfa->nodes.at;

	return node_of(GATE_FORK, other, one, nodes[one].first | nodes[other].first);
}

static uint32_t
add_read(struct gate_builder *self, uint32_t class, uint32_t out)
{
	return add_node(self, node_of(GATE_READ, class, out, self->firsts[class]));
}

static uint32_t
add_assertion(struct gate_builder *self, enum gate_node_kind kind, uint32_t word, uint32_t out)
{
	struct gate_node node =
	    node_of(kind, word >> OPERAND_SHIFT, out, self->nfa->nodes.at[out].first);

	node.negated = (word & OPERATION_NEGATED) != 0;
	self->is_behind[node.arg] |= kind != GATE_AHEAD;
	return add_node(self, node);
}

/*
 * Adds the program's words [at, end) in front of `out`, and returns their first node. `is_front`:
 * nothing in the rule comes before them. It recurses as deep as the pattern nests.
 */
static uint32_t add_words(struct gate_builder *, const uint32_t *at, const uint32_t *end,
                          uint32_t out, bool is_front);

static uint32_t
add_body(struct gate_builder *self, struct repeat_body body, uint32_t out)
{
	return body.at == NULL ? add_read(self, body.class, out)
	                       : add_words(self, body.at, body.end, out, false);
}

/* Any number of copies, or if `is_required`, one or more. */
static uint32_t
add_loop(struct gate_builder *self, struct repeat_body body, uint32_t out, bool is_required)
{
	uint32_t fork = add_node(self, node_of(GATE_FORK, out, out, UINT64_MAX));
	uint32_t start = add_body(self, body, fork);

	self->nfa->nodes.at[fork] = fork_of(self, start, out);
	return is_required ? start : fork;
}

static uint32_t
add_repeat(struct gate_builder *self, struct repeat_body body, uint32_t counts, uint32_t out,
           bool is_front)
{
	const struct alphabet *alphabet = &self->nfa->alphabet;
	bool is_in_word =
	    body.at == NULL && !alphabet_has(alphabet, body.class, alphabet->near[' ']);
	uint32_t least = counts & NO_MOST;
	uint32_t most = is_front || out == self->accept ? least : counts >> COUNT_BITS;
	uint32_t required =
	    MIN(least, is_in_word ? MOST_REQUIRED_IN_WORD : (uint32_t)MOST_REQUIRED);
	uint32_t start = out;

	if (required < least || most - least > MOST_OPTIONAL) {
		self->rule->is_exact &= required == least && most == NO_MOST;
		start = add_loop(self, body, out, required > 0);
		required -= required > 0;
	} else {
		for (uint32_t copy = least; copy < most; copy++)
			start = add_node(self, fork_of(self, add_body(self, body, start), out));
	}
	while (required-- > 0)
		start = add_body(self, body, start);
	return start;
}

static uint32_t
add_choice(struct gate_builder *self, const uint32_t *at, const uint32_t *end, uint32_t out,
           bool is_front)
{
	uint32_t start = 0;

	if (at == end) /* nothing matches */
		return add_node(self, node_of(GATE_READ, 0, out, 0));
	for (const uint32_t *first = at, *next; at < end; at = next) {
		next = at + 1 + (*at >> OPERAND_SHIFT);

		uint32_t branch = add_words(self, at + 1, next, out, is_front);

		start = at == first ? branch : add_node(self, fork_of(self, branch, start));
	}
	return start;
}

static uint32_t
add_words(struct gate_builder *self, const uint32_t *at, const uint32_t *end, uint32_t out,
          bool is_front)
{
	while (at < end && self->status == RX_OK) {
		const uint32_t word = *at++, operand = word >> OPERAND_SHIFT, *inside = at;

		switch ((enum position_operation)(word & OPERATION_MASK)) {
		case POSITIONS_READ:
			out = add_read(self, operand, out);
			break;
		case POSITIONS_RUN:
			at++;
			out = add_repeat(self, (struct repeat_body){ .class = operand }, *inside,
			                 out, is_front && at == end);
			break;
		case POSITIONS_BEHIND:
			out = add_assertion(self, GATE_BEHIND, word, out);
			break;
		case POSITIONS_AHEAD:
			out = add_assertion(self, GATE_AHEAD, word, out);
			break;
		case POSITIONS_BOUNDARY:
			out = add_assertion(self, GATE_BOUNDARY, word, out);
			break;
		case POSITIONS_CHOICE:
			at += operand;
			out = add_choice(self, inside, at, out, is_front && at == end);
			break;
		case POSITIONS_LOOP:
			at += operand;
			out = add_repeat(self, (struct repeat_body){ inside + 1, at, 0 }, *inside,
			                 out, is_front && at == end);
			break;
		case POSITIONS_LOOKAHEAD:
			at += operand;
			self->rule->is_exact = false;
		}
	}
	return out;
}

/* The alphabet's sets get the numbers of the program's classes. False if memory is short. */
static bool
make_alphabet(struct gate_builder *self, const struct intern_table *classes)
{
	struct gate_nfa *nfa = self->nfa;
	size_t count = classes->keys.count;
	struct charset *sets = arena_alloc(&nfa->arena, count + 1, sizeof *sets);

	self->firsts = arena_alloc(&nfa->arena, count + 1, sizeof *self->firsts);
	self->is_behind = arena_alloc(&nfa->arena, count + 1, sizeof *self->is_behind);
	if (sets == NULL || self->firsts == NULL || self->is_behind == NULL)
		return false;
	for (uint32_t class = 0, number; class < count; class ++) {
		sets[class] = charset_interned(classes, class);
		if (!alphabet_add(&nfa->alphabet, &sets[class], &number))
			return false;
		assert(number == class);
	}
	if (!alphabet_finish(&nfa->alphabet, &nfa->arena))
		return false;
	for (size_t class = 0, words = nfa->alphabet.words; class < count; class ++)
		for (size_t i = 0; i < words; i++)
			self->firsts[class] |= (uint64_t)nfa->alphabet.members[class * words + i]
			                       << i % 2 * 32;
	return true;
}

/* Fills in `behind`, by splitting the symbols with each class in turn. The edge stays alone. */
static void
group_symbols_behind(struct gate_builder *self)
{
	const struct alphabet *alphabet = &self->nfa->alphabet;
	uint32_t *behind = self->nfa->behind;

	for (uint32_t symbol = SYMBOL_EDGE + 1; symbol < alphabet->count; symbol++)
		behind[symbol] = SYMBOL_EDGE + 1;
	for (uint32_t class = 0; class < alphabet->sets.keys.count; class ++) {
		/* By a group's first symbol: the first of those that leave it, or 0. */
		uint32_t *split = behind + alphabet->count;

		for (uint32_t symbol = 0; self->is_behind[class] && symbol < alphabet->count;
		     symbol++) {
			uint32_t group = behind[symbol];

			split[symbol] = 0;
			if (alphabet_has(alphabet, class, symbol) ==
			    alphabet_has(alphabet, class, group))
				continue;
			if (split[group] == 0)
				split[group] = symbol;
			behind[symbol] = split[group];
		}
	}
}

static void
add_rules(struct gate_builder *self, const struct rule_set *set, const rule_numbers *numbers)
{
	const uint32_t *words = set->code.words.at;

	for (uint32_t i = 0; i < numbers->count; i++)
		add_node(self, node_of(GATE_REPORT, 0, 0, 0));
	for (uint32_t i = 0; i < numbers->count; i++) {
		const struct rule *rule = &set->rules.at[numbers->at[i]];

		self->rule = &self->nfa->rules[i];
		*self->rule =
		    (struct gate_rule){ numbers->at[i], .is_exact = rule->program.is_exact,
			                .is_anchored = rule->is_anchored };
		self->accept = add_node(self, node_of(GATE_ACCEPT, 0, i, UINT64_MAX));
		self->rule->start = add_words(self, words + rule->program.first,
		                              words + rule->program.end, self->accept, true);
	}
}

enum rx_status
gate_nfa_build(struct gate_nfa *nfa, const struct rule_set *set, const rule_numbers *numbers)
{
	const struct rx_options *options = &set->rx->options;
	struct gate_builder self = { nfa, .status = RX_OK };

	nfa->edge = options->one_subject ? BYTE_END : (uint8_t)options->terminator;
	nfa->rule_count = (uint32_t)numbers->count;
	nfa->rules = arena_alloc(&nfa->arena, numbers->count, sizeof *nfa->rules);
	if (nfa->rules == NULL || !make_alphabet(&self, &set->code.classes))
		return RX_NO_MEMORY;
	add_rules(&self, set, numbers);
	if (self.status != RX_OK)
		return self.status;
	nfa->behind = arena_alloc(&nfa->arena, nfa->alphabet.count, 2 * sizeof *nfa->behind);
	nfa->marks = calloc(nfa->nodes.count, sizeof *nfa->marks);
	nfa->stack = calloc(nfa->nodes.count, sizeof *nfa->stack);
	nfa->kernel = calloc(nfa->nodes.count, sizeof *nfa->kernel);
	if (nfa->behind == NULL || nfa->marks == NULL || nfa->stack == NULL || nfa->kernel == NULL)
		return RX_NO_MEMORY;
	group_symbols_behind(&self);
	return RX_OK;
}

void
gate_nfa_free(struct gate_nfa *nfa)
{
	free(nfa->nodes.at);
	free(nfa->marks);
	free(nfa->stack);
	free(nfa->kernel);
	alphabet_free(&nfa->alphabet);
	arena_free(&nfa->arena);
}
