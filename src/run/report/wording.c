#include "run/report/wording.h"

#include "output/terminal/caret.h"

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
