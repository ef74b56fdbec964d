#include "value/time/stamp/advice.h"

#include <time.h>

#include "value/time/stamp/match.h"

/* The part that starts at the offset, or STAMP_PARTS. */
static enum stamp_part
part_at(const struct stamp_layout *layout, size_t offset)
{
	enum stamp_part part = 0;

	while (part < STAMP_PARTS &&
	       (layout->parts[part].length == 0 || layout->parts[part].offset != offset))
		part++;
	return part;
}

/* `order` has the conversions' letters for the date's three numbers. */
static void
add_option(const struct stamp_match *match, const char *order, struct buffer *out)
{
	const struct stamp_place *parts = match->layout.parts;
	bool has_half_day = parts[STAMP_HALF_DAY].length > 0;
	const char letters[STAMP_PARTS + 1] = {
		[STAMP_MONTH] = order[0],
		[STAMP_DAY] = order[1],
		[STAMP_SHORT_YEAR] = order[2],
		[STAMP_YEAR] = 'Y',
		[STAMP_WEEKDAY] = 'a',
		[STAMP_HOUR] = has_half_day ? 'I' : 'H',
		[STAMP_MINUTE] = 'M',
		[STAMP_SECOND] = 'S',
		[STAMP_FRACTION] = 'f',
		[STAMP_HALF_DAY] = 'p',
		[STAMP_ZONE] = 'z',
		[STAMP_ZONE_NAME] = 'Z',
	};

	buffer_add_string(out, "--time-format='");
	for (size_t at = 0; at < match->layout.length;) {
		enum stamp_part part = part_at(&match->layout, at);
		char letter = letters[part];

		if (letter == '\0') {
			buffer_add_byte(out, match->start[at++]);
			continue;
		}
		if (letter == 'H' && parts[STAMP_SECOND].length > 0) {
			letter = 'T';
			part = STAMP_SECOND;
		}
		buffer_printf(out, "%%%c", letter);
		at = parts[part].offset + parts[part].length;
	}
	buffer_add_byte(out, '\'');
}

bool
stamp_advise_formats(struct span text, struct buffer *out)
{
	struct stamp_match match = { .hung_on_digits = false };
	struct stamp_context context;

	stamp_context_init(&context, time(NULL));
	if (stamp_match_at(&match, text, text.start, NULL, STAMP_TYPED, &context) !=
	    STAMP_UNDECIDED)
		return false;
	if (match.layout.parts[STAMP_SHORT_YEAR].length > 0) {
		add_option(&match, "ymd", out);
		buffer_add_string(out, ", ");
	}
	add_option(&match, "dmy", out);
	buffer_add_string(out, " or ");
	add_option(&match, "mdy", out);
	return true;
}
