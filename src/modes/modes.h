/* modes.h: the modes, each of which fills the struct mode of plan/mode.h. */
#ifndef MODES_MODES_H
#define MODES_MODES_H

#include "plan/plan.h"

struct mode *search_mode_new(const struct job *);    /* lines, with context; -o */
struct mode *count_mode_new(const struct job *);     /* -c, -l, -L and -q */
struct mode *extract_mode_new(const struct job *);   /* -p, --json and its kin */
struct mode *rewrite_mode_new(const struct job *);   /* -W */
struct mode *summarize_mode_new(const struct job *); /* --tally */

/* The one that the job asks for. */
static inline struct mode *
mode_new(const struct job *job)
{
	static struct mode *(*const constructors[])(const struct job *) = {
		[MODE_SEARCH] = search_mode_new,
		[MODE_EXTRACT] = extract_mode_new,
		[MODE_REWRITE] = rewrite_mode_new,
		[MODE_SUMMARIZE] = summarize_mode_new,
	};

	return job->report == REPORT_RESULTS ? constructors[job->mode](job) : count_mode_new(job);
}

/* For a mode's `prepare`: has the templates start with what -H, -n and -b ask for, if anything. */
static inline void
mode_prefix_templates(struct plan *plan)
{
	const struct job *job = plan->job;

	for (size_t i = 0; job_has_prefix(job) && i < plan->templates.count; i++) {
		template_begin_with_prefix(&plan->templates.at[i]);
		if (job->style.numbers)
			schema_use(&plan->schema, COLUMN_LINE_NUMBER);
	}
}

#endif
