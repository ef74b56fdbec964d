#include "batch/notes.h"

#include <stdio.h>
#include <stdlib.h>

void
notes_clear(struct notes *notes)
{
	multiset_free(&notes->patterns);
	*notes = (struct notes){ .given_up = notes->given_up,
		                 .fields = notes->fields,
		                 .rows = notes->rows };
	notes->given_up.count = notes->fields.count = notes->rows.count = 0;
}

void
notes_free(struct notes *notes)
{
	free(notes->given_up.at);
	free(notes->fields.at);
	free(notes->rows.at);
	multiset_free(&notes->patterns);
	*notes = (struct notes){ 0 };
}

/* Samples */

/* An empty value or a lone dash says little about what a field holds. */
static int
emptiness(struct span text)
{
	return span_length(text) == 0 ? 2 : span_is(text, "-");
}

static bool
is_better_sample(struct span a, struct span b)
{
	return emptiness(a) != emptiness(b) ? emptiness(a) < emptiness(b) : span_compare(a, b) < 0;
}

bool
sample_offer(struct sample *sample, struct span text)
{
	if (span_length(text) > SAMPLE_BYTES)
		text.end = text.start + SAMPLE_BYTES;
	if (sample->is_taken && !is_better_sample(text, sample_text(sample)))
		return false;
	sample->is_taken = true;
	sample->length = (uint8_t)span_length(text);
	if (sample->length > 0)
		memcpy(sample->text, text.start, sample->length);
	return true;
}

bool
occurrences_add(struct occurrences *these, uint64_t offset, struct span sample)
{
	if (these->count++ > 0 && these->offset <= offset)
		return false;
	these->offset = offset;
	these->sample.is_taken = false;
	sample_offer(&these->sample, sample);
	return true;
}

void
near_name_offer(struct near_name *nearest, const char *name, size_t distance)
{
	if (*name == '\0')
		return;
	if (*nearest->text == '\0' || distance < nearest->distance ||
	    (distance == nearest->distance && strcmp(name, nearest->text) < 0)) {
		nearest->distance = distance;
		snprintf(nearest->text, sizeof nearest->text, "%s", name);
	}
}

void
notes_offer_limit(struct notes *notes, struct limit_met limit)
{
	if (notes->limit_met.message == NULL)
		notes->limit_met = limit;
}

/* Fields and counts */

struct field_notes *
notes_of_field(struct notes *notes, size_t column)
{
	while (notes->fields.count <= column)
		ARRAY_ADD(&notes->fields, (struct field_notes){ 0 });
	return &notes->fields.at[column];
}

const struct field_notes *
notes_peek_field(const struct notes *notes, size_t column)
{
	static const struct field_notes none;

	return column < notes->fields.count ? &notes->fields.at[column] : &none;
}

void
notes_count_rows(struct notes *notes, size_t step, uint64_t rows)
{
	while (notes->rows.count <= step)
		ARRAY_ADD(&notes->rows, 0);
	notes->rows.at[step] += rows;
}

uint64_t
notes_rows(const struct notes *notes, size_t step)
{
	return step < notes->rows.count ? notes->rows.at[step] : 0;
}

/* Merging */

static void
merge_sample(struct sample *into, const struct sample *from)
{
	if (from->is_taken)
		sample_offer(into, sample_text(from));
}

static void
merge_occurrences(struct occurrences *earlier, const struct occurrences *later)
{
	if (later->count == 0)
		return;
	if (earlier->count == 0) {
		*earlier = *later;
	} else {
		earlier->count += later->count;
		earlier->count_told += later->count_told;
	}
}

static void
merge_bad_values(struct bad_values *earlier, const struct bad_values *later)
{
	if (earlier->values.count == 0)
		earlier->option = later->option;
	merge_occurrences(&earlier->values, &later->values);
}

static void
merge_field(struct field_notes *into, const struct field_notes *from)
{
	into->is_present |= from->is_present;
	near_name_offer(&into->nearest, from->nearest.text, from->nearest.distance);
	into->was_comparable |= from->was_comparable;
	if (from->incomparable.is_taken)
		notes_offer_incomparable(into, sample_text(&from->incomparable),
		                         from->incomparable_noun);
	merge_sample(&into->unclear_zone, &from->unclear_zone);
	merge_sample(&into->unitless, &from->unitless);
	into->quantity_kinds |= from->quantity_kinds;
	into->was_rounded |= from->was_rounded;
	into->had_bare_number |= from->had_bare_number;
	merge_occurrences(&into->not_compared, &from->not_compared);
	merge_occurrences(&into->not_aggregated, &from->not_aggregated);
	merge_occurrences(&into->unitless_values, &from->unitless_values);
	for (size_t kind = 0; kind < BAD_VALUE_KINDS; kind++)
		merge_bad_values(&into->bad[kind], &from->bad[kind]);
	into->told_unclear_zone |= from->told_unclear_zone;
	merge_sample(&into->not_a_quantity, &from->not_a_quantity);
}

void
notes_merge(struct notes *earlier, const struct notes *later)
{
	for (uint64_t i = 0;
	     i < later->parse_failures && earlier->parse_failures + i < FAILED_LINES_KEPT; i++)
		earlier->failed_lines[earlier->parse_failures + i] = later->failed_lines[i];
	earlier->parse_failures += later->parse_failures;
	for (size_t i = 0; i < later->given_up.count; i++)
		ARRAY_ADD(&earlier->given_up, later->given_up.at[i]);
	merge_occurrences(&earlier->borrowed_times, &later->borrowed_times);
	merge_occurrences(&earlier->unclear_zones, &later->unclear_zones);
	earlier->is_unsorted |= later->is_unsorted;
	earlier->withheld_nuls |= later->withheld_nuls;
	earlier->has_level |= later->has_level;
	earlier->lacks_level |= later->lacks_level;
	earlier->converted_strays |= later->converted_strays;
	if (earlier->clashing_name == NULL)
		earlier->clashing_name = later->clashing_name;
	notes_offer_limit(earlier, later->limit_met);
	for (size_t column = 0; column < later->fields.count; column++)
		merge_field(notes_of_field(earlier, column), &later->fields.at[column]);
	for (size_t step = 0; step < later->rows.count; step++)
		notes_count_rows(earlier, step, later->rows.at[step]);
	for (size_t i = 0; i < later->patterns.members.count; i++) {
		const struct multiset_member *member = &later->patterns.members.at[i];

		multiset_add(&earlier->patterns, (struct span){ 0 }, member->tag, member->count);
	}
}
