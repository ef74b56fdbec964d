/* pattern.h: the parser that runs the engine. A field is a group, by its name or number. */
#ifndef PARSE_PATTERN_H
#define PARSE_PATTERN_H

#include "parse/parser.h"

/* A log format as a Perl pattern for a whole line or record. Its fields are named groups. */
struct line_pattern {
	const char *text;

	/* Each of the rest may be NULL. */
	const char *shorter;  /* faster: it matches the same, but lacks some fields at the end */
	const char *stricter; /* what guessing takes */
	const char *const *names; /* ended by NULL; without them, the groups in order */

	/* The text that always precedes the field `status`, if that is three digits or a dash. */
	const char *before_status;
};

/* For the user's patterns. It takes over the rx, which is parsed but not compiled. */
struct parser *pattern_parser_new(struct rx *, bool by_records);

/*
 * For a log format. The pattern's `text` is copied; its other parts and the format's name must
 * outlive the parser. NULL, with an error, if the engine refuses.
 */
struct parser *pattern_parser_for_format(const char *format, const struct line_pattern *,
                                         const struct rx_options *, struct error *);

#endif
