/*
 * stamped.h: the parser of the format `app`, for any line that starts with a timestamp:
 *
 *	[2025-03-01 12:00:00,123] INFO started
 *	 \________time_________/  \_message__/	and the level is the one in the message's header
 */
#ifndef PARSE_STAMPED_H
#define PARSE_STAMPED_H

#include "parse/parser.h"

/* The time format may be NULL, and else must outlive the parser. */
struct parser *stamped_parser_new(bool by_records, const struct time_format *);

#endif
