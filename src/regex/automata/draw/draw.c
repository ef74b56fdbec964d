/*
 * draw.c: a TNFA's arcs read a set, or are ε with a priority or a tag (t1, or -t1 if negative). A
 * TDFA's arcs read `symbols / operations`, where p is the position and n is nil; register i is tag
 * i's at the end. Dashed arcs consume nothing. Arcs to failure are left out.
 */
#include "regex/automata/draw/draw.h"

static void
say_nfa_label(const struct dot_writer *writer, const struct tnfa *nfa,
              const struct nfa_state *state)
{
	static const char *const assertions[NFA_KINDS] = {
		[NFA_BEHIND] = "after ",
		[NFA_AHEAD] = "before ",
		[NFA_BOUNDARY] = "edge of ",
	};
	const char *negation = state->negated ? "not " : "";

	switch (state->kind) {
	case NFA_FORK:
		dot_say(writer, "1/ε");
		break;
	case NFA_LEAVE:
		dot_say(writer, "ε, leave depth %u", state->depth);
		break;
	case NFA_TAG:
		dot_say(writer, "ε/t%u", dot_tag_number(state->arg));
		break;
	case NFA_UNSET:
		dot_say(writer, "ε/-t%u", dot_tag_number(state->arg));
		if (state->end > state->arg + 1)
			dot_say(writer, "…-t%u", dot_tag_number(state->end - 1));
		break;
	case NFA_EVENT:
		dot_say(writer, "ε/");
		dot_say_mark(writer, state->arg);
		break;
	case NFA_LOOK:
		dot_say(writer, "%slookaround %u", negation, state->arg + 1);
		break;
	case NFA_BACKREF:
		dot_say(writer, "text from t%u to t%u", dot_tag_number(state->arg),
		        dot_tag_number(state->arg + 1));
		break;
	case NFA_IS_SET:
		dot_say(writer, "t%u is %sset", dot_tag_number(state->arg), negation);
		break;
	case NFA_ATOMIC:
	case NFA_CALL_AHEAD:
	case NFA_CALL_BEHIND:
		dot_say(writer, "%smatched", negation);
		break;
	default:
		dot_say(writer, "%s%s", negation,
		        state->kind == NFA_READ ? "" : assertions[state->kind]);
		dot_say_set(writer, nfa->alphabet, state->arg);
	}
}

/* States are built from right to left, so they are numbered backwards, but for the start. */
static size_t
nfa_number(const struct tnfa *nfa, size_t state)
{
	return state < 2 ? state : nfa->states.count + 1 - state;
}

void
draw_tnfa(const struct dot_writer *writer, const struct tnfa *nfa)
{
	static const char *const second_arcs[NFA_KINDS] = {
		[NFA_FORK] = "2/ε",
		[NFA_ATOMIC] = "atomic",
		[NFA_CALL_AHEAD] = "look ahead",
		[NFA_CALL_BEHIND] = "look behind",
	};

	dot_begin(writer, "tnfa");
	dot_say(writer, "\tstart -> 0;\n");
	for (size_t i = 0; i < nfa->states.count; i++) {
		const struct nfa_state *state = &nfa->states.at[i];
		size_t number = nfa_number(nfa, i);

		if (state->kind == NFA_ACCEPT || state->kind == NFA_RETURN) {
			dot_say(writer, "\t%zu [shape=%s];\n", number,
			        state->kind == NFA_ACCEPT ? "doublecircle" : "square");
			continue;
		}
		dot_say(writer, "\t%zu -> %zu [label=\"", number, nfa_number(nfa, state->out));
		say_nfa_label(writer, nfa, state);
		dot_say(writer, "\"%s];\n", state->kind == NFA_READ ? ", style=bold" : "");
		if (second_arcs[state->kind] != NULL)
			dot_say(writer, "\t%zu -> %zu [label=\"%s\"];\n", number,
			        nfa_number(nfa, state->arg), second_arcs[state->kind]);
	}
	dot_end(writer, "t", "");
}

static void
say_register(const struct dot_writer *writer, uint32_t number)
{
	static const char *const names[FIRST_TAG] = {
		[REG_UNSET] = "n",         [REG_HERE] = "p",          [REG_NEXT] = "p+1",
		[REG_PATTERN] = "pattern", [REG_HISTORY] = "history",
	};

	if (number < FIRST_TAG)
		dot_say(writer, "%s", names[number]);
	else
		dot_say(writer, "r%u", dot_tag_number(number));
}

static void
say_operations(const struct dot_writer *writer, const struct dfa *dfa, const struct dfa_arc *arc)
{
	for (const struct register_op *op = arc->ops; op < arc->ops + arc->count; op++) {
		dot_say(writer, "%s", op == arc->ops ? " / " : "\\n");
		say_register(writer, op->to);
		dot_say(writer, "←");
		if (op->to == REG_PATTERN)
			dot_say(writer, "%u", op->arg + 1);
		else
			say_register(writer, op->from);
		if (op->kind == OP_APPEND)
			dot_say_marks(writer, &dfa->mark_lists->keys.at[op->arg]);
	}
}

static void
say_dfa_state(const struct dot_writer *writer, uint32_t number)
{
	if (number >= DFA_READS)
		dot_say(writer, "%u", number - DFA_READS);
	else
		dot_say(writer, "%s", number == DFA_ENTRY ? "start" : "match");
}

static void
draw_arc(const struct dot_writer *writer, const struct dfa *dfa, uint32_t number, uint32_t index)
{
	const struct dfa_state *state = &dfa->states.at[number];
	const struct dfa_arc *arc = &state->arcs[index];
	bool consumes = state->role != DFA_ASKS && dfa->states.at[arc->target].role != DFA_ASKS &&
	                arc->target != DFA_MATCHED;

	dot_say(writer, "\t");
	say_dfa_state(writer, number);
	dot_say(writer, " -> ");
	say_dfa_state(writer, arc->target);
	dot_say(writer, " [label=\"");
	if (state->role == DFA_ASKS)
		dot_say(writer, "%s", state->arc_of[1] == index ? "yes" : "no");
	else if (number != DFA_ENTRY || state->arc_count > 1)
		dot_say_symbols(writer, dfa->nfa->alphabet, state->arc_of, index,
		                number == DFA_ENTRY ? '^' : '$');
	say_operations(writer, dfa, arc);
	dot_say(writer, "\"%s];\n", consumes ? "" : ", style=dashed");
}

/* Whether no match can come any more, as when an anchored pattern waits for the line to end. */
static bool
is_dead(const struct dfa *dfa, uint32_t number)
{
	const struct dfa_state *state = &dfa->states.at[number];
	bool dead = number != DFA_MATCHED;

	for (uint32_t arc = 0; arc < state->arc_count && dead; arc++)
		dead = state->arcs[arc].target == number || state->arcs[arc].target == DFA_FAILED;
	return dead;
}

void
draw_dfa(const struct dot_writer *writer, const struct dfa *dfa)
{
	dot_begin(writer, "tdfa");
	dot_say(writer, "\tmatch [shape=doublecircle, label=\"\"];\n");
	for (uint32_t number = 0; number < dfa->states.count; number++) {
		const struct dfa_state *state = &dfa->states.at[number];

		if (state->role == DFA_ASKS)
			dot_say(writer, "\t%u [shape=diamond, label=\"lookaround %u?\"];\n",
			        number - DFA_READS, state->question + 1);
		for (uint32_t arc = 0; arc < state->arc_count; arc++)
			if (!is_dead(dfa, state->arcs[arc].target))
				draw_arc(writer, dfa, number, arc);
	}
	dot_end(writer, "r", "");
}
