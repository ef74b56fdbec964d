/*
 * keys.c: a key is looked for among the names that are known. Any other is ranked by its words, so
 * that event_ts, EventTimeUtc and "event.timestamp" need no row each.
 */
#include "value/time/line/keys.h"

#include <strings.h>

#include "base/array.h"
#include "value/ascii.h"

enum { LONGEST_KEY = 64 };

const char *const first_time_keys[FIRST_TIME_KEYS] = {
	"time", "timestamp", "@timestamp", "ts", "time_local", "time_iso8601",
};

/* clang-format off */

/* The best first. They are compared by their letters and digits, in lower case. */
static const char *const listed_keys[] = {
	"realtimetimestamp", /* journald's __REALTIME_TIMESTAMP */
	"timestamp",         /* the first names, as in TimeStamp or Splunk's _time */
	"time",
	"ts",
	"eventtime",         /* CloudTrail */
	"t",                 /* Serilog's @t, MongoDB, Grafana */
	"datetime",          /* Monolog */
	"timeunixnano",      /* OpenTelemetry */
	"eventtimestamp",
	"timegenerated",     /* Azure Monitor */
	"timecreated",       /* Windows events */
	"creationtime",
	"asctime",           /* Python */
	"timemillis",        /* Log4j */
	"instant",
	"devtime",           /* LEEF */
	"rt",                /* CEF */
	"date",              /* Fluent Bit */
};

static const char *const wrappers[] = { "$date", "$numberLong", "seconds", "epochSecond" };

static const struct {
	const char *name;
	enum time_key_part part;
} part_keys[] = {
	{ "date", KEY_OF_DATE }, { "time", KEY_OF_CLOCK }, { "tz", KEY_OF_ZONE },
	{ "timezone", KEY_OF_ZONE },
};

enum word_class {
	WORD_TIME = 1,    /* says that the value is a time */
	WORD_FILLER = 2,  /* says only how it is written */
	WORD_EVENT = 4,
	WORD_CREATED = 8,
	WORD_START = 16,
	WORD_LATER = 32,
	WORD_NEVER = 64,
	WORD_OTHER = 128,
};

/* Each list has a blank on both sides of each word. A * stands for any ending. */
static const struct {
	enum word_class class;
	const char *words;
} word_lists[] = {
	{ WORD_TIME,    " time timestamp stamp date datetime ts dt at when epoch " },
	{ WORD_FILLER,  " utc gmt local iso unix ms millis* micros* nano* sec* str string on " },
	{ WORD_EVENT,   " event log logged entry record recorded message msg occur* generat* detect* "
	                "activity audit alert request emitted published " },
	{ WORD_CREATED, " creat* " },
	{ WORD_START,   " start* begin* first " },
	{ WORD_LATER,   " receiv* receipt ingest* insert* index* import* process* persist* collect* "
	                "observed server updat* modif* chang* mtime last end ended finish* complet* "
	                "clos* resolv* deliver* " },
	{ WORD_NEVER,   " expir* exp valid* until since before after next due deadline schedul* birth* "
	                "boot issued iat nbf previous install* compil* build monotonic uptime runtime "
	                "lifetime elapsed duration latency took response cpu total timeout id " },
};

/* clang-format on */

/* The class of a word in lower case. */
static enum word_class
class_of_word(const char *word, size_t length)
{
	for (size_t i = 0; i < COUNT_OF(word_lists); i++) {
		for (const char *at = word_lists[i].words + 1; *at != '\0';
		     at = strchr(at, ' ') + 1) {
			size_t same = 0;

			while (same < length && at[same] == word[same])
				same++;
			if (at[same] == '*' || (at[same] == ' ' && same == length))
				return word_lists[i].class;
		}
	}
	return WORD_OTHER;
}

/* Words may be run together, as in logtime, so a last word of time is split off. */
static unsigned
classes_of_word(const char *word, size_t length)
{
	static const char *const endings[] = { "timestamp", "datetime", "time", "date" };
	enum word_class class = class_of_word(word, length);

	if (class & (WORD_TIME | WORD_NEVER) || (length == strlen("update") && class == WORD_LATER))
		return class;
	for (size_t i = 0; i < COUNT_OF(endings); i++) {
		size_t ending = strlen(endings[i]);

		if (length > ending && memcmp(word + length - ending, endings[i], ending) == 0)
			return WORD_TIME | class_of_word(word, length - ending);
	}
	return class;
}

