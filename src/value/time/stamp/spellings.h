/* spellings.h: the table of the known spellings of timestamps. For use inside value/. */
#ifndef VALUE_TIME_STAMP_SPELLINGS_H
#define VALUE_TIME_STAMP_SPELLINGS_H

#include <stddef.h>

/* Where a spelling counts as a stamp. Each also counts in the places of those after it. */
enum spelling_reach {
	SPELLING_GLUED,      /* anywhere, even right after a word or inside a file's name */
	SPELLING_ANYWHERE,   /* anywhere after a blank or punctuation */
	SPELLING_LINE_START, /* at the very start of a line */
	SPELLING_WEAK,       /* where a stamp is expected, if the line has no other */
	SPELLING_FIELD,      /* as a field, or under a time key */
};

enum spelling_flag {
	SPELLING_DATE_ALONE = 1,    /* a field or a bound may be the date without a clock */
	SPELLING_LIKELY_YEAR = 2,   /* the year must be from 1970 to a few years from now */
	SPELLING_WHOLE_SECONDS = 4, /* no fraction may follow */
	SPELLING_OWN_DAY = 8, /* the day must follow a weekday, or start a line, bracket or value */
};

/*
 * The date and the clock are written in a notation like strptime's:
 *
 *   %Y %y      a year of four digits, or of two
 *   %m %d      a month or a day of one or two digits; %M and %D need two
 *   %1 %2      a month and a day, in the order that the file settles
 *   %b         a month's name (names.h), perhaps with a dot
 *   %o         st, nd, rd, th or a dot after a day, or nothing
 *   %J         what usually joins a date to its clock: T, blanks, a dash, a comma and so on
 *   %T         12:00:00; where a stamp is expected, it may lack its seconds or its zeros
 *   %H %N %S   hours, minutes and seconds of two digits each
 *   %s         Unix time in 10, 13, 16 or 19 digits
 *   %e         Unix time with an exponent
 *   %t         TAI64N
 *   [abc]      one of these bytes
 *   ?          the byte or the [abc] before it may be missing
 *
 * A blank stands for one or two. A weekday may come before a date that names its month. A fraction
 * may follow the seconds, and then all that stamp/tail.h reads.
 */
struct spelling {
	const char *date, *clock;
	enum spelling_reach reach;
	unsigned flags;
	const char *sample; /* March 14 of 2025 at 12:00:00 UTC, which the tests read back */
};

/* At one place in a text, the first row that fits and makes a possible time is taken. */
extern const struct spelling spellings[];
extern const size_t spelling_count;

#endif
