/* where_notes.c: tells of fields that were compared with what they cannot be compared with. */
#include "expr/condition/comparison.h"
#include "expr/condition/condition.h"

void
where_notes_extend(struct where_notes *notes, size_t count)
{
	while (notes->fields.count < count)
		if (!ARRAY_PUSH(&notes->fields, (struct where_note){ 0 }))
			out_of_memory();
}

static struct span
text_of(const struct where_sample *sample)
{
	return (struct span){ sample->text, sample->text + sample->length };
}

/* Texts that say nothing of what the field holds come after all others. */
static int
emptiness(struct span text)
{
	return text.start == text.end ? 2 : text.end - text.start == 1 && *text.start == '-';
}

static bool
is_better_sample(struct span a, struct span b)
{
	if (emptiness(a) != emptiness(b))
		return emptiness(a) < emptiness(b);
	return condition_compare_bytes(a, b) < 0;
}

void
where_sample_offer(struct where_sample *sample, struct span text)
{
	if (text.end - text.start > WHERE_SAMPLE_BYTES)
		text.end = text.start + WHERE_SAMPLE_BYTES;
	if (sample->taken && !is_better_sample(text, text_of(sample)))
		return;
	sample->taken = true;
	sample->length = (uint8_t)(text.end - text.start);
	memcpy(sample->text, text.start, sample->length);
}

static void
merge_sample(struct where_sample *to, const struct where_sample *from)
{
	if (from->taken)
		where_sample_offer(to, text_of(from));
}

void
where_notes_move(struct where_notes *to, struct where_notes *from)
{
	where_notes_extend(to, from->fields.count);
	for (size_t i = 0; i < from->fields.count; i++) {
		struct where_note *note = &from->fields.at[i];

		to->fields.at[i].fitted |= note->fitted;
		merge_sample(&to->fields.at[i].misfit, &note->misfit);
		merge_sample(&to->fields.at[i].unitless, &note->unitless);
		*note = (struct where_note){ 0 };
	}
}

static void
add_sample(struct buffer *message, const struct where_sample *sample)
{
	buffer_add_byte(message, '\'');
	buffer_add(message, sample->text, sample->length);
	buffer_add_string(message, sample->length == WHERE_SAMPLE_BYTES ? "...'" : "'");
}

static void
describe_unitless(struct buffer *message, struct field_name name, const struct where_sample *sample)
{
	buffer_printf(message, "--where: '%.*s' is compared with a duration, but ",
	              field_name_shown(name), name.text);
	add_sample(message, sample);
	buffer_add_string(message, " has no unit; compare it with a bare number");
}

static void
describe_misfit(struct buffer *message, const struct measured_field *field,
                const struct where_sample *sample)
{
	static const char *const nouns[] = { [COMPARE_NUMBER] = "number",
		                             [COMPARE_SIZE] = "size",
		                             [COMPARE_DURATION] = "duration" };

	buffer_printf(message,
	              "--where: warning: '%.*s' is compared with a %s, but never was one; it ",
	              field_name_shown(field->name), field->name.text, nouns[field->kind]);
	buffer_add_string(message, sample->length == 0 ? "was always empty" : "held text such as ");
	if (sample->length > 0)
		add_sample(message, sample);
}

bool
where_report(const struct where *where, const struct where_notes *notes,
             void (*tell)(const char *start, const char *end))
{
	struct buffer message = { 0 };
	bool sound = true;

	for (size_t i = 0; i < notes->fields.count; i++) {
		const struct where_note *note = &notes->fields.at[i];

		message.length = 0;
		if (note->unitless.taken)
			describe_unitless(&message, where->measured.at[i].name, &note->unitless);
		else if (note->misfit.taken && !note->fitted)
			describe_misfit(&message, &where->measured.at[i], &note->misfit);
		if (message.length > 0)
			tell(message.data, message.data + message.length);
		sound &= !note->unitless.taken;
	}
	buffer_free(&message);
	return sound;
}
