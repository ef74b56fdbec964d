/* bind.h: a job's patterns, conditions and templates, compiled. Threads share it read-only. */
#ifndef PLAN_BIND_H
#define PLAN_BIND_H

#include <pthread.h>

#include "expr/condition/condition.h"
#include "formats/registry.h"
#include "output/template/template.h"
#include "plan/mode.h"

enum {
	MOST_TIME_FIELDS = 6,
	QUERY_COUNT = 1 + LOG_FORMAT_COUNT, /* of a run, at most: see guess.h */
};

struct line_test {
	struct rx *rx;
	bool wanted; /* --and, as against --not */
};

struct query {
	size_t number;      /* 0 for the plan's own, and else one more than its format's index */
	const char *format; /* of --parse, or NULL */

	struct field_source *source;
	bool stands_in; /* for a format that is yet to be guessed */
	bool has_spans; /* else the source only tells which lines match */

	ARRAY(struct line_test) filters;
	struct rx_pattern record_pattern;
	struct rx *record_start; /* NULL if the unit is the line */
	struct where *where;

	/* A line's time is in the first of these that holds one; if all are unset, its first stamp.
	 */
	struct field time_fields[MOST_TIME_FIELDS];
	size_t time_field_count;
	bool needs_time;
	bool time_field_is_named; /* by --time; then a line's first stamp never stands in */

	ARRAY(struct template *) templates; /* one for all patterns, or one for each */
	struct buffer header;

	void *mode_state; /* what the mode's `prepare` made for this query, from malloc; or NULL */

	bool asks_for_cr, asks_for_bom, may_give_up;
};

struct list_file {
	char *path;
	struct buffer lines;
};

/* What the queries of a run share. Set the first three, and call query_compiler_start. */
struct query_compiler {
	const struct job *job;
	struct mode *mode;
	const struct time_format *time_format;

	struct rx_grok *grok;
	ARRAY(struct list_file)
	lists; /* of the conditions. They are kept, since one may be a pipe */

	pthread_mutex_t lock; /* over all that compiling a guessed format's query touches */
	bool tried[LOG_FORMAT_COUNT];
	struct query *by_format[LOG_FORMAT_COUNT]; /* NULL if it is not compiled */
	const struct query *with_header;           /* the one whose columns the output has */
};

/* Each gives false, after a message, if some part is bad, and is to be freed either way. */
bool query_compiler_start(struct query_compiler *);
void query_compiler_free(struct query_compiler *);
bool query_compile(struct query *, struct query_compiler *);
void query_free(struct query *);

/* From any thread. NULL if the command is bad for that format, with a message the first time. */
const struct query *query_for_format(struct query_compiler *, size_t format);

static inline const struct template *
query_template(const struct query *query, const struct rx_match *match)
{
	return query->templates.at[query->templates.count > 1 ? match->pattern : 0];
}

/* A line as a text of its own. A record is one subject, so it goes without its line end. */
static inline struct text
query_text_of_line(const struct query *query, struct text text, struct line line)
{
	text.begin = line.start;
	text.end = query->record_start != NULL ? line.end : line.next;
	return text;
}

/* For a status of the engine that leaves no way on: ends the program with a message. */
_Noreturn void engine_failed(enum rx_status);

#endif
