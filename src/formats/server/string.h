/*
 * string.h: turns a web server's own description of its log into a pattern.
 *
 *	$remote_addr [$time_local] "$request" $status		nginx's log_format
 *	%h %t "%r" %>s						Apache's LogFormat
 *
 * Either may be given as it stands in the configuration, with its keyword and quotes.
 */
#ifndef FORMATS_SERVER_STRING_H
#define FORMATS_SERVER_STRING_H

#include "regex/regex.h"

/*
 * A Perl pattern for a whole line or record, with a named group for each field. The caller frees
 * it. NULL if the format is bad: then the error has a message and an offset.
 */
char *format_string_to_pattern(const char *format, struct error *);

/*
 * The spelling of the field `time` as a time format, if the string gives one by %{FORMAT}t; else
 * NULL. The caller frees it.
 */
char *format_string_time_format(const char *format);

#endif
