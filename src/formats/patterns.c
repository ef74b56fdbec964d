/*
 * patterns.c: each format follows the source named above it. Where a part is missing or
 * damaged, its field is unset or the line does not fit; text is never moved to a field that it
 * does not belong to. Only REST crosses an LF, so the last field takes a record's further lines.
 *
 * --tree shows the numbers of the groups, so a change must keep them. A new alternative can share
 * the numbers of an old one inside (?|...), and pass over some of them with UNUSED.
 */
#include "formats/patterns.h"

#include <stddef.h>

#include "value/level/words.h"
#include "value/time/zone_list.h"

/* clang-format off */
#define NAMES(...)	(const char *const[]){ __VA_ARGS__, NULL }

#define REST		"(?s:.*)"
#define MESSAGE		"(?<message>" REST ")"
#define BLANK_OR_END	"(?: |\\z)"
#define UNUSED(name)	"(?<" name ">){0}"

/* Any short word may be the month. The reader of stamps knows the names, and reports others. */
#define MONTH		"[A-Za-z][a-z\\x80-\\xFF]{2,4}\\.?"
#define YEAR		"(?:19[7-9]|20[0-3])\\d"
#define CLOCK		"\\d\\d:\\d\\d:\\d\\d(?:[.,]\\d+)?"
#define BSD_STAMP	MONTH "  ?\\d\\d? " CLOCK
#define SYSLOG_STAMP	"(?:" YEAR " )?" MONTH "  ?\\d\\d? (?:" YEAR " )?" CLOCK \
			"(?:(?: [A-Z]{3,5})? " YEAR ")?"
#define ISO_STAMP(t)	"\\d{4}-\\d\\d-\\d\\d" t CLOCK "(?:Z|[-+]\\d\\d:?\\d\\d)?"

/*
 * Apache's mod_log_config: %h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-agent}i"
 *
 * The user's name is the visitor's choice, so it may hold any blanks and brackets, or be empty. That
 * is believed only after the usual ident, a dash, and if no word of it is a dash. Otherwise a line
 * with one more field in front would fit, wrongly. The time is the one just before the request. The
 * name cannot reach past that, since its words start either with no quote or with no bracket.
 */
#define USER_WORD(not)	"(?:[^-\\s" not "]|-\\S)\\S*"
#define USER(not)	" *(?:" USER_WORD(not) "(?: +" USER_WORD(not) ")* *)?"
#define QUOTED(name)	"\"(?<" name ">" LOG_QUOTED_CHARACTER "*)\""
#define COMMON		LOG_START "(?<client>[^\\s\\x00]\\S*) (?|(?<ident>\\S+) (?<user>\\S+)" \
			"|(?<ident>-) (?<user>" USER("\\[") "|" USER("\"") ")) " \
			"\\[(?<time>\\d[^\\[\\]\\n]*)\\] \"" LOG_REQUEST "\" " \
			"(?<status>\\d{3}|-) (?<bytes>\\d+|-)"
#define ANY_MORE	"(?:\\s" REST ")?\\z"

const struct line_pattern log_pattern_access = {
	.text = COMMON "(?: " QUOTED("referrer") " " QUOTED("agent") "\\x00*)?" ANY_MORE,
	.shorter = COMMON ANY_MORE,
	.names = NAMES("client", "ident", "user", "time", "method", "path", "protocol", "status",
			   "bytes", "referrer", "agent"),
	.before_status = "\" ",
};

/*
 * RFC 3164, section 4.1, as daemons write it to files: <PRI> is optional, and so are the host and
 * the tag. A tag is whatever its program chose. One with brackets of its own, as in app[eu][7]:,
 * needs a colon and a blank. One with colons, or of several words as on macOS, needs its pid too.
 */
