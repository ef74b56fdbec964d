/*
 * patterns.c: each format follows the source named above it. Where a part is missing or
 * damaged, its field is unset or the line does not fit; text is never moved to a field that it
 * does not belong to. Only REST crosses an LF, so the last field takes a record's further lines.
 */
#include "formats/patterns.h"

#include <stddef.h>

#include "value/level/words.h"

/* clang-format off */
#define NAMES(...)	(const char *const[]){ __VA_ARGS__, NULL }

#define REST		"(?s:.*)"
#define MESSAGE		"(?<message>" REST ")"
#define BLANK_OR_END	"(?: |\\z)"

#define MONTH		"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
#define CLOCK		"\\d\\d:\\d\\d:\\d\\d(?:[.,]\\d+)?"
#define BSD_STAMP	MONTH "  ?\\d\\d? " CLOCK
#define ISO_STAMP(t)	"\\d{4}-\\d\\d-\\d\\d" t CLOCK "(?:Z|[-+]\\d\\d:?\\d\\d)?"

/*
 * Apache's mod_log_config: %h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-agent}i"
 *
 * A user's name may hold blanks. That is believed only after the usual ident, a dash, and if no
 * word of it is a dash. Otherwise a line with one more field in front would fit, wrongly.
 */
#define USER_WORD	"(?:[^-\\s\\[]|-\\S)\\S*"
#define QUOTED(name)	"\"(?<" name ">" LOG_QUOTED_CHARACTER "*)\""
#define COMMON		"^(?<client>\\S+) (?|(?<ident>\\S+) (?<user>\\S+)" \
			"|(?<ident>-) (?<user>" USER_WORD "(?: " USER_WORD ")+)) " \
			"\\[(?<time>\\d[^\\]\\n]*)\\] \"" LOG_REQUEST "\" " \
			"(?<status>\\d{3}|-) (?<bytes>\\d+|-)"
#define ANY_MORE	"(?:\\s" REST ")?\\z"

const struct line_pattern log_pattern_access = {
	.text = COMMON "(?: " QUOTED("referrer") " " QUOTED("agent") ")?" ANY_MORE,
	.shorter = COMMON ANY_MORE,
	.names = NAMES("client", "ident", "user", "time", "method", "path", "protocol", "status",
			   "bytes", "referrer", "agent"),
};

/*
 * RFC 3164, section 4.1, as daemons write it to files: <PRI> is optional, and so are the host and
 * the tag. A tag of several words, as macOS has them, needs its pid and colon.
 */
#define PRIORITY	"<\\d{1,3}>"
#define HOST		"(?<host>[^\\s\\[]*[^\\s\\[:])"
#define TAG_WORD	"[^\\s\\[:]+"
#define PID		"\\[(?<pid>[^\\s\\]]+)\\]"
#define TAG		"(?:(?<program>" TAG_WORD ")(?:" PID ":?|:)" \
			"|(?<program>" TAG_WORD "(?: " TAG_WORD "){1,3})\\[(?<pid>\\d+)\\]:) ?"
#define RFC_3164	"(?:" PRIORITY ")?(?<time>" BSD_STAMP "|" ISO_STAMP("[T ]") ") +" \
			"(?:" HOST "(?: +|\\z))?(?:" TAG ")?" MESSAGE

/* RFC 5424, section 6. A dash stands for no value, and a BOM before the message is not part of it. */
#define OR_NIL(name)	"(?:-|(?<" name ">\\S+)) "
#define ELEMENT		"\\[[^\\s\\]\"=]+(?: [^\\s\\]\"=]+=\"" LOG_QUOTED_CHARACTER "*\")*\\]"
#define RFC_5424	PRIORITY "[1-9]\\d{0,2} (?:-|(?<time>" ISO_STAMP("T") ")) " \
			OR_NIL("host") OR_NIL("program") OR_NIL("pid") "\\S+ (?:-|(?:" ELEMENT ")+)" \
			"(?:\\s(?:\\xEF\\xBB\\xBF)?" MESSAGE ")?\\z"

