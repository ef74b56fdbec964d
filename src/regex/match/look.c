/*
 * look.c: (?<=R) holds wherever a match of R ends, so one *pass* of a DFA for •*R over the line
 * marks all such places; for (?=R) the DFA is that of R reversed, and reads backwards. If R is
 * short, a lookbehind's pass covers just its reach.
 *
 * Most lookaheads are asked in few places, or fail at once. So they get a *probe*, which reads
 * forwards from the place until it knows, for as long as all probes have read less than the search.
 */
#include "regex/match/look.h"

#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "regex/match/lazy.h"

enum { SHORT_REACH = 32, CACHES = 4 << 20, LEAST_CACHE = 64 << 10 };

struct marks {
	struct lazy *lazy, *prober;
	size_t probed;            /* bytes of this text */
	size_t text;              /* the marks are of this text, */
	const char *first, *last; /* and right for these positions */
	const char *base;         /* bit 0 */
	ARRAY(uint64_t) bits;
};

struct looks {
	const struct family *family;
	size_t budget;
	uint32_t short_reach;
	size_t text; /* counts the texts, from 1 */
	struct marks marks[];
};

struct looks *
looks_new(const struct family *family, unsigned without)
{
	size_t count = family->looks.count;
	struct looks *looks = calloc(1, sizeof *looks + count * sizeof(struct marks));
	bool patient = !(without & RX_WITHOUT_PATIENCE);

	if (looks != NULL) {
		looks->family = family;
		looks->budget = patient ? MAX(CACHES / (count + 1), LEAST_CACHE) : 0;
		looks->short_reach = patient ? SHORT_REACH : 0;
		looks->text = 1;
	}
	return looks;
}

void
looks_free(struct looks *looks)
{
	for (size_t i = 0; looks != NULL && i < looks->family->looks.count; i++) {
		lazy_free(looks->marks[i].lazy);
		lazy_free(looks->marks[i].prober);
		free(looks->marks[i].bits.at);
	}
	free(looks);
}

void
looks_forget(struct looks *looks)
{
	looks->text++;
}

/* Whether each question may have a reading of its own. Nested ones would multiply. */
static bool
is_short(const struct looks *looks, const struct lookaround *look)
{
	return look->node->children[0]->longest <= looks->short_reach &&
	       look->nfa.census[NFA_LOOK] == 0;
}

static bool
probe(struct scene *scene, const struct lookaround *look, struct marks *marks, const char *at)
{
	struct attempt attempt = { .from = at, .hold = scene->subject.limit, .stop = at };

	if (marks->prober == NULL &&
	    (marks->prober = lazy_new(&look->probe, scene->looks->budget)) == NULL)
		return false;
	if (!ARRAY_RESERVE(&marks->bits, 1))
		return false;

	enum outcome outcome = lazy_attempt(marks->prober, scene, &attempt);

	marks->first = marks->last = marks->base = at;
	marks->bits.at[0] = outcome == OUTCOME_MATCH;
	marks->probed += (size_t)(attempt.stop - at);
	scene->steps += (size_t)(attempt.stop - at);
	return outcome != OUTCOME_NO_MEMORY;
}

static bool
pass(struct scene *scene, const struct lookaround *look, struct marks *marks, const char *at)
{
	const struct subject *subject = &scene->subject;
	bool behind = look->node->behind;

	if (is_short(scene->looks, look)) {
		marks->first = marks->last = at;
		marks->base = subject_back(subject, at, look->node->children[0]->longest);
	} else {
		marks->first = marks->base = subject_line_start(subject, at);
		marks->last = subject_rest_of_line(subject, at).end;
	}

	size_t length = (size_t)(marks->last - marks->base), words = bits_words(length);

	scene->steps += length;
	if (marks->lazy == NULL)
		marks->lazy = lazy_new(&look->nfa, scene->looks->budget);
	if (marks->lazy == NULL || !ARRAY_RESERVE(&marks->bits, words))
		return false;
	memset(marks->bits.at, 0, words * sizeof(uint64_t));
	return lazy_find_ends(marks->lazy, scene, behind ? marks->base : marks->last,
	                      behind ? marks->last : marks->base, !behind, marks->bits.at);
}

static bool
mark(struct scene *scene, const struct lookaround *look, struct marks *marks, const char *at)
{
	if (marks->text != scene->looks->text)
		marks->probed = 0;
	marks->text = scene->looks->text;

	bool can_afford = is_short(scene->looks, look) ||
	                  marks->probed <= (size_t)(at - scene->subject.text.begin);

	return !look->node->behind && can_afford ? probe(scene, look, marks, at)
	                                         : pass(scene, look, marks, at);
}

bool
look_holds(struct scene *scene, uint32_t number, const char *at, bool *holds)
{
	struct looks *looks = scene->looks;
	struct marks *marks = &looks->marks[number];

	if ((marks->text != looks->text || at < marks->first || at > marks->last) &&
	    !mark(scene, looks->family->looks.at[number], marks, at))
		return false;
	*holds = bits_have(marks->bits.at, (size_t)(at - marks->base));
	return true;
}