#define PRIORITY	"<\\d{1,3}>"
#define HOST		"(?<host>[^\\s\\[]*[^\\s\\[:])"
#define TAG_WORD	"[^\\s\\[:]+"
#define PID		"\\[(?<pid>[^\\s\\]]+)\\]"
#define BRACKETS(inner)	"\\[(?:[^\\s\\[\\]]" inner ")*\\]"
#define BRACKETED_TAG	"(?:[^\\s\\[:]|" BRACKETS("|" BRACKETS("|" BRACKETS(""))) ")+?"
#define COLONED_TAG	TAG_WORD "(?::" TAG_WORD ")+"
#define WORDY_TAG	TAG_WORD "(?: " TAG_WORD "){1,3}"
#define NUMERIC_PID	"\\[(?<pid>\\d+)\\]"
#define TAG		"(?:(?|(?<program>" COLONED_TAG ")?" NUMERIC_PID ":" BLANK_OR_END \
			"|(?<program>" BRACKETED_TAG ")(?:" PID ")?:" BLANK_OR_END \
			"|(?<program>" TAG_WORD ")(?:" PID ":?|:) ?)" \
			"|(?<program>" WORDY_TAG ")" NUMERIC_PID ": ?)"

/* PM or EST is part of the stamp before a colon or a host, which is no year. Else it is the host. */
#define ZONE		"(?: " ZONE_NAME_PATTERN "| ?(?:UTC|GMT)?[-+]\\d\\d?(?::?\\d\\d)?)"
#define STAMP_TAIL	"(?:(?: [AP]M)?" ZONE "| [AP]M)(?: " YEAR ")?" \
			"(?=: | +[\\d:]*[^\\s\\[\\d:](?:[^\\s\\[]*[^\\s\\[:])? )"
#define RFC_3164	"(?:" PRIORITY ")?(?<time>(?:" SYSLOG_STAMP "|" ISO_STAMP("[T ]") ")" \
			"(?:" STAMP_TAIL ")?)(?: +(?:" HOST "(?: +|\\z))?|(?<=[A-Z]): +)" \
			"(?:" TAG ")?" MESSAGE

/* RFC 5424, section 6. A dash stands for no value, and a BOM before the message is not part of it. */
#define OR_NIL(name)	"(?:-|(?<" name ">\\S+)) "
#define ELEMENT		"\\[[^\\s\\]\"=]+(?: [^\\s\\]\"=]+=\"" LOG_QUOTED_CHARACTER "*\")*\\]"
#define RFC_5424	PRIORITY "[1-9]\\d{0,2} (?:-|(?<time>" ISO_STAMP("T") ")) " \
			OR_NIL("host") OR_NIL("program") OR_NIL("pid") "\\S+ (?:-|(?:" ELEMENT ")+)" \
			"(?:\\s(?:\\xEF\\xBB\\xBF)?" MESSAGE ")?\\z"

/*
 * For a guess, a tag with its colon must follow the host. After an ISO stamp, which many programs
 * write, a pid or a blank must go with that colon, or `GET http://...` would pass. After syslog's
 * own stamp less will do: the tags of macOS, and the notes of the daemon itself.
 */
#define SURE_TAG	"(?:" TAG_WORD "(?:" PID ":|:" BLANK_OR_END ")|" BRACKETED_TAG NUMERIC_PID ":" \
			"|" COLONED_TAG NUMERIC_PID ": )"
#define DAEMON_TAG	"(?:" TAG_WORD ":|" WORDY_TAG NUMERIC_PID ":|" TAG_WORD NUMERIC_PID " [(<]" \
			"|" BRACKETED_TAG ": |last message repeated \\d|-- MARK --)"
#define SURE_HOST	" +(?!" LEVEL_WORD_PATTERN " )(?=[\\w:(])" HOST " +"

const struct line_pattern log_pattern_syslog = {
	.text = LOG_START "(?:" RFC_3164 "|" RFC_5424 ")",
	.stricter = LOG_START "(?:(?:" PRIORITY ")?(?:" SYSLOG_STAMP SURE_HOST DAEMON_TAG
		"|(?:" SYSLOG_STAMP "|" ISO_STAMP("T") ")" SURE_HOST SURE_TAG ")|" RFC_5424 ")",
	.names = NAMES("time", "host", "program", "pid", "message"),
};

