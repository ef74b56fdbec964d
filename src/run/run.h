/* run.h: carrying out a plan. Each of these gives the exit status, and leaves the sink open. */
#ifndef RUN_RUN_H
#define RUN_RUN_H

#include "output/sink.h"
#include "plan/plan.h"

/* How a run went. */
struct outcome {
	int status;
	bool matched;
	bool compressed_without_nuls; /* under -z, some such file was read */
	struct time_span times;       /* of the lines that were read, as far as they were needed */
	bool window_missed;           /* it lies outside them */
	const struct where *where;    /* it lasts as long as the plan; or NULL */
};

struct outcome run_plan(const struct plan *, struct sink *);

/* --explain, --dot and --grok-list, which read no input. */
int run_inspection(const struct job *, const struct plan *, struct sink *);

#endif
