/*
 * stamped.h: the parser of the format `app`, for any line that starts with a timestamp:
 *
 *	[2025-03-01 12:00:00,123] INFO started
 *	 \________time_________/  \_message__/	and the level is the first level word in the message
 */
#ifndef PARSE_STAMPED_H
#define PARSE_STAMPED_H

#include "parse/parser.h"

/*
 * Group 1 of `level_pattern` finds the level in a message. The time format may be NULL. Both must
 * outlive the parser.
 */
struct parser *stamped_parser_new(const char *level_pattern, const struct rx_options *,
                                  const struct time_format *);

#endif
