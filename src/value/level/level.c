#include "value/level/level.h"

#include <limits.h>
#include <strings.h>

#include "base/array.h"
#include "value/ascii.h"
#include "value/level/words.h"

const char *const level_names[] = {
	NULL, "trace", "debug", "info", "notice", "warn", "error", "fatal", NULL,
};

struct nearest
level_nearest(struct span text)
{
	struct nearest nearest = nearest_to(text.start, span_length(text));

	for (enum level level = LEVEL_TRACE; level <= LEVEL_FATAL; level++)
		nearest_offer(&nearest, level_names[level], strlen(level_names[level]));
	return nearest;
}

/* Words and letters */

#define IN_ANY_CASE(word, level) { word, level, WORD_IN_ANY_CASE },
#define IN_CAPITALS(word, level) { word, level, WORD_IN_CAPITALS },
#define AS_LABEL(word, level) { word, level, WORD_AS_LABEL },

/* clang-format off */
static const struct level_word words[] = {
	LEVEL_WORDS_IN_ANY_CASE(IN_ANY_CASE)
	LEVEL_WORDS_IN_CAPITALS(IN_CAPITALS)
	LEVEL_WORDS_AS_LABELS(AS_LABEL)
};
/* clang-format on */

const struct level_word *
level_find_word(struct span text)
{
	size_t length = span_length(text);

	if (length < 3 || length >= sizeof words->text)
		return NULL;
	for (const struct level_word *word = words; word < words + COUNT_OF(words); word++) {
		size_t same = 0;

		while (word->text[same] != '\0' && same < length &&
		       (word->text[same] | 0x20) == (text.start[same] | 0x20))
			same++;
		if (same == length && word->text[same] == '\0')
			return word;
	}
	return NULL;
}

enum level
level_of_word(struct span text)
{
	const struct level_word *word = level_find_word(text);

	return word != NULL ? word->level : LEVEL_NONE;
}

enum level
level_of_letter(char letter)
{
	static const char letters[] = "TDINWEF"; /* by level */
	const char *found = memchr(letters, letter == 'V' ? 'T' : letter, sizeof letters - 1);

	return found != NULL ? (enum level)(LEVEL_TRACE + (found - letters)) : LEVEL_NONE;
}

/* Numbers */

enum level
level_of_number(unsigned number, enum level_scale scale)
{
	/* Monolog has syslog's levels, under other numbers. */
	static const struct {
		enum level level;
		unsigned monolog;
	} syslog[] = {
		{ LEVEL_FATAL, 600 }, { LEVEL_FATAL, 550 }, { LEVEL_FATAL, 500 },
		{ LEVEL_ERROR, 400 }, { LEVEL_WARN, 300 },  { LEVEL_NOTICE, 250 },
		{ LEVEL_INFO, 200 },  { LEVEL_DEBUG, 100 },
	};
	/* The other scales have these, in even steps. */
	static const enum level steps[] = { LEVEL_NONE, LEVEL_TRACE, LEVEL_DEBUG, LEVEL_INFO,
		                            LEVEL_WARN, LEVEL_ERROR, LEVEL_FATAL };

	if (scale == SCALE_TELEMETRY)
		return number <= 24 ? steps[(number + 3) / 4] : LEVEL_NONE;
	if (scale == SCALE_PYTHON)
		return number > 0 && number < 60 ? steps[number / 10 + 1] : LEVEL_NONE;
	for (unsigned i = 0; scale != SCALE_NONE && i < COUNT_OF(syslog); i++)
		if (number == i || (scale == SCALE_USUAL && number == syslog[i].monolog))
			return syslog[i].level;
	return scale == SCALE_USUAL && number % 10 == 0 && number <= 60 ? steps[number / 10]
	                                                                : LEVEL_NONE;
}