const struct line_pattern log_pattern_syslog = {
	.text = "^(?:" RFC_3164 "|" RFC_5424 ")",
	.stricter = "^(?:(?:" PRIORITY ")?(?:" BSD_STAMP "|" ISO_STAMP("T") ") +"
		"(?!" LEVEL_WORD_PATTERN " )(?=[\\w:(])" HOST " +" TAG_WORD "(?:" PID ")?:|" RFC_5424 ")",
	.names = NAMES("time", "host", "program", "pid", "message"),
};

/*
 * Apache's default ErrorLogFormat. Version 2.2 has only the time, the level and the client's
 * address. In 2.4 the address has a port, and an error of the system may stand before it.
 */
#define APACHE_LEVEL	"(?<level>emerg|alert|crit|error|warn|notice|info|debug|trace[1-8])"
#define APACHE_CLIENT	"\\[(?:client|remote) (?<client>[^\\s\\]]+?)(?::(?<port>\\d+))?\\]"

const struct line_pattern log_pattern_apache_error = {
	.text = "^\\[(?<time>[A-Z][a-z][a-z] " BSD_STAMP " \\d{4})\\] \\["
		"(?:(?:-|(?<module>[^\\s\\]:]+))?:" APACHE_LEVEL "\\]"
		"(?: \\[pid (?<pid>\\d+)(?::tid (?<tid>\\d+))?\\])?" BLANK_OR_END
		"(?:" APACHE_CLIENT BLANK_OR_END MESSAGE
		"|(?<message>(?:[^\\[\\n]*: " APACHE_CLIENT ")?" REST "))"
		"|" APACHE_LEVEL "\\]" BLANK_OR_END
		"(?:\\[client (?<client>[^\\s\\]]+)\\]" BLANK_OR_END ")?" MESSAGE ")",
	.names = NAMES("time", "module", "level", "pid", "tid", "client", "port", "message"),
};

/* nginx's ngx_log_error_core, and ngx_http_log_error, which ends the message with its context. */
#define CONTEXT(name)	"(?:, " name ": \"(?<" name ">[^\"\\n]*)\")?"
#define NGINX_HEADER	"^(?<time>\\d{4}/\\d\\d/\\d\\d " CLOCK ") " \
			"\\[(?<level>emerg|alert|crit|error|warn|notice|info|debug)\\] " \
			"(?<pid>\\d+)#(?<tid>\\d+):" BLANK_OR_END "(?:\\*(?<connection>\\d+) )?"

const struct line_pattern log_pattern_nginx_error = {
	.text = NGINX_HEADER
		"(?<message>.*?, client: (?<client>[^\\s,]+)(?:, server: (?<server>[^\\s,]*))?"
		CONTEXT("request") CONTEXT("subrequest") CONTEXT("upstream") CONTEXT("host")
		CONTEXT("referrer") "(?:[\\s,]" REST ")?\\z|" REST ")",
	.shorter = NGINX_HEADER MESSAGE,
	.names = NAMES("time", "level", "pid", "tid", "connection", "message", "client", "server",
			   "request", "subrequest", "upstream", "host", "referrer"),
};

/* glog and klog: Lmmdd hh:mm:ss.uuuuuu threadid file:line] msg, where glog may add the year. */
const struct line_pattern log_pattern_glog = {
	.text = "^(?<level>[IWEF])(?<time>\\d{4}(?:\\d{4})? " CLOCK ") +(?<thread>\\w+) "
		"(?<file>[^\\s\\]]+):(?<line>\\d+)\\] ?" MESSAGE,
	.names = NAMES("level", "time", "thread", "file", "line", "message"),
};

/* Kubernetes' container runtime interface. The first tag is P for part of a line, F for its end. */
const struct line_pattern log_pattern_cri = {
	.text = "^(?<time>" ISO_STAMP("T") ") (?<stream>stdout|stderr) (?<tag>[PF](?::\\S*)?)"
		"(?:\\s|\\z)" MESSAGE,
	.names = NAMES("time", "stream", "tag", "message"),
};
/* clang-format on */
