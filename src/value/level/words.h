/*
 * words.h: the words that logs spell levels with. To add one, add a row. They are those of syslog,
 * Log4j, java.util.logging, Python, Serilog, .NET, logrus, log15, zap and PostgreSQL.
 *
 * Under a level key every word counts, in any case. The three lists differ in what it takes for a
 * word to count in a line's header. They are macros so that a regex can be made of them too.
 */
#ifndef VALUE_LEVEL_WORDS_H
#define VALUE_LEVEL_WORDS_H

/* clang-format off */
#define LEVEL_WORDS_IN_ANY_CASE(ROW) \
	ROW("info",		LEVEL_INFO) \
	ROW("debug",		LEVEL_DEBUG) \
	ROW("warn",		LEVEL_WARN) \
	ROW("warning",		LEVEL_WARN) \
	ROW("error",		LEVEL_ERROR) \
	ROW("trace",		LEVEL_TRACE) \
	ROW("verbose",		LEVEL_TRACE) \
	ROW("trce",		LEVEL_TRACE) \
	ROW("dbug",		LEVEL_DEBUG) \
	ROW("information",	LEVEL_INFO) \
	ROW("informational",	LEVEL_INFO) \
	ROW("notice",		LEVEL_NOTICE) \
	ROW("err",		LEVEL_ERROR) \
	ROW("eror",		LEVEL_ERROR) \
	ROW("severe",		LEVEL_ERROR) \
	ROW("fatal",		LEVEL_FATAL) \
	ROW("crit",		LEVEL_FATAL) \
	ROW("critical",		LEVEL_FATAL) \
	ROW("alert",		LEVEL_FATAL) \
	ROW("emerg",		LEVEL_FATAL) \
	ROW("emergency",	LEVEL_FATAL) \
	ROW("panic",		LEVEL_FATAL) \
	ROW("dpanic",		LEVEL_FATAL)

/* These count in capitals, or where they are set apart, as in [Note]. */
#define LEVEL_WORDS_IN_CAPITALS(ROW) \
	ROW("FINEST",		LEVEL_TRACE) \
	ROW("FINER",		LEVEL_TRACE) \
	ROW("VRB",		LEVEL_TRACE) \
	ROW("TRC",		LEVEL_TRACE) \
	ROW("TRAC",		LEVEL_TRACE) \
	ROW("SILLY",		LEVEL_TRACE) \
	ROW("FINE",		LEVEL_DEBUG) \
	ROW("DBG",		LEVEL_DEBUG) \
	ROW("DEBU",		LEVEL_DEBUG) \
	ROW("INF",		LEVEL_INFO) \
	ROW("NOTE",		LEVEL_NOTICE) \
	ROW("WRN",		LEVEL_WARN) \
	ROW("ERRO",		LEVEL_ERROR) \
	ROW("FTL",		LEVEL_FATAL) \
	ROW("FATA",		LEVEL_FATAL) \
	ROW("PANI",		LEVEL_FATAL)

/* These count only as they are spelled here, and before a colon. */
#define LEVEL_WORDS_AS_LABELS(ROW) \
	ROW("CONFIG",		LEVEL_DEBUG) \
	ROW("LOG",		LEVEL_INFO) \
	ROW("fail",		LEVEL_ERROR)

/* Matches a word of the first two lists. */
#define LEVEL_WORD_BRANCH(word, level) "|" word
#define LEVEL_WORD_PATTERN \
	"(?:(?i:info" LEVEL_WORDS_IN_ANY_CASE(LEVEL_WORD_BRANCH) ")" \
	LEVEL_WORDS_IN_CAPITALS(LEVEL_WORD_BRANCH) ")"
/* clang-format on */

#endif
