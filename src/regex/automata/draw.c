/*
 * draw.c: a TNFA's arcs read a set, or are ε with a priority or a tag (t1, or -t1 if negative). A
 * TDFA's arcs read `symbols / operations`, where p is the position and n is nil; register i is tag
 * i's at the end. Dashed arcs consume nothing. Arcs to failure are left out.
 */
#include "regex/automata/draw.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

enum { MOST_RANGES = 6 }; /* in a label */

__attribute__((format(printf, 2, 3))) static void
say(const struct dot_writer *writer, const char *format, ...)
{
	char piece[200];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(piece, sizeof piece, format, arguments);
	va_end(arguments);
	writer->write(writer->context, piece);
}

/* Some symbols: those of a set, or those that take a state along one of its arcs. */
struct symbol_subset {
	const struct alphabet *alphabet;
	const struct dfa_state *state; /* NULL for a set */
	uint32_t number;               /* of the set or arc */
	const uint32_t *word; /* the number of the set \w, if that is said in place of its ranges */
};

static bool
has(const struct symbol_subset *symbols, uint32_t symbol)
{
	return symbols->state != NULL ? symbols->state->arc_of[symbol] == symbols->number
	                              : alphabet_has(symbols->alphabet, symbols->number, symbol);
}

/* Whether a run has to be listed, when those inside the symbols are or those outside. */
static bool
is_listed(const struct symbol_subset *symbols, size_t run, bool inside)
{
	uint32_t symbol = symbols->alphabet->of_run[run];

	return has(symbols, symbol) == inside &&
	       (symbols->word == NULL || !alphabet_has(symbols->alphabet, *symbols->word, symbol));
}

/* Whether \w is a set of the pattern, and all of it is to be listed. */
static bool
lists_word(const struct dot_writer *writer, const struct symbol_subset *symbols, bool inside,
           uint32_t *number)
{
	const struct alphabet *alphabet = symbols->alphabet;
	const struct charset *word = charset_word(writer->bytes);

	for (*number = 0; *number < alphabet->sets.keys.count; ++*number) {
		struct charset set = alphabet_set(alphabet, *number);

		if (set.count == word->count &&
		    memcmp(set.ranges, word->ranges, set.count * sizeof *set.ranges) == 0)
			break;
	}

	bool lists = *number < alphabet->sets.keys.count;

	for (uint32_t symbol = 0; lists && symbol < alphabet->count; symbol++)
		lists = !alphabet_has(alphabet, *number, symbol) || has(symbols, symbol) == inside;
	return lists;
}

/* The next range of characters, from run *run on, that is inside the symbols or outside them. */
static bool
next_range(const struct dot_writer *writer, const struct symbol_subset *symbols, bool inside,
           size_t *run, struct code_range *range)
{
	const struct alphabet *alphabet = symbols->alphabet;
	uint32_t last = writer->bytes ? 0xFF : UNICODE_LAST;

	while (*run < alphabet->runs && !is_listed(symbols, *run, inside))
		++*run;
	if (*run == alphabet->runs || alphabet->starts[*run] > last)
		return false;
	range->first = alphabet->starts[*run];
	while (*run < alphabet->runs && is_listed(symbols, *run, inside))
		++*run;
	range->last = *run < alphabet->runs ? MIN(alphabet->starts[*run] - 1, last) : last;
	return true;
}

static void
say_character(const struct dot_writer *writer, uint32_t code)
{
	char text[UTF8_LONGEST + 1] = { 0 };

	utf8_encode(code, text);
	if (code == ' ')
		say(writer, "␣");
	else if (code == '"' || code == '\\')
		say(writer, "\\%s", text);
	else if (code == '&')
		say(writer, "&amp;");
	else if (rx_columns(code) > 0 && code != 0xA0)
		say(writer, "%s", text);
	else
		say(writer, code <= 0xFF ? "\\\\x%02X" : "\\\\x{%X}", code);
}

