/* run.h: doing a job. Each of these gives the exit status, and leaves the sink to be closed. */
#ifndef RUN_RUN_H
#define RUN_RUN_H

#include "output/sink.h"
#include "run/query.h"

/* How a run went. */
struct outcome {
	int status;
	bool matched;
	bool compressed_without_nuls; /* under -z, some such file was read */
};

/* Searches, extracts or rewrites. */
struct outcome run_job(const struct job *, const struct query *, struct sink *);

/* --explain, --dot and --grok-list, which read no input. */
int run_inspection(const struct job *, const struct query *, struct sink *);

#endif
