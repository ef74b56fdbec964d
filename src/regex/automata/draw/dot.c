#include "regex/automata/draw/draw.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

enum { MOST_RANGES = 6 }; /* the most ranges that a label shows */

void
dot_say(const struct dot_writer *writer, const char *format, ...)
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
	const uint32_t *arcs; /* by symbol; NULL for a set */
	uint32_t number;      /* of the set or arc */
	const uint32_t *word; /* the number of the set \w, if that is said in place of its ranges */
};

static bool
has(const struct symbol_subset *symbols, uint32_t symbol)
{
	return symbols->arcs != NULL ? symbols->arcs[symbol] == symbols->number
	                             : alphabet_has(symbols->alphabet, symbols->number, symbol);
}

/* Whether a label lists a run of the alphabet: one `inside` the subset, or else one outside. */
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
		struct charset set = charset_interned(&alphabet->sets, *number);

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
		dot_say(writer, "␣");
	else if (code == '"' || code == '\\')
		dot_say(writer, "\\%s", text);
	else if (code == '&')
		dot_say(writer, "&amp;");
	else if (rx_width(code) > 0 && code != 0xA0)
		dot_say(writer, "%s", text);
	else
		dot_say(writer, code <= 0xFF ? "\\\\x%02X" : "\\\\x{%X}", code);
}

/*
 * Writes a class, and returns false if it is empty. One that has NUL was most likely typed as a
 * negated class, and is written as one.
 */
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
		dot_say(writer, "\\\\%c", inside ? 'w' : 'W');
		return true;
	}
	if (count == 0) {
		dot_say(writer, "%s", inside ? "" : "•");
		return !inside;
	}

	bool is_single =
	    inside && count == 1 && ranges->first == ranges->last && symbols.word == NULL;

	dot_say(writer, "%s%s",
	        is_single ? ""
	        : inside  ? "["
	                  : "[^",
	        symbols.word != NULL ? "\\\\w" : "");
	for (size_t i = 0; i < MIN(count, MOST_RANGES); i++) {
		say_character(writer, ranges[i].first);
		dot_say(writer, "%s", ranges[i].last > ranges[i].first + 1 ? "-" : "");
		if (ranges[i].last > ranges[i].first)
			say_character(writer, ranges[i].last);
	}
	dot_say(writer, "%s%s", count > MOST_RANGES ? "…" : "", is_single ? "" : "]");
	return true;
}

void
dot_say_set(const struct dot_writer *writer, const struct alphabet *alphabet, uint32_t set)
{
	say_characters(writer, (struct symbol_subset){ alphabet, NULL, set, NULL });
}

void
dot_say_symbols(const struct dot_writer *writer, const struct alphabet *alphabet,
                const uint32_t *arcs, uint32_t arc, char edge)
{
	bool any = say_characters(writer, (struct symbol_subset){ alphabet, arcs, arc, NULL });

	if (arcs[SYMBOL_EDGE] == arc)
		dot_say(writer, "%s%c", any ? ", " : "", edge);
}

void
dot_say_mark(const struct dot_writer *writer, uint32_t mark)
{
	dot_say(writer, mark % 2 == 0 ? "(%u" : "%u)", mark / 2);
}

void
dot_say_marks(const struct dot_writer *writer, const struct interned *list)
{
	const uint32_t *marks = list->bytes;

	for (size_t i = 0; i < list->size / sizeof *marks; i++) {
		dot_say(writer, "·");
		dot_say_mark(writer, marks[i]);
	}
}

void
dot_begin(const struct dot_writer *writer, const char *name)
{
	dot_say(writer, "digraph %s {\n\trankdir=LR;\n\tnode [shape=circle, fontname=serif];\n",
	        name);
	dot_say(writer, "\tedge [arrowhead=vee, fontname=serif];\n\tstart [shape=point];\n");
}

static void
say_offset(const struct dot_writer *writer, struct tag_offset offset, const char *before_tag,
           const char *after_tag)
{
	dot_say(writer, "%s%u%s", before_tag, dot_tag_number(offset.tag), after_tag);
	if (offset.characters > 0)
		dot_say(writer, "−%u characters", offset.characters);
	if (offset.back > 0)
		dot_say(writer, "−%u", offset.back);
}

void
dot_end(const struct dot_writer *writer, const char *before_tag, const char *after_tag)
{
	dot_say(writer, "\tfontname=serif;\n\tlabel=\"");
	for (size_t i = 0; i < writer->binding_count; i++) {
		const struct field_binding *binding = &writer->bindings[i];

		if (binding->close.tag == REG_UNSET)
			continue;
		dot_say(writer, "%s$%u = [", i > 0 ? "    " : "", binding->group);
		say_offset(writer, binding->open, before_tag, after_tag);
		dot_say(writer, ", ");
		say_offset(writer, binding->close, before_tag, after_tag);
		dot_say(writer, ")");
	}
	dot_say(writer, "\";\n}\n");
}
