#include "value/time/names.h"

#include <stdint.h>

#include "base/array.h"
#include "value/ascii.h"

enum { MONTHS = 12 };

/*
 * A row for each language, English first. Each month has its forms in lower case, parted by |.
 * They all have the same first letter, and a form comes before any that it starts with. A form may
 * recur in another row, for the same month.
 */
/* clang-format off */
static const char *const month_names[][MONTHS] = {
	/* English */
	{ "january|jan", "february|feb", "march|mar", "april|apr", "may", "june|jun", "july|jul",
	  "august|aug", "september|sept|sep", "october|oct", "november|nov", "december|dec" },
	/* German */
	{ "januar|jänner|jän", "februar", "märz|maerz|mär|mrz", "april", "mai", "juni", "juli",
	  "august", "september", "oktober|okt", "november", "dezember|dez" },
	/* French */
	{ "janvier|janv", "février|fevrier|févr|fevr|fév", "mars", "avril|avr", "mai", "juin",
	  "juillet|juil", "août|aout|aoû", "septembre", "octobre", "novembre",
	  "décembre|decembre|déc" },
	/* Spanish */
	{ "enero|ene", "febrero", "marzo", "abril|abr", "mayo", "junio", "julio", "agosto|ago",
	  "septiembre|setiembre", "octubre", "noviembre", "diciembre|dic" },
	/* Italian */
	{ "gennaio|gen", "febbraio", "marzo", "aprile", "maggio|mag", "giugno|giu", "luglio|lug",
	  "agosto|ago", "settembre|set", "ottobre|ott", "novembre", "dicembre|dic" },
	/* Portuguese */
	{ "janeiro", "fevereiro|fev", "março", "abril|abr", "maio|mai", "junho", "julho",
	  "agosto|ago", "setembro|set", "outubro|out", "novembro", "dezembro|dez" },
	/* Dutch */
	{ "januari", "februari", "maart|mrt", "april", "mei", "juni", "juli", "augustus",
	  "september", "oktober|okt", "november", "december" },
};

static const char *const weekday_names[] = {
	"monday|mon", "tuesday|tues|tue", "wednesday|wed", "thursday|thurs|thu", "friday|fri",
	"saturday|sat", "sunday|sun",
};
/* clang-format on */

/* The byte of a name in lower case. In UTF-8, the accented capitals are C3 80 to C3 9E. */
static char
lower_at(struct span name, const char *at)
{
	if (at > name.start && (uint8_t)at[-1] == 0xC3)
		return (char)(*at | 0x20);
	return ascii_lower(*at);
}

static bool
is_among_forms(struct span name, const char *forms)
{
	if (name.start == name.end || ascii_lower(*name.start) != *forms)
		return false;
	for (;; forms++) {
		const char *at = name.start;

		while (at < name.end && *forms != '|' && *forms != '\0' &&
		       lower_at(name, at) == *forms)
			at++, forms++;
		if (at == name.end && (*forms == '|' || *forms == '\0'))
			return true;
		for (; *forms != '|'; forms++)
			if (*forms == '\0')
				return false;
	}
}

int
month_from_name(struct span name, enum month_languages languages)
{
	size_t rows = languages == MONTHS_IN_ENGLISH ? 1 : COUNT_OF(month_names);

	for (size_t row = 0; row < rows; row++)
		for (int month = 0; month < MONTHS; month++)
			if (is_among_forms(name, month_names[row][month]))
				return month + 1;
	return 0;
}

bool
weekday_is_name(struct span name)
{
	for (size_t i = 0; i < COUNT_OF(weekday_names); i++)
		if (is_among_forms(name, weekday_names[i]))
			return true;
	return false;
}

static void
add_forms(const char *forms, char after, struct buffer *out)
{
	for (; *forms != '\0'; forms++) {
		if ((uint8_t)*forms < 0x80)
			buffer_add_byte(out, *forms);
		else
			buffer_printf(out, "\\x%02x", (uint8_t)*forms);
	}
	buffer_add_byte(out, after);
}

/* English comes last, because its short forms are the start of many others. */
void
month_add_pattern(struct buffer *out)
{
	buffer_add_string(out, "(?i:");
	for (size_t row = COUNT_OF(month_names); row-- > 0;)
		for (int month = 0; month < MONTHS; month++)
			add_forms(month_names[row][month],
			          row == 0 && month == MONTHS - 1 ? ')' : '|', out);
}

void
weekday_add_pattern(struct buffer *out)
{
	buffer_add_string(out, "(?i:");
	for (size_t i = 0; i < COUNT_OF(weekday_names); i++)
		add_forms(weekday_names[i], i + 1 == COUNT_OF(weekday_names) ? ')' : '|', out);
}
