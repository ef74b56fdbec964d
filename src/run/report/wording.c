#include "run/report/wording.h"

#include <inttypes.h>

#include "output/terminal/caret.h"

enum { BAD_VALUE_SHOWN = 24 };

const char *
wording_quote(const struct sample *sample, size_t most, struct buffer *out)
{
	out->length = 0;
	buffer_add_byte(out, '\'');
	caret_add_visible(out, sample->text, sample->text + MIN(sample->length, most));
	buffer_printf(out, "%s'",
	              sample->length > most || sample->length == SAMPLE_BYTES ? "..." : "");
	return out->data;
}

const char *
wording_nearest(const struct field_notes *notes, struct buffer *out)
{
	if (*notes->nearest.text == '\0')
		return "";
	out->length = 0;
	buffer_printf(out, "; the nearest is '%s'", notes->nearest.text);
	return out->data;
}

const char *
wording_count(const struct occurrences *values, bool so_far, struct buffer *out)
{
	bool is_one = values->count == 1;

	if (values->count == 0)
		return "";
	buffer_printf(buffer_emptied(out), " (%" PRIu64 " such value%s%s, %sat %s)", values->count,
	              is_one ? "" : "s", so_far ? " so far" : "", is_one ? "" : "the first ",
	              values->place);
	return out->data;
}

/* `fate` is what became of the values, after "were" or "was". */
static const char *
word_left_out(const struct occurrences *values, const char *option, const char *field,
              const char *noun, const char *fate, bool so_far, struct buffer *out)
{
	struct buffer text = { 0 };
	bool is_one = values->count == 1;

	buffer_printf(
	    buffer_emptied(out),
	    "warning: %s: %" PRIu64 " value%s of '%s'%s could not be read as a%s %s, and %s %s; "
	    "%s %s",
	    option, values->count, is_one ? "" : "s", field, so_far ? " so far" : "",
	    *noun == 'a' ? "n" : "", noun, is_one ? "was" : "were", fate,
	    is_one ? "it is" : "the first is", wording_quote(&values->sample, SAMPLE_BYTES, &text));
	if (strcmp(field, ".level") != 0) /* that is unset for such values */
		buffer_printf(out, ". --group-by=%s lists all its values", field);
	buffer_free(&text);
	return out->data;
}

const char *
wording_not_compared(const char *field, const struct field_notes *notes, bool so_far,
                     struct buffer *out)
{
	return word_left_out(&notes->not_compared, "--where", field, notes->not_compared.noun,
	                     "not compared as one", so_far, out);
}

const char *
wording_not_aggregated(const char *option, const char *field, const struct field_notes *notes,
                       struct buffer *out)
{
	return word_left_out(&notes->not_aggregated, option, field, "number, size or duration",
	                     "left out", false, out);
}

const char *
wording_unitless(const char *field, const struct field_notes *notes, bool so_far,
                 struct buffer *out)
{
	struct buffer text = { 0 }, count = { 0 };

	buffer_printf(buffer_emptied(out),
	              "--where: '%s' is compared with a duration, but %s has no unit; compare it "
	              "with a bare number%s",
	              field, wording_quote(&notes->unitless, SAMPLE_BYTES, &text),
	              wording_count(&notes->unitless_values, so_far, &count));
	buffer_free(&text);
	buffer_free(&count);
	return out->data;
}

const char *
wording_unclear_zone(const char *field, const struct field_notes *notes, struct buffer *out)
{
	struct buffer text = { 0 };

	buffer_printf(buffer_emptied(out),
	              "--where: warning: '%s' is compared as a time, but the zone %s has no one "
	              "meaning and was ignored; set TZ to the zone that is meant",
	              field, wording_quote(&notes->unclear_zone, SAMPLE_BYTES, &text));
	buffer_free(&text);
	return out->data;
}

const char *
wording_bad_values(const char *field, const struct field_notes *notes, const struct bad_values *bad,
                   bool so_far, struct buffer *out)
{
	const struct sample *sample = &bad->values.sample;
	struct buffer text = { 0 }, count = { 0 };

	buffer_printf(buffer_emptied(out), "%s: %s is %s, %s%s", bad->option, field,
	              sample->is_taken ? wording_quote(sample, BAD_VALUE_SHOWN, &text) : "unset",
	              bad == &notes->bad[BAD_WEIGHT]
	                  ? "which is no count; such matches are left out"
	                  : "which has over 18 digits; such values are left out",
	              wording_count(&bad->values, so_far, &count));
	buffer_free(&text);
	buffer_free(&count);
	return out->data;
}
