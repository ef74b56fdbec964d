/* query.h: a job's patterns, conditions and templates, compiled. Threads share it read-only. */
#ifndef RUN_QUERY_H
#define RUN_QUERY_H

#include "fields/where.h"
#include "output/template.h"
#include "run/mode.h"

struct line_filter {
	struct rx *rx;
	bool wanted; /* --and, as against --not */
};

struct query {
	struct rx_grok *grok;
	struct field_source *source;
	bool has_spans; /* else the source only tells which lines match */

	ARRAY(struct line_filter) filters;
	struct rx_pattern record_pattern;
	struct rx *record_start; /* NULL if the unit is the line */
	struct where *where;

	ARRAY(struct template *) templates; /* one for all patterns, or one for each */
	struct buffer header;

	void *mode_state; /* what the mode's `prepare` made for this query, from malloc; or NULL */

	bool asks_for_cr, asks_for_bom, may_give_up;
};

/* False, after a message, if some part is bad. The query is to be freed either way. */
bool query_compile(struct query *, const struct job *, struct mode *);
void query_free(struct query *);

static inline const struct template *
query_template(const struct query *query, const struct rx_match *match)
{
	return query->templates.at[query->templates.count > 1 ? match->pattern : 0];
}

/* For a status of the engine that leaves no way on: ends the program with a message. */
_Noreturn void engine_failed(enum rx_status);

#endif
