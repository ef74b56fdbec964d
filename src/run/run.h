/* run.h: doing a job. Each of these returns the exit status, and leaves the sink to be closed. */
#ifndef RUN_RUN_H
#define RUN_RUN_H

#include "output/sink.h"
#include "run/query.h"

/* Searches, extracts or rewrites. */
int run_job(const struct job *, const struct query *, struct sink *);

/* --explain, --dot and --grok-list, which read no input. */
int run_inspection(const struct job *, const struct query *, struct sink *);

#endif
