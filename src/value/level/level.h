/* level.h: the severities of log entries, the ways to spell one, and the keys that hold one. */
#ifndef VALUE_LEVEL_LEVEL_H
#define VALUE_LEVEL_LEVEL_H

#include "base/nearest.h"
#include "base/span.h"

/* In order of severity. */
enum level {
	LEVEL_NONE,
	LEVEL_TRACE,
	LEVEL_DEBUG,
	LEVEL_INFO,
	LEVEL_NOTICE,
	LEVEL_WARN,
	LEVEL_ERROR,
	LEVEL_FATAL,
};

/* By level, and then NULL. That of LEVEL_NONE is NULL too. */
extern const char *const level_names[];

/* For a message about text that is no level. */
struct nearest level_nearest(struct span);

/* A row of words.h. */
struct level_word {
	char text[16];
	enum level level;
	enum { WORD_IN_ANY_CASE, WORD_IN_CAPITALS, WORD_AS_LABEL } use;
};

/* The row for a word in any case, or NULL. */
const struct level_word *level_find_word(struct span);

enum level level_of_word(struct span);

/* A capital, as glog and logcat write one. */
enum level level_of_letter(char);

/* What a number means depends on the key that it is under. */
enum level_scale {
	SCALE_NONE,
	SCALE_SYSLOG,    /* from 0 for an emergency to 7 for debug */
	SCALE_USUAL,     /* syslog's, pino's 10 to 60, or Monolog's 100 to 600 */
	SCALE_PYTHON,    /* from 10 for debug to 50 for critical */
	SCALE_TELEMETRY, /* OpenTelemetry's, from 1 to 24 */
};

enum level level_of_number(unsigned, enum level_scale);

/* A field that holds a word, a letter or a number, and nothing else. It may be unset. */
enum level level_of_value(struct span, enum level_scale);

/* The severity in a header of CEF: from 0 to 10, or from Low to Very-High. */
enum level level_of_cef(struct span severity);

enum { LEVEL_KEY_SIZE = 24 };

/* Keys are rows of one table. Where a line has several, the one at the lower address counts. */
struct level_key {
	char name[LEVEL_KEY_SIZE];
	enum level_scale scale;
};

/* The row for a name such as "level" or "log.level", or NULL if that is no level key. */
const struct level_key *level_find_key(struct span name);

/* Whether some level key starts with the name, so that an object of this name may hold it. */
bool level_key_starts_with(struct span name);

#endif
