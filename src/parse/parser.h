/*
 * parser.h: what turns lines into the rows of a batch. There are three kinds: patterns (pattern.h),
 * lines that name their own fields (keyed.h), and lines that start with a timestamp (stamped.h).
 *
 *	..._parser_new		a parser, which can say what fields it has
 *	parser_bind		gives each field of a schema its slot; then threads may share both
 *	parser_cache_new	one for each thread, with the batch that it fills
 *	parser_start, parser_scan, parser_scan, ...
 */
#ifndef PARSE_PARSER_H
#define PARSE_PARSER_H

#include "batch/batch.h"
#include "parse/absent.h"
#include "parse/keys.h"

/* The first member of the parser's own struct, which is from malloc. */
struct parser {
	const struct parser_type *type;

	/* A log format's name, or "string" for a format string. A match is then a whole line. */
	const char *format; /* NULL for patterns */

	ARRAY(const char *) names; /* the fields that --json and --csv write, in order */
	const char *before_status; /* as in struct line_pattern */
	bool has_keys;             /* each line names its own fields, so `names` is empty */
	bool by_records;           /* it is given records, each of which is one subject */
	struct rx *rx;             /* the regex behind it, or NULL. Binding may replace it */
	size_t slot_count;         /* once it is bound */
};

static inline bool
parser_reads_json(const struct parser *parser)
{
	return parser->has_keys && strcmp(parser->format, "json") == 0;
}

struct parser_input {
	struct text text;

	/* The records or lines of the text that are to be parsed, if parser_reads_list says so. */
	const struct line *records, *records_end;
	bool lists_lines; /* Although the unit is the line, only those in the list are wanted. */
	bool first_only;  /* a line's further matches are not wanted */

	struct notes *notes; /* NULL if the lines have been read before */
	uint64_t file;       /* a number that no other file of the run has */
};

/* The first member of the parser's own cache. */
struct parser_cache {
	const struct parser *parser;
	struct rx_matcher *matcher; /* for the parser's regex, or NULL */
	struct parser_input rest;   /* what is still to be scanned */
	struct line one_record;     /* for parser_start_line */
	struct absent_fields absent;
	struct notes unwanted_notes;
	struct batch batch;
};

struct parser_type {
	size_t cache_size; /* it starts zeroed */

	/* Sets `slot_count` and the slots of the fields, all of which the parser has. */
	enum rx_status (*bind)(struct parser *, struct schema *, struct error *);

	/* Adds rows to the empty batch. See parser_scan. */
	enum rx_status (*scan)(struct parser_cache *, size_t most);

	/* See parser_furthest. The cache has been started on the line. */
	const char *(*furthest)(struct parser_cache *, struct line);

	/* The rest may be NULL. */
	void (*release)(struct parser *);
	void (*init_cache)(struct parser_cache *);
	void (*release_cache)(struct parser_cache *);
	void (*start)(struct parser_cache *);

	/* For a parser without a regex: lists all the fields of a row, bound or not. */
	void (*list)(const struct parser *, const struct batch *, size_t row, struct key_list *);

	/* For a parser with keys: calls absent_fields_offer with the names in the batch's lines. */
	void (*offer_names)(struct parser_cache *, bool is_first_time_in_file);
};

void parser_free(struct parser *);

/* For the parsers' constructors. The name must outlive the parser. */
void parser_add_name(struct parser *, const char *name);

/* Whether lines can have such a field. Facts such as .line count too. */
bool parser_has(const struct parser *, struct span name);

/* The same, but if not, the error says so and offers the nearest name. */
bool parser_check(const struct parser *, struct span name, struct error *);

bool parser_field_repeats(const struct parser *, struct span name);   /* within one match */
bool parser_field_is_number(const struct parser *, struct span name); /* in JSON output */

/*
 * The parser must have all the fields of the schema. If not even COLUMN_MATCH is used, it may only
 * tell which lines match, which is faster. False if the engine refuses: then the error says why.
 */
bool parser_bind(struct parser *, struct schema *, struct error *);

/* The schema is the one that the parser was bound to. */
struct parser_cache *parser_cache_new(const struct parser *, const struct schema *);
void parser_cache_free(struct parser_cache *);

/* Turns to a text, whose bytes must stay as they are while it is scanned. */
void parser_start(struct parser_cache *, const struct parser_input *);

/* Turns to one line or record of a text, which has been read before and so gives no notes. */
void parser_start_line(struct parser_cache *, const struct text *, struct line, bool first_only);

/*
 * Fills the cache's batch with up to `most` of the next matches, all of them live. The batch also
 * tells what ended it: the end of the text, or a line that exhausted the backtracker. A batch that
 * has `most` rows ends with neither. If the engine fails, the program ends.
 */
struct batch *parser_scan(struct parser_cache *, size_t most);

/* Leaves out the further matches in the line of the batch's last row. */
void parser_skip_line(struct parser_cache *);

/* Where the furthest attempt stopped in a line of the text that has no match. It ends a scan. */
const char *parser_furthest(struct parser_cache *, const struct text *, struct line);

/* Whether the parser must take its lines from parser_next_line, and may not cut the text itself. */
static inline bool
parser_reads_list(const struct parser_cache *cache)
{
	return cache->parser->by_records || cache->rest.lists_lines;
}

/* For a parser that tries each line or record in turn: takes the next. False at the end. */
static inline bool
parser_next_line(struct parser_cache *cache, struct line *line)
{
	struct parser_input *rest = &cache->rest;

	if (parser_reads_list(cache)) {
		if (rest->records == rest->records_end)
			return false;
		*line = *rest->records++;
		return true;
	}
	if (rest->text.begin == rest->text.end)
		return false;
	*line = text_line_from(&rest->text, rest->text.begin);
	rest->text.begin = line->next;
	return true;
}

/* A line as a text of its own. A record is one subject, so it goes without its line end. */
static inline struct text
text_of_line(struct text text, struct line line, bool is_record)
{
	text.begin = line.start;
	text.end = is_record ? line.end : line.next;
	return text;
}

/* Passes on a status with which a run can go on. For any other, the program ends with a message. */
enum rx_status engine_check(enum rx_status);

/* Whether the engine took a pattern. If memory was short, the program ends. */
bool engine_accepts(enum rx_status);

#endif
