/* explain.c: the planner's decision, and the automaton in figures or as a drawing. */
#include <stdio.h>
#include <stdlib.h>

#include "regex/exec/columns/whole_pattern.h"
#include "regex/meta/loops.h"
#include "regex/prefilter/teddy.h"
#include "regex/rules/set.h"

/*
 * A real search chooses among the required literals by a sample of its input. Here the sample is
 * empty, so the longest literal wins.
 */
static enum rx_status
explain_prefilter(const struct regex_program *program, struct rx_report *report)
{
	struct prefilter *filter = malloc(sizeof *filter);
	enum rx_status status = RX_NO_MEMORY;

	if (filter != NULL)
		status = prefilter_plan(filter, program->hir, program->options,
		                        (struct input_sample){ "", 0 });
	if (status == RX_OK)
		prefilter_describe(filter, report->prefilter, sizeof report->prefilter);
	free(filter);
	return status == RX_NO_MEMORY ? status : RX_OK;
}

static enum rx_status
count_steps(const struct column_pattern *pattern, enum row_kind rows, struct rx_report *report)
{
	struct line_enders enders = { pattern->program->options->terminator, .has_cr = false };
	struct column_program program;
	enum rx_status status = column_program_make(&program, pattern, rows, enders);

	if (status == RX_OK)
		report->column_steps = program.steps.count - STEP_ACCEPT;
	column_program_free(&program);
	return status;
}

static enum rx_status
explain_columns(const struct rx *rx, struct rx_report *report)
{
	struct column_pattern pattern;
	enum row_kind rows;

	if (!search_plan_columns(&rx->plan, &pattern, &rows))
		return RX_OK;

	enum rx_status status = count_steps(&pattern, rows, report);

	if (status == RX_NONE && rows == ROWS_AT_CANDIDATES)
		status = count_steps(&pattern, ROWS_AT_LINES, report);
	return status == RX_NO_MEMORY ? status : RX_OK;
}

static void
explain_rules(const struct rule_set *set, struct rx_report *report)
{
	snprintf(report->prefilter, sizeof report->prefilter,
	         "%zu literals for %u rules, of which %zu require none",
	         rule_index_atom_count(set->index), set->count, set->without_literal.count);
}

enum rx_status
rx_explain(const struct rx *rx, struct rx_report *report)
{
	const struct search_plan *front = search_plan_in_front(&rx->plan);
	const struct regex_engine *automaton = front->main.engines[0];
	enum rx_status status = RX_OK;

	*report = (struct rx_report){ .engine = strategy_engine(&rx->plan.strategy)->name,
		                      .policy = rx_policy_names[rx->options.policy],
		                      .vectors = loops_choose(rx->options.without)->name,
		                      .prefilter = "none",
		                      .groups = rx->group_count };
	if (rx->plan.main.program.hir != NULL) {
		report->fixed_tags = rx->tags.fixed;
		report->tags = rx->tags.end - FIRST_TAG + rx->tags.fixed;
	}
	if (rx->rules != NULL)
		explain_rules(rx->rules, report);
	if (front->strategy.prefilter)
		status = explain_prefilter(&front->main.program, report);
	if (status == RX_OK)
		status = explain_columns(rx, report);
	if (status == RX_OK && automaton->measure != NULL)
		status = automaton->measure(&front->main.program, report);
	snprintf(report->reason, sizeof report->reason, "%s%s", rx->plan.strategy.reason,
	         status == RX_REFUSED ? "; it is too large to count in full" : "");
	return status == RX_NO_MEMORY ? status : RX_OK;
}

/* A rule set is drawn as the one automaton that it stands in for. */
static enum rx_status
draw_rules(const struct rule_set *set, enum rx_drawing drawing, void (*write)(void *, const char *),
           void *context, struct error *error)
{
	const struct rx *all = NULL;
	enum rx_status status =
	    set->all != NO_RULE ? rule_set_automaton(set, set->all, &all) : RX_REFUSED;

	if (status == RX_REFUSED)
		return RX_REFUSE(error, TOO_MANY_POSITIONS);
	return status == RX_OK ? rx_draw(all, drawing, write, context, error) : status;
}

enum rx_status
rx_draw(const struct rx *rx, enum rx_drawing drawing, void (*write)(void *, const char *),
        void *context, struct error *error)
{
	const struct regex_program *program = &rx->plan.main.program;
	const struct regex_engine *engine = rx->plan.main.engines[0];
	struct dot_writer writer = { .write = write,
		                     .context = context,
		                     .bytes = rx->options.bytes };

	if (rx->rules != NULL)
		return draw_rules(rx->rules, drawing, write, context, error);
	if (program->hir == NULL)
		return RX_REFUSE(error,
		                 "the engine for long lists of strings has no automaton to draw");
	if (rx->count == 1) {
		writer.bindings = rx->patterns->bindings;
		writer.binding_count = rx->patterns->binding_count;
	}
	if (drawing == RX_DRAW_TNFA) {
		draw_tnfa(&writer, &program->nfa);
		return RX_OK;
	}
	if (engine->backtracks)
		return RX_REFUSE(error, "the %s engine has no TDFA; try --dot=tnfa", engine->name);

	enum rx_status status =
	    (engine->draw != NULL ? engine : &tdfa_engine)->draw(program, &writer);

	return status == RX_REFUSED
	           ? RX_REFUSE(error, "the engine's automaton is too large to draw")
	           : status;
}
