/*
 * gate_scan.c: the cursors read a byte for a symbol. A window that is not all ASCII, or has CRs in
 * its line ends, is copied first. The copy has each character at its own offset, as one byte with
 * BYTE_FILLER after it, so the loop never decodes.
 */
#include "regex/rules/gate/gate_scan.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "base/inline.h"
#include "base/vector.h"

enum {
	CURSORS = 8,
	TURN = 16, /* how many steps a cursor takes before the next one does */
	SHORTEST_PIECE = 256,
};

struct gate_cursor {
	const uint8_t *at, *end;
	const uint8_t *line_end; /* of some line up to the current one; NULL at first */
	size_t entry;            /* its state, plus PLAIN */
};

struct gate_scan {
	struct gate_window *window;
	struct gate_dfa *dfa;
	bool only_lines;
	const uint8_t *rest, *end; /* the bytes that no cursor has taken yet */
};

/* Of the 64 bytes from `at` on, those past ASCII and the CRs that may end a line. */
static inline uint64_t
odd_bytes(const struct text *text, const char *at)
{
	vec cr = vec_splat(text->cr != CR_IS_TEXT ? '\r' : 0x80);
	uint64_t bits = 0;

#pragma GCC unroll 4
	for (ptrdiff_t k = 0; k < 64; k += VEC_WIDTH) {
		vec bytes = vec_load(at + k);

		bits |= vec_bits(vec_or(vec_less_signed(bytes, vec_splat(0)), vec_equal(bytes, cr)))
		        << k;
	}
	return bits;
}

static inline uint8_t
byte_of_wide(uint32_t symbol)
{
	return (uint8_t)MIN(BYTE_WIDE + symbol, (uint32_t)BYTE_RARE);
}

/*
 * Rewrites in the copy the odd characters that start in the `size` bytes from `at` on, at most 64.
 * Returns where the next ones may start.
 */
static const char *
rewrite_odd(const struct gate_window *window, const struct alphabet *alphabet, const char *at,
            size_t size)
{
	const struct subject *subject = window->subject;
	uint8_t *restrict copy = window->copy.at + (at - window->begin);
	const char *end = subject->bytes ? at : subject->text.end; /* of what is read as UTF-8 */
	size_t next = 0;

	for (uint64_t odd = odd_bytes(&subject->text, at) & UINT64_MAX >> (64 - size); odd != 0;) {
		size_t i = (size_t)__builtin_ctzll(odd);

		if (utf8_starts_pair(at + i, end)) {
			copy[i] = byte_of_wide(alphabet->near[utf8_pair_code(at + i)]);
			copy[i + 1] = BYTE_FILLER;
			next = i + 2;
			odd &= odd - 1;
			odd &= odd - 1;
			continue;
		}

		struct character character = subject_character_at(subject, at + i);

		copy[i] = character.code == CODE_EDGE ? window->edge
		          : character.code < 0x80
		              ? (uint8_t)character.code
		              : byte_of_wide(alphabet_symbol(alphabet, character.code));
		odd &= ~(((UINT64_C(1) << character.width) - 1) << i);
		for (next = i + character.width; ++i < next;)
			copy[i] = BYTE_FILLER;
	}
	return at + MAX(size, next);
}

/* Makes the copy, in which all before `at` stays as it is. */
static bool
copy_window(struct gate_window *window, const struct alphabet *alphabet, const char *at)
{
	const struct text *text = &window->subject->text;
	const char *end = MIN(window->end, text->end);
	size_t size = (size_t)(end - window->begin);

	if (!ARRAY_RESERVE(&window->copy, size + 1))
		return false;

	uint8_t *copy = memcpy(window->copy.at, window->begin, size);

	copy[size] = window->edge;
	while (at < end)
		at = rewrite_odd(window, alphabet, at, MIN((size_t)(end - at), 64));
	window->bytes = copy;
	return true;
}