enum level
level_of_value(struct span text, enum level_scale scale)
{
	static const char prefix[] = "SEVERITY_NUMBER_"; /* of OpenTelemetry's names */
	unsigned number = 0;

	while (text.start != text.end && *text.start == ' ')
		text.start++;
	while (text.start != text.end && text.end[-1] == ' ')
		text.end--;
	if (text.start == text.end)
		return LEVEL_NONE;
	if (ascii_is_digit(*text.start)) {
		for (; text.start < text.end && ascii_is_digit(*text.start) && number < 1000;
		     text.start++)
			number = number * 10 + (unsigned)(*text.start - '0');
		return text.start == text.end ? level_of_number(number, scale) : LEVEL_NONE;
	}
	if (span_length(text) == 1 ||
	    (span_length(text) == 2 && *text.start == 'D' && ascii_is_digit(text.start[1])))
		return level_of_letter(*text.start);
	if (span_length(text) > strlen(prefix) && memcmp(text.start, prefix, strlen(prefix)) == 0)
		text.start += strlen(prefix);
	if (ascii_is_digit(text.end[-1])) /* a finer grade, as in DEBUG2 or slog's ERROR+4 */
		text.end -= 1 + (text.end[-2] == '+' || text.end[-2] == '-');
	return level_of_word(text);
}

enum level
level_of_cef(struct span severity)
{
	static const struct {
		const char *name;
		unsigned highest;
		enum level level;
	} bands[] = {
		{ "Low", 3, LEVEL_INFO },
		{ "Medium", 6, LEVEL_WARN },
		{ "High", 8, LEVEL_ERROR },
		{ "Very-High", 10, LEVEL_FATAL },
	};
	size_t length = span_length(severity);
	unsigned number = span_is(severity, "10") ? 10 : UINT_MAX;

	if (length == 1 && ascii_is_digit(*severity.start))
		number = (unsigned)(*severity.start - '0');
	for (size_t i = 0; i < COUNT_OF(bands); i++)
		if (number <= bands[i].highest ||
		    (length == strlen(bands[i].name) &&
		     strncasecmp(severity.start, bands[i].name, length) == 0))
			return bands[i].level;
	return level_of_word(severity);
}

/* Keys */

/*
 * To add a key, add a row, in small letters and without _ - or dots. So "loglevel" stands for
 * logLevel, LOG_LEVEL, log.level and the key `level` in the object `log`.
 */
static const struct level_key keys[] = {
	{ "level", SCALE_USUAL },
	{ "loglevel", SCALE_USUAL },
	{ "lvl", SCALE_USUAL },
	{ "levelname", SCALE_NONE },
	{ "@level", SCALE_USUAL },
	{ "@l", SCALE_NONE },
	{ "recordlevelname", SCALE_NONE },
	{ "severitytext", SCALE_NONE },
	{ "severity", SCALE_SYSLOG },
	{ "errorseverity", SCALE_NONE },
	{ "syslogseverity", SCALE_SYSLOG },
	{ "sev", SCALE_NONE },
	{ "severitynumber", SCALE_TELEMETRY },
	{ "levelno", SCALE_PYTHON },
	{ "priority", SCALE_NONE },
	{ "pri", SCALE_NONE },
	{ "PRIORITY", SCALE_SYSLOG }, /* see level_find_key */
};

/* Spells the name as the table does, in a zeroed array. Returns its length, or 0 if too long. */
static size_t
fold_key(struct span name, char *folded)
{
	size_t length = 0;

	for (const char *at = name.start; at < name.end; at++) {
		if (length == LEVEL_KEY_SIZE - 1)
			return 0;
		if (*at != '_' && *at != '-' && *at != '.')
			folded[length++] = (char)(ascii_is_letter(*at) ? *at | 0x20 : *at);
	}
	return length;
}

const struct level_key *
level_find_key(struct span name)
{
	char folded[LEVEL_KEY_SIZE] = { 0 };

	/* The journal's PRIORITY is a level, but a number under `priority` is often a task's. */
	if (span_is(name, "PRIORITY"))
		return &keys[COUNT_OF(keys) - 1];
	if (fold_key(name, folded) == 0)
		return NULL;
	for (size_t i = 0; i < COUNT_OF(keys); i++)
		if (*folded == *keys[i].name && memcmp(folded, keys[i].name, sizeof folded) == 0)
			return &keys[i];
	return NULL;
}

bool
level_key_starts_with(struct span name)
{
	char folded[LEVEL_KEY_SIZE] = { 0 };
	size_t length = fold_key(name, folded);

	for (size_t i = 0; length > 2 && i < COUNT_OF(keys); i++)
		if (memcmp(folded, keys[i].name, length) == 0)
			return true;
	return false;
}
