/* run.h: carrying out a plan. It leaves the sink open. */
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
	const struct condition *condition; /* as the first file's format reads it; or NULL */
};

struct outcome run_plan(const struct plan *, struct sink *);

#endif
