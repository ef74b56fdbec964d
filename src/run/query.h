/* query.h: a job's patterns, conditions and templates, compiled. Threads share it read-only. */
#ifndef RUN_QUERY_H
#define RUN_QUERY_H

#include "output/template.h"
#include "output/where.h"
#include "run/job.h"

enum { QUERY_COLORED_GROUPS = 30 };

struct filter {
	struct rx *rx;
	bool wanted; /* --and, as against --not */
};

struct query {
	struct rx_grok *grok;
	struct rx *rx;
	bool has_spans; /* else `rx` only tells which lines match */

	ARRAY(struct filter) filters;
	struct rx_pattern record_pattern;
	struct filter record_start; /* its rx is NULL if the unit is the line */
	struct where *where;

	ARRAY(struct template *) templates; /* one for all patterns, or one for each */
	unsigned template_needs;
	struct buffer header;

	size_t colored_groups, colored_fields[QUERY_COLORED_GROUPS];

	bool asks_for_cr, may_give_up;
};

/* False, after a message, if some part is bad. The query is to be freed either way. */
bool query_compile(struct query *, const struct job *);
void query_free(struct query *);

static inline const struct template *
query_template(const struct query *query, const struct rx_match *match)
{
	return query->templates.at[query->templates.count > 1 ? match->pattern : 0];
}

/* For a status of the engine that leaves no way on: ends the program with a message. */
_Noreturn void engine_failed(enum rx_status);

#endif
