/* patterns.h: the known formats that a regex can read, as Perl patterns over bytes. */
#ifndef FORMATS_PATTERNS_H
#define FORMATS_PATTERNS_H

#include "parse/pattern.h"

extern const struct line_pattern log_pattern_access, log_pattern_syslog, log_pattern_apache_error,
    log_pattern_nginx_error, log_pattern_glog, log_pattern_cri;

/* Parts that format strings use too. */

/* A crash, or a rotation that truncates the file, can leave NULs before a line. */
#define LOG_START "^\\x00*"

/* Web servers put a backslash before a quote in a value. */
#define LOG_QUOTED_CHARACTER "(?:[^\"\\\\\\n]|\\\\.)"
#define LOG_QUOTED_WORD "(?:[^ \"\\\\\\n]|\\\\[^ \\n])+"
#define LOG_THREE_WORDS                                                                            \
	"(?<method>" LOG_QUOTED_WORD ") (?<path>" LOG_QUOTED_WORD ") (?<protocol>" LOG_QUOTED_WORD \
	")"
#define LOG_REQUEST "(?:" LOG_THREE_WORDS "|(?<path>" LOG_QUOTED_CHARACTER "*))"

#endif
