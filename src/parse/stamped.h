/*
 * stamped.h: the format `app`, any line that starts with a timestamp, bracketed or not:
 *
 *	[2025-03-01 12:00:00,123] INFO started
 *	 \________time_________/  \_message__/	and the level is the first level word in the message
 */
#ifndef PARSE_STAMPED_H
#define PARSE_STAMPED_H

#include "parse/parser.h"

struct time_format;

/* The time format may be NULL, and else must outlive the source. */
struct field_source *app_source_new(const struct rx_options *, const struct time_format *);

#endif