/* As a class; negated if it has NUL, as only negated classes usually do. Returns whether any. */
static bool
say_characters(const struct dot_writer *writer, struct symbol_subset symbols)
{
	bool inside = !has(&symbols, symbols.alphabet->of_run[0]);
	struct code_range ranges[MOST_RANGES + 1];
	size_t count = 0;
	uint32_t word;

	if (lists_word(writer, &symbols, inside, &word))
		symbols.word = &word;
	for (size_t run = 0; count < COUNT_OF(ranges) &&
	                     next_range(writer, &symbols, inside, &run, &ranges[count]);)
		count++;
	if (count == 0 && symbols.word != NULL) {
		say(writer, "\\\\%c", inside ? 'w' : 'W');
		return true;
	}
	if (count == 0) {
		say(writer, "%s", inside ? "" : "•");
		return !inside;
	}

	bool is_single =
	    inside && count == 1 && ranges->first == ranges->last && symbols.word == NULL;

	say(writer, "%s%s",
	    is_single ? ""
	    : inside  ? "["
	              : "[^",
	    symbols.word != NULL ? "\\\\w" : "");
	for (size_t i = 0; i < MIN(count, MOST_RANGES); i++) {
		say_character(writer, ranges[i].first);
		say(writer, "%s", ranges[i].last > ranges[i].first + 1 ? "-" : "");
		if (ranges[i].last > ranges[i].first)
			say_character(writer, ranges[i].last);
	}
	say(writer, "%s%s", count > MOST_RANGES ? "…" : "", is_single ? "" : "]");
	return true;
}

static void
say_mark(const struct dot_writer *writer, uint32_t mark)
{
	say(writer, mark % 2 == 0 ? "(%u" : "%u)", mark / 2);
}

static void
say_head(const struct dot_writer *writer, const char *name)
{
	say(writer, "digraph %s {\n\trankdir=LR;\n\tnode [shape=circle, fontname=serif];\n", name);
	say(writer, "\tedge [arrowhead=vee, fontname=serif];\n\tstart [shape=point];\n");
}

static uint32_t
tag_number(uint32_t cell)
{
	return cell - FIRST_TAG + 1;
}

static void
say_offset(const struct dot_writer *writer, struct tag_offset offset, char letter)
{
	say(writer, "%c%u", letter, tag_number(offset.tag));
	if (offset.characters > 0)
		say(writer, "−%u characters", offset.characters);
	if (offset.back > 0)
		say(writer, "−%u", offset.back);
}

/* The caption says which tags (t) or registers (r) hold each group in the end. */
static void
say_foot(const struct dot_writer *writer, char letter)
{
	say(writer, "\tfontname=serif;\n\tlabel=\"");
	for (size_t i = 0; i < writer->binding_count; i++) {
		const struct field_binding *binding = &writer->bindings[i];

		if (binding->close.tag == REG_UNSET)
			continue;
		say(writer, "%s$%u = [", i > 0 ? "    " : "", binding->group);
		say_offset(writer, binding->open, letter);
		say(writer, ", ");
		say_offset(writer, binding->close, letter);
		say(writer, ")");
	}
	say(writer, "\";\n}\n");
}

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
		say(writer, "1/ε");
		break;
	case NFA_LEAVE:
		say(writer, "ε, leave depth %u", state->depth);
		break;
	case NFA_TAG:
		say(writer, "ε/t%u", tag_number(state->arg));
		break;
	case NFA_UNSET:
		say(writer, "ε/-t%u", tag_number(state->arg));
		if (state->end > state->arg + 1)
			say(writer, "…-t%u", tag_number(state->end - 1));
		break;
	case NFA_EVENT:
		say(writer, "ε/");
		say_mark(writer, state->arg);
		break;
	case NFA_LOOK:
		say(writer, "%slookaround %u", negation, state->arg + 1);
		break;
	case NFA_BACKREF:
		say(writer, "text from t%u to t%u", tag_number(state->arg),
		    tag_number(state->arg + 1));
		break;
	case NFA_IS_SET:
		say(writer, "t%u is %sset", tag_number(state->arg), negation);
		break;
	case NFA_ATOMIC:
	case NFA_CALL_AHEAD:
	case NFA_CALL_BEHIND:
		say(writer, "%smatched", negation);
		break;
	default:
		say(writer, "%s%s", negation,
		    state->kind == NFA_READ ? "" : assertions[state->kind]);
		say_characters(writer,
		               (struct symbol_subset){ nfa->alphabet, NULL, state->arg, NULL });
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

	say_head(writer, "tnfa");
	say(writer, "\tstart -> 0;\n");
	for (size_t i = 0; i < nfa->states.count; i++) {
		const struct nfa_state *state = &nfa->states.at[i];
		size_t number = nfa_number(nfa, i);

		if (state->kind == NFA_ACCEPT || state->kind == NFA_RETURN) {
			say(writer, "\t%zu [shape=%s];\n", number,
			    state->kind == NFA_ACCEPT ? "doublecircle" : "square");
			continue;
		}
		say(writer, "\t%zu -> %zu [label=\"", number, nfa_number(nfa, state->out));
		say_nfa_label(writer, nfa, state);
		say(writer, "\"%s];\n", state->kind == NFA_READ ? ", style=bold" : "");
		if (second_arcs[state->kind] != NULL)
			say(writer, "\t%zu -> %zu [label=\"%s\"];\n", number,
			    nfa_number(nfa, state->arg), second_arcs[state->kind]);
	}
	say_foot(writer, 't');
}

