/* requirements.h: works out what a line must hold to be selected. scan/pushdown.h uses that. */
#ifndef PLAN_REQUIREMENTS_H
#define PLAN_REQUIREMENTS_H

#include "plan/plan.h"

/* Fills in the requirements of a plan whose stages are chosen. */
void requirements_choose(const struct plan *, struct bound_plan *);

void requirements_free(struct requirements *);

#endif
