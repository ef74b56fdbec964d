#include "regex/meta/bom.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "base/vector.h"

/*
 * The first BOM from `at` on, or NULL. memchr is fastest where the first byte is rare. Chinese text
 * is full of it, so after a false start the first two bytes are sought together over the next
 * kilobyte.
 */
static const char *
find_bom(const char *at, const char *end)
{
	enum { PAIRED_BYTES = 1024 };

	while (at < end && (at = memchr(at, UTF8_BOM[0], (size_t)(end - at))) != NULL) {
		for (const char *stop = at + MIN(end - at, PAIRED_BYTES); at < stop;
		     at += VEC_WIDTH) {
			uint64_t pairs =
			    vec_mask(vec_and(vec_equal(vec_load(at), vec_splat(0xEF)),
			                     vec_equal(vec_load(at + 1), vec_splat(0xBB))));

			for (; pairs != 0; pairs &= pairs - 1) {
				const char *pair = at + vec_first(pairs);

				if (end - pair >= UTF8_BOM_SIZE && pair[2] == UTF8_BOM[2])
					return pair;
			}
		}
	}
	return NULL;
}

static bool
list_cuts(struct bom_cutter *self, const struct text *text)
{
	for (const char *at = text->begin; (at = find_bom(at, text->end)) != NULL;
	     at += UTF8_BOM_SIZE)
		if ((at == text->begin || text_line_end_at(text, at - 1) == 1) &&
		    !ARRAY_PUSH(&self->cuts,
		                (size_t)(at - text->begin) - UTF8_BOM_SIZE * self->cuts.count))
			return false;
	return true;
}

static bool
make_copy(struct bom_cutter *self, bool one_subject)
{
	const struct text *text = &self->original;
	size_t size = (size_t)(text->end - text->begin) - UTF8_BOM_SIZE * self->cuts.count,
	       done = 0;

	if (!ARRAY_RESERVE(&self->bytes, size + 1 + TEXT_PADDING))
		return false;

	char *copy = self->bytes.at;

	for (size_t i = 0; i <= self->cuts.count; i++) {
		size_t cut = i < self->cuts.count ? self->cuts.at[i] : size;

		memcpy(copy + done, text->begin + done + UTF8_BOM_SIZE * i, cut - done);
		/* Lone CRs before the cut become LFs, lest one meet an LF and make a CRLF. */
		for (size_t at = cut; i < self->cuts.count && at > done && copy[at - 1] == '\r';
		     at--)
			copy[at - 1] = '\n';
		done = cut;
	}
	memset(copy + size, text->terminator, 1 + TEXT_PADDING);
	if (!one_subject && self->cuts.at[self->cuts.count - 1] == size)
		size++; /* the last line is only a BOM, and needs a line end to be a line */
	self->copy = *text;
	self->copy.begin = copy;
	self->copy.end = copy + size;
	return true;
}

bool
bom_cut(struct bom_cutter *self, const struct text *text, bool one_subject)
{
	self->original = *text;
	self->cuts.count = 0;
	return list_cuts(self, text) && (self->cuts.count == 0 || make_copy(self, one_subject));
}

void
bom_cutter_free(struct bom_cutter *self)
{
	free(self->cuts.at);
	free(self->bytes.at);
}

/* How many cuts lie before `offset`, if each moves those after it by `width`. */
static size_t
count_cuts(const struct bom_cutter *self, size_t offset, size_t width)
{
	size_t low = 0, high = self->cuts.count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (self->cuts.at[middle] + width * middle < offset)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static const char *
restore(const struct bom_cutter *self, const char *at, bool after_bom)
{
	size_t offset = (size_t)(at - self->copy.begin);

	assert(at >= self->copy.begin && at <= self->copy.end);
	offset += UTF8_BOM_SIZE * count_cuts(self, offset + after_bom, 0);
	return self->original.begin +
	       MIN(offset, (size_t)(self->original.end - self->original.begin));
}

const char *
bom_restore(const struct bom_cutter *self, const char *at)
{
	return at != NULL ? restore(self, at, true) : NULL;
}

struct line
bom_restore_line(const struct bom_cutter *self, struct line line)
{
	return (struct line){ restore(self, line.start, false), restore(self, line.end, true),
		              restore(self, line.next, line.next == line.end) };
}

const char *
bom_find_in_copy(const struct bom_cutter *self, const char *at)
{
	size_t offset = (size_t)(at - self->original.begin);

	return self->copy.begin + offset - UTF8_BOM_SIZE * count_cuts(self, offset, UTF8_BOM_SIZE);
}
