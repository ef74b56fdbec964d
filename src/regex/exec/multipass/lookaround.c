/*
 * lookaround.c: (?<=R) holds wherever a match of R ends, so one *pass* of a DFA for •*R over the
 * line marks all such places; for (?=R) the DFA is that of R reversed, and reads backwards. If R is
 * short, a lookbehind's pass covers only as much text as R can match.
 *
 * Most lookaheads are asked in few places, or fail at once. So they are matched forwards from the
 * place, for as long as all such matching has read fewer bytes than lie before the place. That
 * keeps the total linear.
 */
#include "regex/exec/multipass/lookaround.h"

#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "regex/exec/multipass/lazy_dfa.h"

enum { SHORT_REACH = 32, CACHES = 4 << 20, LEAST_CACHE = 64 << 10 };

struct lookaround_cache {
	struct lazy_dfa *marker, *anchored;
	size_t read_ahead;        /* bytes that match_from has read in this text */
	size_t text;              /* the number of the text that `bits` describes */
	const char *first, *last; /* the positions for which `bits` is valid */
	const char *base;         /* the position of bit 0 */
	ARRAY(uint64_t) bits;
};

struct lookaround_caches {
	const struct tnfa_common *common;
	size_t budget;
	uint32_t short_reach;
	size_t text; /* counts the texts, from 1 */
	struct lookaround_cache cache[];
};

struct lookaround_caches *
lookarounds_new(const struct tnfa_common *common, unsigned without)
{
	size_t count = common->looks.count;
	struct lookaround_caches *looks =
	    calloc(1, sizeof *looks + count * sizeof(struct lookaround_cache));
	bool warms_up = !(without & RX_WITHOUT_WARM_UP);

	if (looks != NULL) {
		looks->common = common;
		looks->budget = warms_up ? MAX(CACHES / (count + 1), LEAST_CACHE) : 0;
		looks->short_reach = warms_up ? SHORT_REACH : 0;
		looks->text = 1;
	}
	return looks;
}

void
lookarounds_free(struct lookaround_caches *looks)
{
	for (size_t i = 0; looks != NULL && i < looks->common->looks.count; i++) {
		lazy_dfa_free(looks->cache[i].marker);
		lazy_dfa_free(looks->cache[i].anchored);
		free(looks->cache[i].bits.at);
	}
	free(looks);
}

void
lookarounds_forget(struct lookaround_caches *looks)
{
	looks->text++;
}

/*
 * Whether the lookaround is short enough to be matched anew at each place. One with a lookaround
 * inside never is, since the costs would multiply.
 */
static bool
is_short(const struct lookaround_caches *looks, const struct lookaround *look)
{
	return look->node->children[0]->longest <= looks->short_reach &&
	       look->nfa.kind_counts[NFA_LOOK] == 0;
}

static bool
match_from(struct match_context *context, const struct lookaround *look,
           struct lookaround_cache *cache, const char *at)
{
	struct attempt attempt = { .from = at, .hold = context->subject.limit, .stop = at };

	if (cache->anchored == NULL &&
	    (cache->anchored = lazy_dfa_new(&look->anchored, context->looks->budget)) == NULL)
		return false;
	if (!ARRAY_RESERVE(&cache->bits, 1))
		return false;

	enum attempt_outcome outcome = lazy_dfa_attempt(cache->anchored, context, &attempt);

	cache->first = cache->last = cache->base = at;
	cache->bits.at[0] = outcome == OUTCOME_MATCH;
	cache->read_ahead += (size_t)(attempt.stop - at);
	context->steps += (size_t)(attempt.stop - at);
	return outcome != OUTCOME_NO_MEMORY;
}

static bool
pass(struct match_context *context, const struct lookaround *look, struct lookaround_cache *cache,
     const char *at)
{
	const struct subject *subject = &context->subject;
	bool behind = look->node->behind;

	if (is_short(context->looks, look)) {
		cache->first = cache->last = at;
		cache->base = subject_back(subject, at, look->node->children[0]->longest);
	} else {
		cache->first = cache->base = subject_line_start(subject, at);
		cache->last = subject_rest_of_line(subject, at).end;
	}

	size_t length = (size_t)(cache->last - cache->base), words = bits_words(length);

	context->steps += length;
	if (cache->marker == NULL)
		cache->marker = lazy_dfa_new(&look->nfa, context->looks->budget);
	if (cache->marker == NULL || !ARRAY_RESERVE(&cache->bits, words))
		return false;
	memset(cache->bits.at, 0, words * sizeof(uint64_t));
	return lazy_dfa_find_ends(cache->marker, context, behind ? cache->base : cache->last,
	                          behind ? cache->last : cache->base, !behind, cache->bits.at);
}

static bool
mark(struct match_context *context, const struct lookaround *look, struct lookaround_cache *cache,
     const char *at)
{
	if (cache->text != context->looks->text)
		cache->read_ahead = 0;
	cache->text = context->looks->text;

	bool can_afford = is_short(context->looks, look) ||
	                  cache->read_ahead <= (size_t)(at - context->subject.text.begin);

	return !look->node->behind && can_afford ? match_from(context, look, cache, at)
	                                         : pass(context, look, cache, at);
}

bool
lookaround_holds(struct match_context *context, uint32_t number, const char *at, bool *holds)
{
	struct lookaround_caches *looks = context->looks;
	struct lookaround_cache *cache = &looks->cache[number];

	if ((cache->text != looks->text || at < cache->first || at > cache->last) &&
	    !mark(context, looks->common->looks.at[number], cache, at))
		return false;
	*holds = bits_have(cache->bits.at, (size_t)(at - cache->base));
	return true;
}
