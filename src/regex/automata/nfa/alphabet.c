/* alphabet.c: cuts the code points into runs at every set's bounds, then splits them set by set. */
#include "regex/automata/nfa/alphabet.h"

#include <assert.h>
#include <stdlib.h>

#include "base/utf8.h"

bool
alphabet_add(struct alphabet *alphabet, const struct charset *set, uint32_t *number)
{
	uintptr_t address = (uintptr_t)set;
	uint32_t known;

	assert(alphabet->count == 0); /* it is not finished */
	if (!intern(&alphabet->addresses, &address, sizeof address, &known))
		return false;
	if (known == alphabet->numbers.count)
		return intern(&alphabet->sets, set->ranges, set->count * sizeof *set->ranges,
		              number) &&
		       ARRAY_PUSH(&alphabet->numbers, *number);
	*number = alphabet->numbers.at[known];
	return true;
}

void
alphabet_free(struct alphabet *alphabet)
{
	intern_free(&alphabet->sets);
	intern_free(&alphabet->addresses);
	free(alphabet->numbers.at);
}

/* The run that holds `code`, by exponential search from `low`, which must not be past it. */
static inline size_t
run_of(const struct alphabet *alphabet, uint32_t code, size_t low)
{
	size_t step = 1;

	while (low + step < alphabet->runs && alphabet->starts[low + step] <= code) {
		low += step;
		step *= 2;
	}
	while ((step /= 2) > 0)
		if (low + step < alphabet->runs && alphabet->starts[low + step] <= code)
			low += step;
	return low;
}

uint32_t
alphabet_far_symbol(const struct alphabet *alphabet, uint32_t code)
{
	uint32_t page = MIN(code / FAR_PAGE, (uint32_t)FAR_PAGES - 1);

	return alphabet->of_run[run_of(alphabet, code, alphabet->first_run[page])];
}

/*
 * A radix sort of numbers below 2^24, since qsort would be most of the start-up for \w. After its
 * four passes the result is back in `codes`.
 */
static void
sort_codes(uint32_t *codes, uint32_t *spare, size_t count)
{
	for (unsigned shift = 0; shift < 24; shift += 6) {
		size_t before[65] = { 0 };
		uint32_t *sorted = spare;

		for (size_t i = 0; i < count; i++)
			before[(codes[i] >> shift & 63) + 1]++;
		for (size_t digit = 1; digit < 64; digit++)
			before[digit] += before[digit - 1];
		for (size_t i = 0; i < count; i++)
			sorted[before[codes[i] >> shift & 63]++] = codes[i];
		spare = codes;
		codes = sorted;
	}
}

static bool
cut_runs(struct alphabet *alphabet, struct arena *arena)
{
	size_t count = 1;

	for (uint32_t number = 0; number < alphabet->sets.keys.count; number++)
		count += 2 * charset_interned(&alphabet->sets, number).count;

	uint32_t *starts = alphabet->starts = arena_alloc(arena, count, sizeof *starts);

	alphabet->of_run = arena_alloc(arena, count, sizeof *alphabet->of_run);
	if (starts == NULL || alphabet->of_run == NULL)
		return false;
	count = 1;
	for (uint32_t number = 0; number < alphabet->sets.keys.count; number++) {
		struct charset set = charset_interned(&alphabet->sets, number);

		for (size_t i = 0; i < set.count; i++) {
			starts[count++] = set.ranges[i].first;
			starts[count++] = set.ranges[i].last + 1;
		}
	}
	sort_codes(starts, alphabet->of_run, count);
	alphabet->runs = 1;
	for (size_t i = 1; i < count; i++)
		if (starts[i] != starts[alphabet->runs - 1] && starts[i] <= UNICODE_LAST)
			starts[alphabet->runs++] = starts[i];
	return true;
}

/* Lists the runs that make up a set, and returns how many they are. */
static size_t
list_runs(const struct alphabet *alphabet, uint32_t number, uint32_t *runs)
{
	struct charset set = charset_interned(&alphabet->sets, number);
	size_t count = 0;
	size_t run = 0;

	for (const struct code_range *range = set.ranges; range < set.ranges + set.count; range++) {
		run = run_of(alphabet, range->first, run);
		while (run < alphabet->runs && alphabet->starts[run] <= range->last)
			runs[count++] = (uint32_t)run++;
	}
	return count;
}

struct symbol_split {
	uint32_t size, inside; /* runs of the symbol: all, and those in the set at hand */
	uint32_t into;         /* the symbol that the latter move to */
};

/* Each symbol that has runs both inside and outside the list becomes two. */
static void
split_symbols(struct alphabet *alphabet, struct symbol_split *symbols, const uint32_t *runs,
              size_t count)
{
	for (size_t i = 0; i < count; i++)
		symbols[alphabet->of_run[runs[i]]].inside++;
	for (size_t i = 0; i < count; i++) {
		uint32_t *symbol = &alphabet->of_run[runs[i]];
		struct symbol_split *split = &symbols[*symbol];

		if (split->inside > 0) {
			split->into = split->inside == split->size ? *symbol : alphabet->count++;
			split->size -= split->inside;
			symbols[split->into].size += split->inside;
			split->inside = 0;
		}
		*symbol = split->into;
	}
}

static bool
assign_symbols(struct alphabet *alphabet, struct arena *arena, struct symbol_split *symbols,
               uint32_t *runs)
{
	uint32_t sets = (uint32_t)alphabet->sets.keys.count;

	for (size_t run = 0; run < alphabet->runs; run++)
		alphabet->of_run[run] = SYMBOL_EDGE + 1;
	symbols[SYMBOL_EDGE + 1].size = (uint32_t)alphabet->runs;
	alphabet->count = SYMBOL_EDGE + 2;
	for (uint32_t set = 0; set < sets; set++)
		split_symbols(alphabet, symbols, runs, list_runs(alphabet, set, runs));

	alphabet->words = alphabet->count / 32 + 1;
	alphabet->members = arena_alloc(arena, sets, alphabet->words * sizeof *alphabet->members);
	if (alphabet->members == NULL)
		return false;
	for (uint32_t set = 0; set < sets; set++) {
		for (size_t i = list_runs(alphabet, set, runs); i-- > 0;) {
			uint32_t symbol = alphabet->of_run[runs[i]];

			alphabet->members[set * alphabet->words + symbol / 32] |= 1U << symbol % 32;
		}
	}
	for (size_t code = 0, run = 0; code < NEAR_CODES; code++) {
		run += run + 1 < alphabet->runs && alphabet->starts[run + 1] == code;
		alphabet->near[code] = alphabet->of_run[run];
	}
	for (uint32_t page = 1; page < FAR_PAGES; page++)
		alphabet->first_run[page] =
		    (uint32_t)run_of(alphabet, page * FAR_PAGE, alphabet->first_run[page - 1]);
	return true;
}

bool
alphabet_finish(struct alphabet *alphabet, struct arena *arena)
{
	if (!cut_runs(alphabet, arena))
		return false;

	struct symbol_split *symbols = calloc(alphabet->runs + 2, sizeof *symbols);
	uint32_t *runs = calloc(alphabet->runs, sizeof *runs);
	bool done =
	    symbols != NULL && runs != NULL && assign_symbols(alphabet, arena, symbols, runs);

	free(symbols);
	free(runs);
	return done;
}
