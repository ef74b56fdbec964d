/* stages.h: chooses the stages of a scan, and their order. */
#ifndef PLAN_STAGES_H
#define PLAN_STAGES_H

#include "plan/plan.h"

/* For a bound plan whose parser, if it has one, is bound. */
void stages_choose(const struct plan *, struct bound_plan *);

#endif