/*
 * Apache's server/log.c: the default ErrorLogFormat, with the stamps that %{cuz}t can give. Version
 * 2.2 has no module, pid or port, but 2.4 is often set to write that layout, with a port. Only the
 * source's file and line, and an error of the system, stand before the client. What looks like a
 * client further on may be a visitor's text.
 */
#define APACHE_CTIME	"[A-Z][a-z][a-z] " BSD_STAMP " \\d{4}"
#define APACHE_TIME(t)	LOG_START "\\[(?<time>(?:" t ")(?: [-+]\\d{4})?)\\] "
#define APACHE_LEVEL	"(?<level>emerg|alert|crit|error|warn|notice|info|debug|trace[1-8])"
#define APACHE_MODULE	"(?:-|(?<module>[^\\s\\]:]+))?:"
#define APACHE_ANY_LEVEL "\\[(?:" APACHE_MODULE ")?" APACHE_LEVEL "\\]"
#define APACHE_PID	" \\[pid (?<pid>\\d+)(?::tid (?<tid>\\d+))?\\]"
#define APACHE_CAUSE	"(?:\\S+\\(\\d+\\): )?(?:\\([-\\w ]+\\)[^\\[\\n:]*(?:: -?\\d+)?: )?"
#define CLIENT(address)	"\\[(?:client|remote) (?:" address ")\\]"
#define CLIENT_FIRST(address)	CLIENT(address) BLANK_OR_END MESSAGE
#define CLIENT_INSIDE(address)	APACHE_CAUSE CLIENT(address)

/* Where the port is optional, the end of an IPv6 address is one only if it has five digits. */
#define WITH_PORT	"(?<client>[^\\s\\]]+?)(?::(?<port>\\d+))?"
#define SURE_PORT	"(?|(?<client>[^\\s\\]:]+):(?<port>\\d+)|(?<client>[^\\s\\]]+):(?<port>\\d{5}))"
#define NO_PORT		"(?<client>[^\\s\\]]+)"

#define APACHE_2_4	"(?|" APACHE_ANY_LEVEL APACHE_PID "|\\[" APACHE_MODULE APACHE_LEVEL "\\])" \
			BLANK_OR_END "(?:" CLIENT_FIRST(WITH_PORT) \
			"|(?<message>(?:" CLIENT_INSIDE(WITH_PORT) ")?" REST "))"
#define APACHE_2_2	"\\[" APACHE_LEVEL "\\]" BLANK_OR_END \
			"(?|" UNUSED("client") UNUSED("message") CLIENT_FIRST(SURE_PORT) \
			"|" CLIENT_FIRST(NO_PORT) "|" UNUSED("client") \
			"(?<message>(?:" CLIENT_INSIDE("(?|" SURE_PORT "|" NO_PORT ")") ")?" REST "))"

const struct line_pattern log_pattern_apache_error = {
	.text = APACHE_TIME(APACHE_CTIME "|" ISO_STAMP("[T ]")) "(?:" APACHE_2_4 "|" APACHE_2_2 ")",
	/* Many programs write an ISO stamp and a level in brackets, so a guess needs more. */
	.stricter = APACHE_TIME(APACHE_CTIME) APACHE_ANY_LEVEL BLANK_OR_END
		"|" APACHE_TIME(ISO_STAMP("[T ]")) APACHE_ANY_LEVEL " (?:\\[(?:pid|client) |AH\\d{5}:)",
	.names = NAMES("time", "module", "level", "pid", "tid", "client", "port", "message"),
};