bool
gate_window_set(struct gate_window *window, const struct subject *subject,
                const struct gate_nfa *nfa, const char *begin, size_t size)
{
	const struct text *text = &subject->text;

	assert(size > 0 && size <= WIDEST_WINDOW && begin < subject->limit);
	if (window->first_reports == NULL &&
	    (window->first_reports = calloc(WIDEST_WINDOW + 1, sizeof(uint32_t))) == NULL)
		return false;
	window->subject = subject;
	window->begin = begin;
	window->end = size < (size_t)(text->end - begin)
	                  ? subject_line_after(subject, begin + size - 1)
	                  : subject->limit;
	window->bytes = (const uint8_t *)begin;
	window->edge = nfa->edge;
	window->reports.count = window->stops = 0;
	memset(window->has_reports, 0,
	       bits_words(MIN((size_t)(window->end - begin), WIDEST_WINDOW)) * sizeof(uint64_t));

	const char *at = begin, *end = MIN(window->end, text->end);

	while (at < end && odd_bytes(text, at) == 0)
		at += MIN(end - at, 64);
	return at == window->end || copy_window(window, &nfa->alphabet, at);
}

void
gate_window_free(struct gate_window *window)
{
	free(window->copy.at);
	free(window->first_reports);
	free(window->reports.at);
}

/* Adds a report to a line, unless it has it. False if memory is short. */
static bool
add_report(struct gate_window *window, const uint8_t *line_end, const struct gate_rule *rule)
{
	size_t line = MIN((size_t)(line_end - window->bytes), WIDEST_WINDOW);
	uint32_t first = bits_have(window->has_reports, line) ? window->first_reports[line] : 0;

	for (uint32_t next = first; next != 0; next = window->reports.at[next - 1].next)
		if (window->reports.at[next - 1].rule == rule)
			return true;
	if (window->reports.count == UINT32_MAX ||
	    !ARRAY_PUSH(&window->reports, (struct gate_report){ rule, first }))
		return false;
	bits_add(window->has_reports, line);
	window->first_reports[line] = (uint32_t)window->reports.count;
	return true;
}

const struct gate_report *
gate_window_find(const struct gate_window *window, const char **at)
{
	size_t from = (size_t)(*at - window->begin), word = from / 64;
	size_t words = bits_words(MIN((size_t)(window->end - window->begin), WIDEST_WINDOW));
	uint64_t bits = window->has_reports[word] & UINT64_MAX << from % 64;

	while (bits == 0 && ++word < words)
		bits = window->has_reports[word];
	if (bits == 0)
		return NULL;

	size_t line = 64 * word + (size_t)__builtin_ctzll(bits);

	*at = window->begin + line;
	return &window->reports.at[window->first_reports[line] - 1];
}

/* The cursor has just read the byte before `at`, which led to a state that needs attention. */
static bool
attend(struct gate_scan *self, struct gate_cursor *cursor, const struct gate_state *state)
{
	const struct gate_dfa *dfa = self->dfa;
	const uint8_t *read = cursor->at - 1;
	bool is_settled = gate_dfa_is_dead(dfa, state);

	if (cursor->line_end == NULL || cursor->line_end < read)
		cursor->line_end = memchr(read, self->window->edge, (size_t)(cursor->end - read));
	assert(cursor->line_end != NULL);
	for (uint32_t i = 0; i < state->reports; i++) {
		const struct gate_rule *rule = &dfa->nfa->rules[dfa->kernels.at[state->kernel + i]];

		if (!add_report(self->window, cursor->line_end, rule))
			return false;
		is_settled |= rule->is_exact && self->only_lines;
	}
	if (is_settled) {
		cursor->at = cursor->line_end + 1;
		cursor->entry = GATE_START + PLAIN;
	}
	return true;
}