/* Whether a word starts at `at`, which follows a letter: eventTime, UTCTime. */
static bool
starts_inner_word(const char *at, const char *end)
{
	return ascii_is_upper(*at) &&
	       (!ascii_is_upper(at[-1]) ||
	        (at + 1 < end && ascii_is_letter(at[1]) && !ascii_is_upper(at[1])));
}

static unsigned
classes_of_key(struct span key)
{
	unsigned classes = 0;

	for (const char *at = key.start; at < key.end;) {
		char word[LONGEST_KEY];
		size_t length = 0;

		while (at < key.end && ascii_is_letter(*at) &&
		       (length == 0 || !starts_inner_word(at, key.end)))
			word[length++] = ascii_lower(*at++);
		if (length > 0)
			classes |= classes_of_word(word, length);
		else
			at++;
	}
	return classes;
}

static int
rank_by_words(struct span key)
{
	unsigned classes = classes_of_key(key);
	bool is_time = classes & WORD_TIME, is_plain = !(classes & WORD_OTHER);

	if (classes & WORD_NEVER)
		return RANK_NEVER;
	if (!is_time && !(is_plain && classes & (WORD_CREATED | WORD_START)))
		return classes & WORD_LATER ? RANK_LATER_NO_TIME : RANK_NO_TIME;
	if (classes & WORD_LATER)
		return RANK_LATER;
	if (classes & WORD_START)
		return RANK_START;
	if (!is_plain)
		return RANK_SOME_TIME;
	return (classes & (WORD_CREATED | WORD_EVENT)) == WORD_CREATED ? RANK_CREATED
	                                                               : RANK_OF_EVENT;
}

/* Copies the key's letters and digits in lower case. False if the key is too long to be of use. */
static bool
simplify(struct span key, char simple[LONGEST_KEY + 1])
{
	if (span_length(key) > LONGEST_KEY)
		return false;
	for (const char *at = key.start; at < key.end; at++)
		if (ascii_is_alphanumeric(*at))
			*simple++ = ascii_lower(*at);
	*simple = '\0';
	return true;
}

int
time_key_rank(struct span key)
{
	char simple[LONGEST_KEY + 1];

	for (int i = 0; i < FIRST_TIME_KEYS; i++)
		if (span_is(key, first_time_keys[i]))
			return i;
	if (!simplify(key, simple))
		return RANK_NO_TIME;
	for (size_t i = 0; i < COUNT_OF(listed_keys); i++)
		if (*simple == *listed_keys[i] && strcmp(simple, listed_keys[i]) == 0)
			return RANK_LISTED + (int)i;
	return rank_by_words(key);
}

int
time_key_cached_rank(struct time_key_cache *cache, struct span key)
{
	size_t length = span_length(key);

	if (length == 0 || length > sizeof cache->at->key)
		return time_key_rank(key);

	size_t hash = length * 7 + (size_t)(uint8_t)key.start[0] * 11 +
	              (size_t)(uint8_t)key.start[length / 2] * 3 + (uint8_t)key.end[-1];
	struct ranked_key *entry = &cache->at[hash % COUNT_OF(cache->at)];

	if (entry->length != length || memcmp(entry->key, key.start, length) != 0) {
		memcpy(entry->key, key.start, length);
		entry->length = (uint8_t)length;
		entry->rank = (int16_t)time_key_rank(key);
	}
	return entry->rank;
}

bool
time_key_is_wrapper(struct span key)
{
	for (size_t i = 0; i < COUNT_OF(wrappers); i++)
		if (span_is(key, wrappers[i]))
			return true;
	return false;
}

enum time_key_part
time_key_part(struct span key)
{
	for (size_t i = 0; i < COUNT_OF(part_keys); i++)
		if (span_length(key) == strlen(part_keys[i].name) &&
		    ascii_lower(*key.start) == *part_keys[i].name &&
		    strncasecmp(key.start, part_keys[i].name, span_length(key)) == 0)
			return part_keys[i].part;
	return KEY_OF_NO_PART;
}
