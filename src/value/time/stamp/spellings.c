/*
 * spellings.c: to add a spelling, add its row. One that counts anywhere must hold a clue (see
 * stamp/clue.h), and must not hold a byte that stamp/shape.c takes for the edge of a stamp, such
 * as a bracket or a quote. The tests check the fast path on the sample of every row.
 */
#include "value/time/stamp/spellings.h"

#include "base/array.h"

#define USUAL "%J%T"

#define GLUED SPELLING_GLUED
#define ANYWHERE SPELLING_ANYWHERE
#define LINE_START SPELLING_LINE_START
#define WEAK SPELLING_WEAK
#define FIELD SPELLING_FIELD

#define ALONE SPELLING_DATE_ALONE
#define LIKELY SPELLING_LIKELY_YEAR
#define WHOLE SPELLING_WHOLE_SECONDS
#define OWN_DAY SPELLING_OWN_DAY

/* clang-format off */
const struct spelling spellings[] = {
	/* The year first: ISO 8601 and its kin, stunnel, Exif, DB2, xrdp, Zabbix, NX-OS, Boost. */
	{ "%Y[-/]%m[-/]%d",    USUAL,              GLUED,      ALONE,  "2025-03-14T12:00:00" },
	{ "%Y.%M.%D",          USUAL,              ANYWHERE,   ALONE,  "2025.03.14 12:00:00" },
	{ "%Y. ?%m. ?%d.?",    USUAL,              ANYWHERE,   LIKELY, "2025. 3. 14. 12:00:00" },
	{ "%Y:%M:%D",          "[- ]%T",           ANYWHERE,   LIKELY, "2025:03:14-12:00:00" },
	{ "%Y-%M-%D",          "-%H.%N.%S",        ANYWHERE,   LIKELY, "2025-03-14-12.00.00" },
	{ "%Y-%M-%D",          "[-T_ ]%H[-.]%N[-.]%S", WEAK,   LIKELY, "2025-03-14_12-00-00" },
	{ "%Y%M%D",            "[-T ]%T",          ANYWHERE,   LIKELY, "20250314-12:00:00" },
	{ "%Y%M%D",            "[-T_: ]?%H%N%S",   WEAK,       LIKELY, "20250314T120000Z" },
	{ "%Y[-/ ]%b[-/ ]%d",  USUAL,              ANYWHERE,   ALONE | LIKELY, "2025 Mar 14 12:00:00" },
	{ "%Y年%m月%d日",      " ?%T",             ANYWHERE,   ALONE,  "2025年3月14日 12:00:00" },

	/* The day, then the month's name: access logs, Tomcat, mail, Jira, Oracle, Redis. */
	{ "%d[-/ ]%b[-/ ]%Y",  USUAL,              GLUED,      ALONE,  "14/Mar/2025:12:00:00" },
	{ "%d%o %b,? %Y",      USUAL,              ANYWHERE,   ALONE,  "14. März 2025 12:00:00" },
	{ "%d de %b de %Y",    USUAL,              ANYWHERE,   ALONE,  "14 de marzo de 2025 12:00:00" },
	{ "%d[-/]%b[-/]%y",    USUAL,              ANYWHERE,   ALONE,  "14/Mar/25 12:00:00" },
	{ "%d %b %y",          " %T",              ANYWHERE,   LIKELY | OWN_DAY, "14 Mar 25 12:00:00" },
	{ "%d-%b-%y",          " %H.%N.%S",        WEAK,       0,      "14-MAR-25 12.00.00.000 PM" },
	{ "%D%b%Y",            USUAL,              ANYWHERE,   ALONE,  "14Mar2025 12:00:00" },
	{ "%d%o[-/ ]%b",       " %T",              ANYWHERE,   ALONE,  "14 Mar 12:00:00" },

	/* The month's name first: Cisco, CEF, java.util.logging, syslog, ctime, RouterOS. */
	{ "%b %d%o,? %Y",      USUAL,              ANYWHERE,   ALONE,  "Mar 14, 2025 12:00:00 PM" },
	{ "%b %d%o",           USUAL,              GLUED,      ALONE,  "Mar 14 12:00:00" },
	{ "%b[-/]%d[-/]%Y",    USUAL,              ANYWHERE,   ALONE,  "mar/14/2025 12:00:00" },
	{ "%b[-/]%D[-/]%y",    " %T",              ANYWHERE,   0,      "Mar-14-25 12:00:00" },
	{ "%b[-/]%d",          " %T",              ANYWHERE,   0,      "Mar-14 12:00:00" },

	/* Numbers, with the year last. Dots mean that the day is first. */
	{ "%d.%m.%Y",          USUAL,              ANYWHERE,   ALONE,  "14.03.2025 12:00:00" },
	{ "%D.%M.%y",          ",? %T",            ANYWHERE,   LIKELY, "14.03.25 12:00:00" },
	{ "%1[-/]%2[-/]%Y",    USUAL,              ANYWHERE,   ALONE,  "03/14/2025 12:00:00" },
	{ "%1[-/]%2[-/]%y",    USUAL,              ANYWHERE,   0,      "03/14/25 12:00:00" },

	/* Numbers without a year, or without separators: glog, logcat, Snort, MySQL, HDFS. */
	{ "[IWEF]%Y%M%D",      USUAL,              LINE_START, ALONE,  "I20250314 12:00:00" },
	{ "[IWEF]%M%D",        USUAL,              LINE_START, ALONE,  "I0314 12:00:00" },
	{ "%M-%D",             "[T ]%T",           LINE_START, ALONE,  "03-14 12:00:00" },
	{ "%D.%M.",            " %T",              WEAK,       0,      "14.03. 12:00:00" },
	{ "%1[/.]%2",          "[- ]%T",           WEAK,       0,      "03/14-12:00:00" },
	{ "%y%M%D",            " %T",              WEAK,       LIKELY | WHOLE, "250314 12:00:00" },
	{ "%y%M%D",            " %H%N%S",          WEAK,       LIKELY, "250314 120000" },
	{ "%Y%M%D",            " %T",              FIELD,      0,      "20250314 12:00:00" },
	{ "%M%D",              " %T",              FIELD,      0,      "0314 12:00:00" },

	/* Counts of seconds: Squid, auditd, zap, daemontools, .NET. */
	{ "%s",                "",                 LINE_START, 0,      "1741953600" },
	{ "%e",                "",                 WEAK,       LIKELY, "1.7419536e+09" },
	{ "@%t",               "",                 LINE_START, 0,      "@4000000067d41a4a00000000" },
	{ "/Date(%s)/",        "",                 FIELD,      0,      "/Date(1741953600000)/" },
};
/* clang-format on */

const size_t spelling_count = COUNT_OF(spellings);