static uint32_t
symbol_at(const struct gate_scan *self, const uint8_t *at)
{
	const struct gate_window *window = self->window;
	const struct alphabet *alphabet = &self->dfa->nfa->alphabet;

	if (*at == window->edge)
		return SYMBOL_EDGE;
	if (*at != BYTE_RARE)
		return *at < BYTE_WIDE ? alphabet->near[*at] : (uint32_t)(*at - BYTE_WIDE);
	return alphabet_symbol(
	    alphabet,
	    subject_character(window->subject, window->begin + (at - window->bytes)).code);
}

/* Takes one step whose entry is not PLAIN. */
static OUT_OF_LINE enum rx_status
step_slowly(struct gate_scan *self, struct gate_cursor *cursor)
{
	struct gate_dfa *dfa = self->dfa;
	uint32_t state = (uint32_t)(cursor->entry - PLAIN);
	uint16_t entry = self->dfa->columns[*cursor->at][state];

	if (*cursor->at == BYTE_FILLER) {
		entry = (uint16_t)cursor->entry;
		dfa->columns[BYTE_FILLER][state] = entry;
	} else if (entry == 0) {
		uint32_t symbol = symbol_at(self, cursor->at);
		enum rx_status status = gate_dfa_learn(dfa, state, symbol);

		if (status != RX_OK)
			return status;
		entry = gate_dfa_column(dfa, symbol)[state];
	}
	self->window->stops++;
	cursor->at++;
	cursor->entry = entry | PLAIN;
	return entry >= PLAIN || attend(self, cursor, &dfa->states.at[entry]) ? RX_OK
	                                                                      : RX_NO_MEMORY;
}

/* Takes up to `most` steps. False if it has stopped before an entry that is not PLAIN. */
static ALWAYS_INLINE bool
step_quickly(uint16_t *const *columns, struct gate_cursor *cursor, size_t most)
{
	const uint8_t *at = cursor->at;
	size_t entry = cursor->entry, steps = 0;

#pragma GCC unroll 16
	for (; steps < most; steps++) {
		size_t next = columns[at[steps]][entry - PLAIN];

		if (__builtin_expect(next < PLAIN, 0))
			break;
		entry = next;
	}
	cursor->at = at + steps;
	cursor->entry = entry;
	return steps == most;
}

/*
 * Gives the cursor the next piece; false if none is left. The pieces get shorter, so that the
 * cursors finish at about the same time.
 */
static bool
take_piece(struct gate_scan *self, struct gate_cursor *cursor)
{
	size_t left = (size_t)(self->end - self->rest);
	size_t size = MIN(left, MAX(left / CURSORS, SHORTEST_PIECE));

	if (left == 0)
		return false;

	const uint8_t *edge = memchr(self->rest + size, self->window->edge, left - size);

	*cursor = (struct gate_cursor){ self->rest, edge != NULL ? edge + 1 : self->end,
		                        .entry = GATE_START + PLAIN };
	self->rest = cursor->end;
	return true;
}

enum rx_status
gate_window_scan(struct gate_window *window, struct gate_dfa *dfa, bool only_lines)
{
	struct gate_scan self = { window, dfa, only_lines, .rest = window->bytes,
		                  .end = window->bytes + (window->end - window->begin) };
	struct gate_cursor cursors[CURSORS], *end = cursors;

	while (end < cursors + CURSORS && take_piece(&self, end))
		end++;
	while (end > cursors) {
		for (struct gate_cursor *cursor = cursors; cursor < end; cursor++) {
			size_t left = (size_t)(cursor->end - cursor->at);

			if (left >= TURN ? step_quickly(dfa->columns, cursor, TURN)
			    : left > 0   ? step_quickly(dfa->columns, cursor, left)
			                 : take_piece(&self, cursor))
				continue;
			if (left == 0) {
				*cursor = *--end;
				continue;
			}

			enum rx_status status = step_slowly(&self, cursor);

			if (status != RX_OK)
				return status;
		}
	}
	return RX_OK;
}
