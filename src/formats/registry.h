/*
 * registry.h: the formats of --parse with their parsers, and guessing which one a log is in.
 * A line that fits a format is one match, whose field 0 is the line.
 *
 * Of the rx_options, all here reads only terminator, bytes, one_subject, engine and without.
 * The time format is that of --time-format, or NULL. It must outlive what is made with it.
 */
#ifndef FORMATS_REGISTRY_H
#define FORMATS_REGISTRY_H

#include "parse/parser.h"

/* The names of the known formats, in the order in which they are guessed; NULL past the last. */
const char *log_format_name(size_t index);

/*
 * The parser for such a name, an nginx log_format or an Apache LogFormat. NULL if it is none of
 * those: then the error has a message, and an offset into `format` or NOWHERE.
 */
struct parser *log_format_parser_new(const char *format, const struct rx_options *,
                                     const struct time_format *, struct error *);

/* One for each thread. It compiles a format only when a line looks as if it might fit. */
struct log_guesser *log_guesser_new(const struct rx_options *, const struct time_format *);
void log_guesser_free(struct log_guesser *);

/* Whether a line or record of the text fits any format, by rules stricter than the format's own. */
bool log_format_is_known(struct log_guesser *, const struct text *, struct line);

/*
 * The name of the format of a log with these lines, of which the first must be of a known format.
 * That format stands unless it is `app` or fits few of them. Then the one that fits most is taken.
 */
const char *log_format_guess(struct log_guesser *, const struct text *, const struct line *,
                             size_t count);

#endif
