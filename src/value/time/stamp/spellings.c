/*
 * spellings.c: the patterns take any digit wherever they take one, except in an offset and
 * at the start of a Unix time; stamp_decode refuses what is out of range. stamp/shape.c relies on
 * that, and on what can stand at a stamp's edges: after a change here, read it too.
 */
#include "value/time/stamp/spellings.h"

/* clang-format off */
#define NO_DIGIT_BEFORE		"(?<![0-9])"
#define NO_LETTER_BEFORE	"(?<![A-Za-z])"
#define NO_DIGIT_AFTER		"(?![0-9])"
#define WORD_END		"(?![A-Za-z0-9])"

#define YEAR		"(?<year>\\d{4})"
#define MONTH		"(?<month>\\d\\d?)"
#define MONTH_NAME	"(?<month>(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))"
#define DAY		"(?<day>\\d\\d?)"
#define WEEKDAY		"(?<weekday>(?i:mon|tue|wed|thu|fri|sat|sun)),?  ?"

#define YEAR_FIRST	YEAR "[-/]" MONTH "[-/]" DAY			/* 2025-03-01 */
#define DAY_FIRST	DAY "[-/ ]" MONTH_NAME "[-/ ]" YEAR		/* 01/Mar/2025 */
#define MONTH_FIRST	MONTH_NAME "  ?" DAY				/* Mar  1 */
#define GLOG_DATE	YEAR "?(?<month>\\d\\d)(?<day>\\d\\d)"		/* 0301, 20250301 */
#define GLOG_LEVEL	"[IWEF]"
#define LOGCAT_DATE	"(?<month>\\d\\d)-(?<day>\\d\\d)"		/* 03-01 */

#define FRACTION	"(?:[.,](?<fraction>\\d+))?"
#define MINUTES		"(?<hour>[ \\d]?\\d):(?<minute>\\d\\d)"
#define SECONDS		":(?<second>\\d\\d)" FRACTION
#define HALF_DAY	"(?: (?<half_day>[AP]M)" WORD_END ")?"
#define FULL_CLOCK	MINUTES SECONDS NO_DIGIT_AFTER HALF_DAY
#define CLOCK		MINUTES "(?:" SECONDS ")?" HALF_DAY

#define OFFSET		"[-+](?:[01]\\d|2[0-3]):?[0-5]\\d"
#define ZONE		"(?<zone>z| ?(?:Z|(?:UTC|GMT)(?:" OFFSET ")?|" OFFSET "))"

/*
 * Other names of zones are passed over, as they do not tell the offset. Before a year, any will do.
 * At the end of a field, it must look like one of the tz database's, and not like INFO. At the end
 * of a stamp in a line, it is left to the message.
 */
#define HOURS_NAME	" ?[-+]\\d\\d"
#define INNER_NAME	"(?: [A-Z]{2,5}| ChST|" HOURS_NAME ")"
#define FINAL_NAME	"(?: (?:[A-Z]{1,4}T|ChST|MS[KD]|WIB|WITA|UTC)|" HOURS_NAME ")"

#define UNIX_TIME	"(?<unix>[1-9]\\d{9})(?<subsecond>(?:\\d{3}){0,3})" FRACTION

const char stamp_line_pattern[] =
	"(?:"
		/* Only a weekday tells ctime's year from a number after syslog's stamp. */
		NO_LETTER_BEFORE WEEKDAY MONTH_FIRST " " FULL_CLOCK
		"(?:(?:" ZONE "|" INNER_NAME ")? " YEAR NO_DIGIT_AFTER ")?"
	"|"
		"(?:" NO_DIGIT_BEFORE YEAR_FIRST "(?:[Tt]|  ?)"
		"|(?:" NO_LETTER_BEFORE WEEKDAY "|" NO_DIGIT_BEFORE ")" DAY_FIRST "[: ]"
		"|" NO_LETTER_BEFORE MONTH_FIRST " "
		"|^(?:" GLOG_LEVEL GLOG_DATE "|" LOGCAT_DATE ") "
		")" FULL_CLOCK
	")(?:" ZONE WORD_END ")?"
	"|(?:^|audit\\()" UNIX_TIME WORD_END;

#define CLOCK_AND_ZONE	CLOCK ZONE "?" FINAL_NAME "?"

const char stamp_whole_pattern[] =
	"^(?:"
		"(?:" WEEKDAY ")?" MONTH_FIRST "(?: " CLOCK ")?"
		"(?:" ZONE "|" INNER_NAME ")? " YEAR ZONE "?"
	"|"
		"(?:" YEAR_FIRST
		"|(?:" WEEKDAY ")?(?:" DAY_FIRST "|" MONTH_FIRST "(?:,? " YEAR ")?)"
		"|" GLOG_LEVEL GLOG_DATE "|" LOGCAT_DATE
		")(?:(?:[Tt:]|  ?)" CLOCK_AND_ZONE "|" ZONE ")?"
	"|"
		"(?:" GLOG_DATE " )?" CLOCK_AND_ZONE
	"|"
		UNIX_TIME
	")\\z";
/* clang-format on */