static void
say_register(const struct dot_writer *writer, uint32_t number)
{
	static const char *const names[FIRST_TAG] = {
		[REG_UNSET] = "n",         [REG_HERE] = "p",          [REG_NEXT] = "p+1",
		[REG_PATTERN] = "pattern", [REG_HISTORY] = "history",
	};

	if (number < FIRST_TAG)
		say(writer, "%s", names[number]);
	else
		say(writer, "r%u", tag_number(number));
}

static void
say_operations(const struct dot_writer *writer, const struct dfa *dfa, const struct dfa_arc *arc,
               const char *first)
{
	for (const struct register_op *op = arc->ops; op < arc->ops + arc->count; op++) {
		say(writer, "%s", op == arc->ops ? first : "\\n");
		say_register(writer, op->to);
		say(writer, "←");
		if (op->to == REG_PATTERN)
			say(writer, "%u", op->arg + 1);
		else
			say_register(writer, op->from);
		if (op->kind != OP_APPEND)
			continue;

		const struct interned *list = &dfa->mark_lists->keys.at[op->arg];

		for (size_t i = 0; i < list->size / sizeof(uint32_t); i++) {
			say(writer, "·");
			say_mark(writer, ((const uint32_t *)list->bytes)[i]);
		}
	}
}

static void
say_dfa_state(const struct dot_writer *writer, uint32_t number)
{
	if (number >= DFA_READS)
		say(writer, "%u", number - DFA_READS);
	else
		say(writer, "%s", number == DFA_ENTRY ? "start" : "match");
}

/* A staDFA's commands are shown in the state that they belong to. */
static void
draw_arc(const struct dot_writer *writer, const struct dfa *dfa, uint32_t number, uint32_t index)
{
	const struct dfa_state *state = &dfa->states.at[number];
	const struct dfa_arc *arc = &state->arcs[index];
	bool in_state = dfa->kind == RX_STADFA && arc->target >= DFA_READS;
	bool consumes = state->role != DFA_ASKS && dfa->states.at[arc->target].role != DFA_ASKS &&
	                arc->target != DFA_MATCHED;

	say(writer, "\t");
	say_dfa_state(writer, number);
	say(writer, " -> ");
	say_dfa_state(writer, arc->target);
	say(writer, " [label=\"");
	if (state->role == DFA_ASKS) {
		say(writer, "%s", state->arc_of[1] == index ? "yes" : "no");
	} else if (number != DFA_ENTRY || state->arc_count > 1) {
		bool any = say_characters(
		    writer, (struct symbol_subset){ dfa->nfa->alphabet, state, index, NULL });

		if (state->arc_of[SYMBOL_EDGE] == index)
			say(writer, "%s%s", any ? ", " : "", number == DFA_ENTRY ? "^" : "$");
	}
	if (!in_state)
		say_operations(writer, dfa, arc, " / ");
	say(writer, "\"%s];\n", consumes ? "" : ", style=dashed");
	if (in_state && arc->count > 0) {
		say(writer, "\t%u [shape=box, style=rounded, label=\"\\N", arc->target - DFA_READS);
		say_operations(writer, dfa, arc, "\\n");
		say(writer, "\"];\n");
	}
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
	say_head(writer, "tdfa");
	say(writer, "\tmatch [shape=doublecircle, label=\"\"];\n");
	for (uint32_t number = 0; number < dfa->states.count; number++) {
		const struct dfa_state *state = &dfa->states.at[number];

		if (state->role == DFA_ASKS)
			say(writer, "\t%u [shape=diamond, label=\"lookaround %u?\"];\n",
			    number - DFA_READS, state->question + 1);
		for (uint32_t arc = 0; arc < state->arc_count; arc++)
			if (!is_dead(dfa, state->arcs[arc].target))
				draw_arc(writer, dfa, number, arc);
	}
	say_foot(writer, 'r');
}
