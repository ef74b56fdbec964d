#include "regex/automata/nfa/kernel.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

uint32_t
kernel_behind_tested(const struct tnfa *nfa, const struct kernel *kernel)
{
	uint32_t tested = 0;

	for (uint32_t i = 0; nfa->behind_tested != NULL && i < kernel->count; i++)
		tested |= nfa->behind_tested[kernel->configs[i].state];
	return tested;
}

uint32_t
kernel_first_alike_behind(const struct tnfa *nfa, const struct kernel *kernel)
{
	uint32_t tested = kernel_behind_tested(nfa, kernel), first = 0;

	while (!tnfa_alike_behind(nfa, tested, first, kernel->behind))
		first++;
	return first;
}

struct kernel
kernel_at_start(const struct tnfa *nfa, uint32_t behind)
{
	static const struct configuration only_start = { NFA_START, 0 };

	assert(behind < nfa->alphabet->count);
	return (struct kernel){ &only_start, 1, behind, NULL, 0 };
}

static int
later_state_first(const void *left, const void *right)
{
	uint32_t a = ((const struct configuration *)left)->state;
	uint32_t b = ((const struct configuration *)right)->state;

	return (a < b) - (a > b);
}

enum { KEY_COUNT, KEY_BEHIND, KEY_ANSWER_COUNT, KEY_CONFIGS };

bool
kernel_pack(word_array *key, const struct tnfa *nfa, const struct kernel *kernel, uint32_t answer)
{
	assert(kernel->count > 0);
	key->count = KEY_CONFIGS + 2 * (size_t)kernel->count;
	if (!ARRAY_RESERVE(key, key->count + kernel->answer_count + 1))
		return false;
	key->at[KEY_COUNT] = kernel->count;
	key->at[KEY_BEHIND] = kernel_first_alike_behind(nfa, kernel);
	key->at[KEY_ANSWER_COUNT] = kernel->answer_count + (answer != NO_ANSWER);
	memcpy(key->at + KEY_CONFIGS, kernel->configs,
	       kernel->count * sizeof(struct configuration));
	if (nfa->goal != GOAL_SPANS) /* precedence plays no part, and would only multiply states */
		qsort(key->at + KEY_CONFIGS, kernel->count, sizeof(struct configuration),
		      later_state_first);
	for (uint32_t i = 0; i < kernel->answer_count; i++)
		key->at[key->count++] = kernel->answers[i];
	if (answer != NO_ANSWER)
		key->at[key->count++] = answer;
	return true;
}

struct kernel
kernel_unpack(const uint32_t *key)
{
	const uint32_t *configs = key + KEY_CONFIGS;

	return (struct kernel){ (const struct configuration *)configs, key[KEY_COUNT],
		                key[KEY_BEHIND], configs + 2 * (size_t)key[KEY_COUNT],
		                key[KEY_ANSWER_COUNT] };
}
