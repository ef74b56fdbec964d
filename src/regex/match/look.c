/*
 * look.c: (?<=R) holds wherever a match of R ends, so one pass of a DFA for •*R over the line marks
 * all such places; for (?=R) the DFA is that of R reversed, and reads backwards. The pass is made
 * when the line's first question comes. If R is short, a pass over just its reach is cheaper.
 */
#include "regex/match/look.h"

#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "regex/match/lazy.h"

enum { SHORT_REACH = 32, CACHES = 4 << 20, LEAST_CACHE = 64 << 10 };

struct marks {
	struct lazy *lazy;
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
		free(looks->marks[i].bits.at);
	}
	free(looks);
}

void
looks_forget(struct looks *looks)
{
	looks->text++;
}

static bool
mark_around(struct scene *scene, const struct lookaround *look, struct marks *marks, const char *at)
{
	const struct subject *subject = &scene->subject;
	uint32_t reach = look->node->children[0]->longest;
	bool behind = look->node->behind;
	const char *end;

	if (reach <= scene->looks->short_reach) {
		marks->first = marks->last = at;
		marks->base = behind ? subject_back(subject, at, reach) : at;
		end = behind ? at : subject_forward(subject, at, reach);
	} else {
		marks->first = marks->base = subject_line_start(subject, at);
		marks->last = end = subject_rest_of_line(subject, at).end;
	}
	marks->text = scene->looks->text;
	scene->steps += (size_t)(end - marks->base);

	size_t words = bits_words((size_t)(end - marks->base));

	if (marks->lazy == NULL)
		marks->lazy = lazy_new(&look->nfa, scene->looks->budget);
	if (marks->lazy == NULL || !ARRAY_RESERVE(&marks->bits, words))
		return false;
	memset(marks->bits.at, 0, words * sizeof(uint64_t));
	return lazy_find_ends(marks->lazy, scene, behind ? marks->base : end,
	                      behind ? end : marks->base, !behind, marks->bits.at);
}

bool
look_holds(struct scene *scene, uint32_t number, const char *at, bool *holds)
{
	struct looks *looks = scene->looks;
	struct marks *marks = &looks->marks[number];

	if ((marks->text != looks->text || at < marks->first || at > marks->last) &&
	    !mark_around(scene, looks->family->looks.at[number], marks, at))
		return false;
	*holds = bits_have(marks->bits.at, (size_t)(at - marks->base));
	return true;
}