/*
 * nginx's ngx_log_error_core, and ngx_http_log_error, which ends the message with its context.
 *
 * nginx escapes nothing here. A visitor's text stands in quotes, both before the context (a path)
 * and in it (the request, host and referrer), and may imitate one. So the context is sought in
 * this order:
 *
 * 1. One before the first quote that runs to the line's end. Its values may hold anything.
 * 2. One that runs to the line's end, and in which only the referrer holds both quotes and blanks.
 *    If none is outside of quotes, then a path has quotes of its own, and the last is taken.
 * 3. One outside of quotes that runs to the line's end, whatever its values hold.
 * 4. The start of one outside of quotes. nginx cuts a line at 2 KiB, and its modules add fields.
 */
#define NGINX_HEADER	LOG_START "(?<time>\\d{4}/\\d\\d/\\d\\d " CLOCK ") " \
			"\\[(?<level>emerg|alert|crit|error|warn|notice|info|debug)\\] " \
			"(?<pid>\\d+)#(?<tid>\\d+):" BLANK_OR_END "(?:\\*(?<connection>\\d+) )?"
#define UNQUOTED	"[^\"\\n]*?"
#define QUOTES_CLOSED	UNQUOTED "(?:\"" UNQUOTED "\"" UNQUOTED ")*?"
#define NGINX_CLIENT	", client: (?<client>[^\\s,\"]+)"
#define NGINX_SERVER	", server: (?<server>(?:,?[^\\s,\"])*)"
#define PART(name, value) "(?:, " name ": \"(?<" name ">" value ")\")?"
#define PARTS(request, other, referrer) \
	PART("request", request) PART("subrequest", other) PART("upstream", other) \
	PART("host", other) PART("referrer", referrer)
#define WHOLE_CONTEXT(request, other) \
	NGINX_CLIENT NGINX_SERVER PARTS(request, other, ".*?") \
	"(?:, [a-z]+_\\w+: \"" UNQUOTED "\")*(?:\\n" REST ")?\\z"
#define ANY_CONTEXT	WHOLE_CONTEXT("\\S+ .*? HTTP/[\\d.]+|.*?", ".*?")

const struct line_pattern log_pattern_nginx_error = {
	.text = NGINX_HEADER "(?<message>(?|"
		UNQUOTED ANY_CONTEXT
		"|(?:" QUOTES_CLOSED "|.*)"
		WHOLE_CONTEXT(UNQUOTED "|\\S+ \\S+(?: HTTP/[\\d.]+)?", UNQUOTED "|\\S+")
		"|" QUOTES_CLOSED ANY_CONTEXT
		"|" QUOTES_CLOSED NGINX_CLIENT "(?:" NGINX_SERVER ")?"
		PARTS(UNQUOTED, UNQUOTED, UNQUOTED) "(?:[\\s,]" REST ")?\\z"
		"|" REST "))",
	.shorter = NGINX_HEADER MESSAGE,
	.names = NAMES("time", "level", "pid", "tid", "connection", "message", "client", "server",
			   "request", "subrequest", "upstream", "host", "referrer"),
};

/* glog and klog: Lmmdd hh:mm:ss.uuuuuu threadid file:line] msg, where glog may add the year. */
const struct line_pattern log_pattern_glog = {
	.text = LOG_START "(?<level>[IWEF])(?<time>\\d{4}(?:\\d{4})? " CLOCK ") +(?<thread>\\w+) "
		"(?<file>[^\\s\\]]+):(?<line>\\d+)\\] ?" MESSAGE,
	.names = NAMES("level", "time", "thread", "file", "line", "message"),
};

/* Kubernetes' container runtime interface. The first tag is P for part of a line, F for its end. */
const struct line_pattern log_pattern_cri = {
	.text = LOG_START "(?<time>" ISO_STAMP("T") ") (?<stream>stdout|stderr) (?<tag>[PF](?::\\S*)?)"
		"(?:\\s|\\z)" MESSAGE,
	.names = NAMES("time", "stream", "tag", "message"),
};
/* clang-format on */
